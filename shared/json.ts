const prototypes = [Array.prototype, Object.prototype] as { toJSON?: unknown }[];

/** Like `JSON.stringify`, but ignores a `toJSON` that an old library has added to all arrays or objects. */
export function stringify(value: unknown): string {
  if (!('toJSON' in Array.prototype)) return JSON.stringify(value);

  const saved = prototypes.map((prototype) => Object.getOwnPropertyDescriptor(prototype, 'toJSON'));
  for (const prototype of prototypes) delete prototype.toJSON;
  try {
    return JSON.stringify(value);
  } finally {
    prototypes.forEach((prototype, index) => {
      const descriptor = saved[index];
      if (descriptor) Object.defineProperty(prototype, 'toJSON', descriptor);
    });
  }
}
