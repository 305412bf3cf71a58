// A process can hold several copies of tabwire: two installed versions, or one that a dev server has compiled again.
// Each copy has its own marks, sessions and scopes. They share only this record, so that a mix-up gets a clear error.

interface Copies {
  count: number;
  /** The things that any copy has marked. */
  marked: WeakSet<object>;
}

const KEY = Symbol.for('tabwire.copies');

const copies = ((globalThis as { [KEY]?: Copies })[KEY] ??= { count: 0, marked: new WeakSet() });
copies.count++;

/** What to do about several copies, as the end of an error message. */
export const KEEP_ONE_COPY =
  'Keep one: run "npm dedupe", and leave tabwire out of server bundles (in Next, list it in serverExternalPackages).';

/** Tells the other copies that a thing is marked. */
export function announceMarked(thing: object): void {
  copies.marked.add(thing);
}

export function isMarkedByAnyCopy(thing: unknown): boolean {
  return copies.marked.has(thing as object);
}

/** A sentence to append to an error that a second copy could have caused. It is empty if there is only one. */
export function otherCopiesHint(): string {
  return copies.count > 1
    ? ` This process has loaded ${copies.count} copies of tabwire, which do not know each other's sessions. ${KEEP_ONE_COPY}`
    : '';
}
