import type { Directory } from '../sessions/directory.js';
import { Provider } from './provider.js';
import type { Mirror } from './mirror.js';
import type { Envelope, ToProvider, ToMirror, Carrier } from './protocol.js';

/** What this process is to the other one. Cluster nodes are both to each other. */
export interface Roles {
  /** Which sessions it offers: a node gets this hub's own, and an attached process all that the hub knows of. */
  offers?: 'own' | 'all';
  /** Takes the sessions that the other one offers. */
  mirror?: Mirror;
}

const TO_HOST = new Set<string>([
  'open',
  'post',
  'publish',
  'read',
  'close',
  'expel',
  'watch',
  'request',
  'caught-up',
] satisfies ToProvider[0][]);

/** Patience runs out in steps, so that a stall of this process uses up only one. */
const PATIENCE_STEPS = 8;

/** One conversation with another process, for as long as its wire lasts. It is the same over any carrier. */
export class Relay {
  readonly isToAttached: boolean;

  readonly #directory: Directory;
  readonly #wire: Carrier;
  readonly #host: Provider | undefined;
  readonly #mirror: Mirror | undefined;
  readonly #syncs = new Map<number, () => void>();
  #lastSync = 0;
  /** Whether a sync has outlasted its patience, with none answered since. */
  #isSlow = false;
  #closed = false;

  constructor(directory: Directory, wire: Carrier, { offers, mirror }: Roles) {
    this.#directory = directory;
    this.#wire = wire;
    this.#mirror = mirror;
    this.isToAttached = offers === 'all';

    directory.relays.add(this);
    // The mark goes first, so that whoever has the list has the mark too.
    this.tellMark();
    this.#host = offers && new Provider(directory, wire, offers === 'all');
    mirror?.attach(wire);
  }

  /** It throws if the other process breaks the protocol. What a tab has sent cannot make it throw. */
  receive(parcels: Envelope[]): void {
    for (const parcel of parcels) {
      if (this.#closed) return;
      const { message } = parcel;
      this.#host?.setClock(parcel.sentAt);

      if (message[0] === 'mark') this.#directory.debugTab.adopt(message[1], message[2] ?? undefined);
      else if (message[0] === 'sync') this.#answerSync(message[1]);
      else if (message[0] === 'synced') this.#synced(message[1]);
      else if (TO_HOST.has(message[0])) this.#host?.receive(parcel as Envelope<ToProvider>);
      else this.#mirror?.receive(parcel as Envelope<ToMirror>);
    }
  }

  tellMark(): void {
    const { stamp, tabId } = this.#directory.debugTab;
    if (stamp) this.#wire.send(['mark', stamp, tabId ?? null]);
  }

  /** One round trip, behind all that either end has to say. It resolves early if the wire or the patience ends. */
  sync(patience: number): Promise<void> {
    if (this.#closed || (this.#isSlow && patience !== Infinity)) return Promise.resolve();

    this.#host?.flush();
    this.#wire.send(['sync', ++this.#lastSync]);
    return new Promise((resolve) => {
      let steps = 0;
      const step = (): void => {
        if (++steps < PATIENCE_STEPS) return;
        clearInterval(timer);
        this.#isSlow = true;
        resolve();
      };
      const timer = patience === Infinity ? undefined : setInterval(step, patience / PATIENCE_STEPS);
      this.#syncs.set(this.#lastSync, () => {
        clearInterval(timer);
        resolve();
      });
    });
  }

  /** `isOrderly` is whether all that the other process sent has arrived. The mirror is its owner's to see to. */
  close(isOrderly: boolean): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#directory.relays.delete(this);
    this.#host?.close(isOrderly);
    for (const id of this.#syncs.keys()) this.#synced(id);
  }

  #answerSync(id: number): void {
    const answer = (): void => {
      if (this.#closed) return;
      this.#host?.flush();
      this.#wire.send(['synced', id]);
    };
    // For an attached process this hub speaks for the whole cluster.
    if (this.isToAttached) void this.#directory.refresh().then(answer);
    else answer();
  }

  #synced(id: number): void {
    this.#isSlow = false;
    this.#syncs.get(id)?.();
    this.#syncs.delete(id);
  }
}
