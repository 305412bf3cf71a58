/** This end's claim on one of the far end's exports. */
export interface ImportRef {
  readonly id: number;
  /** How often the export has arrived. Zero once it is released. */
  count: number;
  /** For a stand-in that is made once and found again. */
  standIn?: WeakRef<object>;
}

/** The stand-ins for the far end's exports. When one is collected or disposed of, the far end is told. */
export class Imports {
  /** How many claims are open. */
  size = 0;

  readonly #tell: (id: number, count: number) => void;
  #shared: Map<number, ImportRef> | undefined;
  #registry: FinalizationRegistry<ImportRef | (() => void)> | undefined;

  constructor(tell: (id: number, count: number) => void) {
    this.#tell = tell;
  }

  /** Lets the far end know when `standIn` is gone. */
  track(standIn: object, claim: ImportRef): void {
    this.size++;
    this.whenCollected(standIn, claim);
  }

  /** The one stand-in for an export that may arrive many times. */
  share<T extends object>(id: number, create: () => T): T {
    const shared = (this.#shared ??= new Map<number, ImportRef>());
    const claim = shared.get(id);
    const known = claim?.standIn?.deref();
    if (claim && known) {
      claim.count++;
      return known as T;
    }

    const standIn = create();
    const fresh = { id, count: 1, standIn: new WeakRef(standIn) };
    shared.set(id, fresh);
    this.track(standIn, fresh);
    return standIn;
  }

  release(claim: ImportRef): void {
    if (!claim.count) return;
    if (this.#shared?.get(claim.id) === claim) this.#shared.delete(claim.id);
    this.#tell(claim.id, claim.count);
    claim.count = 0;
    this.size--;
  }

  /** `then` must not refer to `target`. The registry is this peer's own, so it goes when the peer does. */
  whenCollected(target: object, then: ImportRef | (() => void)): void {
    this.#registry ??= new FinalizationRegistry(this.#finalize.bind(this));
    this.#registry.register(target, then);
  }

  #finalize(held: ImportRef | (() => void)): void {
    if (typeof held === 'function') held();
    else this.release(held);
  }
}
