import { stringify } from '../json.js';
import { Encoder, tooLarge, type EncoderHost } from './encoder.js';

/** A value as it will travel. It no longer changes with the original. */
export interface Serialized {
  text: string;
  bytes: (Uint8Array | Blob)[];
  size: number;
}

/** Encodes a value and checks its size. `root` is what error messages call it. */
export function serialize(value: unknown, host: EncoderHost, root: string): Serialized {
  const encoder = new Encoder(host, root);
  const text = stringify(encoder.encode(value));

  // Counting UTF-8 bytes takes a pass over the text, which only a text near the limit is worth.
  const room = host.limits.messageBytes - encoder.byteLength;
  if (text.length * 3 > room && (text.length > room || new TextEncoder().encode(text).length > room)) {
    throw tooLarge(root, host.limits);
  }
  return { text, bytes: encoder.bytes, size: text.length + encoder.byteLength };
}
