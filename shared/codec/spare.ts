// A page copies the bytes that it sends, to be able to send them again. New memory costs several times more than
// the copying does, so the last large copy is used again once the hub has it.

const LARGE = 1 << 16;
let spare: WeakRef<ArrayBufferLike> | undefined;

/** A copy that nothing else refers to. */
export function copyBytes(source: Uint8Array): Uint8Array {
  const { length } = source;
  const buffer = spare?.deref();
  if (!buffer || buffer.byteLength < length || buffer.byteLength > 2 * length) return source.slice();

  spare = undefined;
  const copy = new Uint8Array(buffer, 0, length);
  copy.set(source);
  return copy;
}

/** Takes back a copy that nothing refers to any more. */
export function recycle(bytes: Uint8Array | undefined): void {
  if (bytes && bytes.length > LARGE) spare = new WeakRef(bytes.buffer);
}
