// A process can hold several copies of tabwire: two installed versions, or one that a dev server has compiled again.
// Each copy has its own marks, sessions and scopes. They share only this record, so that a mix-up gets a clear error.

interface Copies {
  count: number;
  marked: WeakSet<object>;
}

const KEY = Symbol.for('tabwire.copies');

const copies = ((globalThis as { [KEY]?: Copies })[KEY] ??= { count: 0, marked: new WeakSet() });
copies.count++;

/** What to do about several copies, as the end of an error message. */
export const KEEP_ONE_COPY =
  'Keep one: run "npm dedupe", and leave tabwire out of server bundles (in Next, list it in serverExternalPackages).';

/** The things that this copy or another has marked. */
export const markedByAnyCopy = copies.marked;

/** A sentence to append to an error that a second copy could have caused. It is empty if there is only one. */
export function otherCopiesHint(): string {
  return copies.count > 1
    ? ` This process has loaded ${copies.count} copies of tabwire, which do not know each other's sessions. ${KEEP_ONE_COPY}`
    : '';
}
