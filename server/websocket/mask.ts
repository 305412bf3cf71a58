/** Below this, making a view of words takes longer than it saves. */
const WORDWISE = 256;

const keyBytes = new Uint8Array(4);
const keyWord = new Int32Array(keyBytes.buffer);

/** The mask as it applies `count` bytes further on. The first of its four bytes is the lowest. */
export function advanceMask(mask: number, count: number): number {
  const bits = 8 * (count & 3);
  return bits ? (mask >>> bits) | (mask << (32 - bits)) : mask;
}

/** Takes a client's mask off the bytes from `start` to `end`, in place. Returns whether they are all ASCII. */
export function unmask(bytes: Uint8Array, start: number, end: number, mask: number): boolean {
  if (end - start < WORDWISE) return unmaskBytes(bytes, start, end, mask);

  const first = start + (-(bytes.byteOffset + start) & 3);
  const words = new Int32Array(bytes.buffer, bytes.byteOffset + first, (end - first) >>> 2);
  const aligned = advanceMask(mask, first - start);
  const head = unmaskBytes(bytes, start, first, mask);
  const tail = unmaskBytes(bytes, first + words.byteLength, end, aligned);
  return unmaskWords(words, aligned) && head && tail;
}

function unmaskBytes(bytes: Uint8Array, start: number, end: number, mask: number): boolean {
  let all = 0;
  for (let index = start; index < end; index++) {
    all |= bytes[index] = (bytes[index] as number) ^ (mask & 0xff);
    mask = (mask >>> 8) | (mask << 24);
  }
  return all < 0x80;
}

function unmaskWords(words: Int32Array, mask: number): boolean {
  // By way of bytes, so that the machine's byte order does not matter.
  for (let index = 0; index < 4; index++) keyBytes[index] = mask >>> (8 * index);
  const key = keyWord[0] as number;

  let all = 0;
  for (let index = 0; index < words.length; index++) all |= words[index] = (words[index] as number) ^ key;
  return (all & 0x80808080) === 0;
}
