import type { Directory, OtherProcess } from '../sessions/directory.js';
import type { History } from '../sessions/history.js';
import type { RecordFilter } from '../types/records.js';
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

const TO_PROVIDER = new Set<string>([
  'open',
  'post',
  'publish',
  'read',
  'close',
  'protocol-error',
  'subscribe',
  'request',
  'caught-up',
] satisfies ToProvider[0][]);

/** A timeout is counted in steps, so that a stall of this process uses up only one step. */
const TIMEOUT_STEPS = 8;

/** One conversation with another process, for as long as its carrier lasts. It is the same over any carrier. */
export class Relay implements OtherProcess {
  readonly isAttached: boolean;

  readonly #directory: Directory;
  readonly #carrier: Carrier;
  readonly #provider: Provider | undefined;
  readonly #mirror: Mirror | undefined;
  readonly #syncs = new Map<number, () => void>();
  #lastSync = 0;
  readonly #reads = new Map<number, (history?: History) => void>();
  #lastRead = 0;
  /** Whether a sync has timed out, with none answered since. */
  #isSlow = false;
  #closed = false;

  constructor(directory: Directory, carrier: Carrier, { offers, mirror }: Roles) {
    this.#directory = directory;
    this.#carrier = carrier;
    this.#mirror = mirror;
    this.isAttached = offers === 'all';

    directory.processes.add(this);
    // This goes first, so that a process that has the list of sessions also knows the debug tab.
    this.sendDebugTab();
    this.#provider = offers && new Provider(directory, carrier, offers === 'all');
    mirror?.attach(carrier);
  }

  /** It throws if the other process breaks the protocol. What a tab has sent cannot make it throw. */
  receive(envelopes: Envelope[]): void {
    for (const envelope of envelopes) {
      if (this.#closed) return;
      const { message } = envelope;
      this.#provider?.observeClock(envelope.sentAt);

      if (message[0] === 'debug-tab') this.#directory.debugTab.merge(message[1], message[2] ?? undefined);
      else if (message[0] === 'sync') this.#answerSync(message[1]);
      else if (message[0] === 'synced') this.#synced(message[1]);
      else if (message[0] === 'read-records') void this.#answerRead(message[1], message[2], message[3]);
      else if (message[0] === 'records') this.#finishRead(message[1], envelope.text);
      else if (TO_PROVIDER.has(message[0])) this.#provider?.receive(envelope as Envelope<ToProvider>);
      else this.#mirror?.receive(envelope as Envelope<ToMirror>);
    }
  }

  sendDebugTab(): void {
    const { timestamp, tabId } = this.#directory.debugTab;
    if (timestamp) this.#carrier.send(['debug-tab', timestamp, tabId ?? null]);
  }

  sync(timeout: number): Promise<void> {
    if (this.#closed || (this.#isSlow && timeout !== Infinity)) return Promise.resolve();

    this.#provider?.flush();
    this.#carrier.send(['sync', ++this.#lastSync]);
    return new Promise((resolve) => {
      let steps = 0;
      const step = (): void => {
        if (++steps < TIMEOUT_STEPS) return;
        clearInterval(timer);
        this.#isSlow = true;
        resolve();
      };
      const timer = timeout === Infinity ? undefined : setInterval(step, timeout / TIMEOUT_STEPS);
      this.#syncs.set(this.#lastSync, () => {
        clearInterval(timer);
        resolve();
      });
    });
  }

  /** It needs no timeout, because the carrier ends if the other process goes silent. */
  readRecords(tabId: string, filter: RecordFilter): Promise<History | undefined> {
    this.#carrier.send(['read-records', ++this.#lastRead, tabId, filter]);
    return new Promise((resolve) => this.#reads.set(this.#lastRead, resolve));
  }

  /** `isOrderly` is whether all that the other process sent has arrived. It does not close the mirror. */
  close(isOrderly: boolean): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#directory.processes.delete(this);
    this.#provider?.close(isOrderly);
    for (const id of this.#syncs.keys()) this.#synced(id);
    for (const id of this.#reads.keys()) this.#finishRead(id, '');
  }

  /** A node asks every other node itself. An attached process has this hub ask them. */
  async #answerRead(id: number, tabId: string, filter: RecordFilter): Promise<void> {
    const source = this.isAttached ? this.#directory : this.#directory.store;
    const history = await source?.readRecords(tabId, filter);
    if (!this.#closed) this.#carrier.send(['records', id], history && JSON.stringify(history));
  }

  #finishRead(id: number, text: string): void {
    this.#reads.get(id)?.(text ? (JSON.parse(text) as History) : undefined);
    this.#reads.delete(id);
  }

  #answerSync(id: number): void {
    const answer = (): void => {
      if (this.#closed) return;
      this.#provider?.flush();
      this.#carrier.send(['synced', id]);
    };
    // An attached process sees the whole cluster through this hub, so the hub syncs with the other nodes first.
    if (this.isAttached) void this.#directory.refresh().then(answer);
    else answer();
  }

  #synced(id: number): void {
    this.#isSlow = false;
    this.#syncs.get(id)?.();
    this.#syncs.delete(id);
  }
}
