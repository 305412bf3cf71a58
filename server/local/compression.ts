import { deflateRawSync } from 'node:zlib';
import type { PerMessageDeflateOptions } from 'ws';

/** A smaller message fits in a few packets, and compressing it would only delay it. */
const MIN_COMPRESSED_SIZE = 4096;
const SAMPLE_SIZE = 4096;

/** Each message is compressed on its own, so a socket needs no zlib context between messages. */
export const PER_MESSAGE_DEFLATE: PerMessageDeflateOptions = {
  serverNoContextTakeover: true,
  clientNoContextTakeover: true,
};

/** Safari 15.0 to 15.3, and every other browser on those versions of iOS, agrees to the options above and ignores them. */
export function canCompress(userAgent = ''): boolean {
  return !/ (Version\/15\.|OS 15_)[0-3]\D/.test(userAgent);
}

/** Text always compresses. Bytes may be a picture or an archive, so a sample from their middle decides. */
export function isWorthCompressing(data: string | Uint8Array): boolean {
  if (data.length < MIN_COMPRESSED_SIZE) return false;
  if (typeof data === 'string') return true;
  const start = (data.length - SAMPLE_SIZE) >> 1;
  return deflateRawSync(data.subarray(start, start + SAMPLE_SIZE), { level: 1 }).length < 0.9 * SAMPLE_SIZE;
}
