// What the compatibility check must find. Nothing runs this.

export function useNewFeatures(list: readonly number[], text: string | undefined, signal: AbortSignal) {
  return [
    new BigInt64Array(1),
    AbortSignal.timeout(1),
    Promise.any([]),
    list.findLast(Boolean),
    text?.replaceAll('a', 'b'),
    document.body.replaceChildren(),
    crypto.randomUUID(),
    document.addEventListener('click', () => {}, { signal, once: true }),
    /(?<=a)b/,
  ];
}
