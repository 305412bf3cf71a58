/** This end's reference to one of the far end's exports. */
export interface ImportRef {
  readonly id: number;
  /** How often the export has arrived. Zero once it is released. */
  count: number;
  /** Set if the same proxy is reused each time that the export arrives. */
  proxy?: WeakRef<object>;
}

/** Tracks the local proxies for the far end's exports, and releases an export when its proxy is collected or disposed. */
export class Imports {
  /** How many references have not been released. */
  size = 0;

  readonly #sendRelease: (id: number, count: number) => void;
  #shared: Map<number, ImportRef> | undefined;
  #registry: FinalizationRegistry<ImportRef | (() => void)> | undefined;

  constructor(sendRelease: (id: number, count: number) => void) {
    this.#sendRelease = sendRelease;
  }

  /** Releases `ref` once `proxy` has been garbage collected. */
  track(proxy: object, ref: ImportRef): void {
    this.size++;
    this.whenCollected(proxy, ref);
  }

  /** Returns the proxy for an export that may arrive many times, and creates it the first time. */
  share<T extends object>(id: number, create: () => T): T {
    const shared = (this.#shared ??= new Map<number, ImportRef>());
    const ref = shared.get(id);
    const known = ref?.proxy?.deref();
    if (ref && known) {
      ref.count++;
      return known as T;
    }

    const proxy = create();
    const fresh = { id, count: 1, proxy: new WeakRef(proxy) };
    shared.set(id, fresh);
    this.track(proxy, fresh);
    return proxy;
  }

  release(ref: ImportRef): void {
    if (!ref.count) return;
    if (this.#shared?.get(ref.id) === ref) this.#shared.delete(ref.id);
    this.#sendRelease(ref.id, ref.count);
    ref.count = 0;
    this.size--;
  }

  /** Releases or calls `then`, which must not refer to `target`, once `target` is collected while this peer lives. */
  whenCollected(target: object, then: ImportRef | (() => void)): void {
    this.#registry ??= new FinalizationRegistry(this.#finalize.bind(this));
    this.#registry.register(target, then);
  }

  #finalize(held: ImportRef | (() => void)): void {
    if (typeof held === 'function') held();
    else this.release(held);
  }
}
