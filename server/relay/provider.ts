import type { CloseReason, TabwireError } from '../../shared/errors.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { BaseSession } from '../sessions/session.js';
import { CatchUp } from './catch-up.js';
import type { Directory, DirectoryListener } from '../sessions/directory.js';
import { ProvidedChannel, type ChannelHost } from './provided-channel.js';
import type { Change, Interest, Output, Envelope, ToProvider, Carrier } from './protocol.js';
import { writeState } from './session-state.js';

/** With this much waiting on the wire, tabs cannot add to it by changing their titles or by logging. */
const CONGESTED = 8 << 20;
/** How often to look again at a congested wire, and at tabs with a backlog. */
const REVIEW_INTERVAL = 25;

/** Offers sessions to one other process: keeps its mirror current, and opens channels for it. */
export class Provider implements DirectoryListener, ChannelHost {
  readonly wire: Carrier;
  readonly limits: WireLimits;
  readonly seesRemote: boolean;
  interest: Interest = [false, false];

  readonly #directory: Directory;
  readonly #catchUp: CatchUp;
  readonly #channels = new Map<number, ProvidedChannel>();
  readonly #channelsOf = new Map<BaseSession, Set<ProvidedChannel>>();
  /** Sessions whose record is out of date there, and channels whose backlog may be. */
  readonly #stale = new Set<BaseSession>();
  readonly #busy = new Set<ProvidedChannel>();
  #reviewIsDue = false;
  #reviewTimer: NodeJS.Timeout | undefined;

  constructor(directory: Directory, wire: Carrier, seesRemote: boolean) {
    this.#directory = directory;
    this.wire = wire;
    this.limits = directory.limits;
    this.seesRemote = seesRemote;
    this.#catchUp = new CatchUp(wire, this.#handle.bind(this));

    wire.send(['begin', this.limits]);
    for (const session of directory.select([])) if (seesRemote || !session.isRemote) this.added(session);
    wire.send(['listed']);
    directory.watch(this);
  }

  added(session: BaseSession): void {
    this.wire.send(['add'], ...writeState(session, this.#directory.log));
  }

  changed(session: BaseSession): void {
    this.#stale.add(session);
    this.#reviewSoon();
  }

  ended(session: BaseSession, reason: CloseReason): void {
    this.#stale.delete(session);
    for (const channel of this.#channelsOf.get(session) ?? []) this.forget(channel);
    this.wire.send(['end', session.id, reason]);
  }

  output(session: BaseSession, output: Output): void {
    if (!this.interest[output[0] === 'console' ? 0 : 1]) return;
    if (this.wire.backlog < CONGESTED) this.wire.send(['output', session.id, output]);
    else this.#directory.log.warnSparingly("Dropped pages' output that another process is too slow to take.");
  }

  /** Notes the other process's clock, from any of its messages. */
  setClock(sentAt: number): void {
    this.#catchUp.setClock(sentAt);
  }

  receive(parcel: Envelope<ToProvider>): void {
    this.#catchUp.receive(parcel);
  }

  /** Sends every record that is out of date. */
  flush(): void {
    for (const session of this.#stale)
      this.wire.send(['update'], ...writeState(session, this.#directory.log));
    this.#stale.clear();
  }

  follow(channel: ProvidedChannel): void {
    this.#busy.add(channel);
    this.#reviewSoon();
  }

  forget(channel: ProvidedChannel): void {
    const siblings = this.#channelsOf.get(channel.session);
    siblings?.delete(channel);
    if (!siblings?.size) this.#channelsOf.delete(channel.session);
    this.#channels.delete(channel.number);
    this.#busy.delete(channel);
  }

  /** The pages drop all that the other process held in them. */
  close(isOrderly: boolean): void {
    if (isOrderly) this.#catchUp.release();
    this.#directory.unwatch(this);
    for (const channel of this.#channels.values()) channel.close();
    this.#stale.clear();
    clearTimeout(this.#reviewTimer);
  }

  /** A session or a channel that is not there has ended, which the mirror is about to hear. */
  #handle({ message, text, bytes }: Envelope<ToProvider>, lateness: number): void {
    switch (message[0]) {
      case 'open':
        this.#open(message[1], this.#directory.get(message[2]));
        break;
      case 'post': {
        const [, number, head, allowed] = message;
        const maxLateness = allowed === null ? undefined : Math.max(0, Math.round(allowed - lateness));
        const body = head === null ? { text } : { text: `${head}${text}]`, value: text };
        this.#channels.get(number)?.post({ ...body, bytes, maxLateness });
        break;
      }
      case 'publish':
        this.#directory.get(message[1])?.publish({ hash: message[2], source: text });
        break;
      case 'read':
        this.#channels.get(message[1])?.read(message[2]);
        break;
      case 'close':
        this.#channels.get(message[1])?.close();
        break;
      case 'expel':
        this.#directory.get(message[1])?.endForProtocolError();
        break;
      case 'watch':
        this.interest = message[1];
        this.#directory.interestChanged();
        break;
      case 'request':
        void this.#serve(message[1], this.#directory.get(message[2]), message[3]);
        break;
      default:
    }
  }

  #open(number: number, session: BaseSession | undefined): void {
    if (!session) return;
    const channel = new ProvidedChannel(this, number, session);
    this.#channels.set(number, channel);
    this.#channelsOf.set(session, (this.#channelsOf.get(session) ?? new Set<ProvidedChannel>()).add(channel));
  }

  async #serve(request: number, session: BaseSession | undefined, change: Change): Promise<void> {
    try {
      await (change[0] === 'close' ? session?.close() : session?.[change[0]](change[1]));
      this.flush();
      this.wire.send(['reply', request]);
    } catch (error) {
      const { code, message, reason } = error as TabwireError;
      this.flush();
      this.wire.send(['reply', request, [code, message, reason ?? null]]);
    }
  }

  /** Many changes in one tick make one record, which still leaves with that tick's results. */
  #reviewSoon(): void {
    if (this.#reviewIsDue) return;
    this.#reviewIsDue = true;
    process.nextTick(() => {
      this.#reviewIsDue = false;
      this.#review();
    });
  }

  #review(): void {
    if (this.wire.backlog < CONGESTED) this.flush();
    for (const channel of this.#busy) if (!channel.report()) this.#busy.delete(channel);
    if (!this.#stale.size && !this.#busy.size) return;

    this.#reviewTimer ??= setTimeout(() => {
      this.#reviewTimer = undefined;
      this.#review();
    }, REVIEW_INTERVAL).unref();
  }
}
