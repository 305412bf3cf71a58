import { stringify } from '../json.js';
import { Encoder, isJson, tooLarge, type EncodeContext } from './encoder.js';
import { isTagged } from './tags.js';

/** A value as it will travel. It no longer changes with the original. */
export interface Serialized {
  text: string;
  bytes: (Uint8Array | Blob)[];
  size: number;
}

const NO_BYTES = { bytes: [], byteLength: 0 };
const MAX_FLAT_LIST = 16;

/** Encodes a value and checks its size. `root` is what error messages call it. */
export function serialize(value: unknown, host: EncodeContext, root: string): Serialized {
  // Most calls have only such arguments, and most results are one such value.
  const encoder = isJson(value) || isFlatList(value) ? undefined : new Encoder(host, root);
  const encoded = encoder ? encoder.encode(value) : value;
  const text = typeof encoded === 'number' ? `${encoded}` : stringify(encoded);
  const { bytes, byteLength } = encoder ?? NO_BYTES;

  // Counting UTF-8 bytes takes a pass over the text, which only a text near the limit is worth.
  const room = host.limits.messageBytes - byteLength;
  if (text.length * 3 > room && (text.length > room || new TextEncoder().encode(text).length > room)) {
    throw tooLarge(root, host.limits);
  }
  return { text, bytes, size: text.length + byteLength };
}

/** Whether a value is a short list of primitives, and so its own encoded form. */
export function isFlatList(value: unknown): boolean {
  if (!Array.isArray(value) || value.length > MAX_FLAT_LIST || value.constructor !== Array) return false;
  for (const item of value) if (!isJson(item)) return false;
  return !isTagged(value);
}
