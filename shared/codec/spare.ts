// A page copies the bytes that it sends, so that it can resend them. Allocating a large buffer costs several times
// more than filling it, so the last large copy is reused once the hub has acknowledged it.

const LARGE = 1 << 16;
let spare: WeakRef<ArrayBufferLike> | undefined;

/** Copies bytes, into the spare buffer if that has about the right size. */
export function copyBytes(source: Uint8Array): Uint8Array {
  const { length } = source;
  const buffer = spare?.deref();
  if (!buffer || buffer.byteLength < length || buffer.byteLength > 2 * length) return source.slice();

  spare = undefined;
  const copy = new Uint8Array(buffer, 0, length);
  copy.set(source);
  return copy;
}

/** Makes a copy's buffer the spare one. Nothing may refer to the copy any more. */
export function recycle(bytes: Uint8Array | undefined): void {
  if (bytes && bytes.length > LARGE) spare = new WeakRef(bytes.buffer);
}
