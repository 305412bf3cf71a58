import { stringify } from '../json.js';
import { Encoder, tooLarge, type EncodeContext } from './encoder.js';

/** An encoded value. Later changes to the original do not affect it. */
export interface Serialized {
  text: string;
  bytes: (Uint8Array | Blob)[];
  size: number;
}

/** Encodes a value and checks its size. `label` is what error messages call it. */
export function serialize(value: unknown, context: EncodeContext, label: string): Serialized {
  const encoder = new Encoder(context, label);
  const text = stringify(encoder.encode(value));
  const { bytes, byteLength } = encoder;

  // Counting UTF-8 bytes takes a pass over the text, so it is done only for a text that is near the limit.
  const room = context.limits.messageBytes - byteLength;
  if (text.length * 3 > room && (text.length > room || new TextEncoder().encode(text).length > room)) {
    throw tooLarge(label, context.limits);
  }
  return { text, bytes, size: text.length + byteLength };
}
