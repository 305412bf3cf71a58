/** The JSON functions as they were when this code loaded. The agent replaces them if the page got there first. */
export const json: { parse: (text: string) => unknown; stringify: (value: unknown) => string } = {
  parse: JSON.parse,
  stringify: JSON.stringify,
};

const prototypes = [Array.prototype, Object.prototype] as { toJSON?: unknown }[];

/** `JSON.stringify`, deaf to a `toJSON` that an old library has put on every array or object. */
export function stringify(value: unknown): string {
  if (!('toJSON' in Array.prototype)) return json.stringify(value);

  const saved = prototypes.map((prototype) => Object.getOwnPropertyDescriptor(prototype, 'toJSON'));
  for (const prototype of prototypes) delete prototype.toJSON;
  try {
    return json.stringify(value);
  } finally {
    prototypes.forEach((prototype, index) => {
      const descriptor = saved[index];
      if (descriptor) Object.defineProperty(prototype, 'toJSON', descriptor);
    });
  }
}
