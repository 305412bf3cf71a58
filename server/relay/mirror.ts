import { TabwireError, sessionClosed, type CloseReason } from '../../shared/errors.js';
import type { WireLimits } from '../../shared/protocol.js';
import type { Directory, DirectoryListener } from '../sessions/directory.js';
import type { Change, Interest, Envelope, ToMirror, Carrier } from './protocol.js';
import { readState, type SessionState } from './session-state.js';
import type { RemoteChannel } from './remote-channel.js';
import { RemoteSession, lossError } from './remote-session.js';

/** This process's copy of the sessions that one host offers. It outlives its wires, and so do its sessions. */
export class Mirror implements DirectoryListener {
  readonly seesRemote = false;
  readonly directory: Directory;
  /** The channels that the host knows of. */
  readonly channels = new Map<number, RemoteChannel>();
  wire: Carrier | undefined;
  /** The host's limits, which are its pages' too. */
  limits: WireLimits;

  readonly #listed: () => void;
  readonly #sessions = new Map<string, RemoteSession>();
  readonly #requests = new Map<number, (failure?: Error) => void>();
  /** While the host's list arrives: the sessions that it has not named so far. */
  #unlisted: Set<RemoteSession> | undefined;
  #interest: Interest = [false, false];
  #lastNumber = 0;

  /** `listed` is called each time that the host's whole list has arrived. */
  constructor(directory: Directory, listed: () => void) {
    this.directory = directory;
    this.limits = directory.limits;
    this.#listed = listed;
    directory.watch(this);
  }

  attach(wire: Carrier): void {
    this.wire = wire;
    this.#interest = [false, false];
    this.interestChanged();
  }

  /** The wire has ended, and the host may well be alive. Calls fail until there is another wire. */
  cutOff(): void {
    this.wire = undefined;
    for (const session of this.#sessions.values()) session.cutOff();
    this.#failRequests(() => lossError('CLUSTER_UNAVAILABLE'));
  }

  /** The host is gone for good. */
  close(reason: CloseReason): void {
    this.wire = undefined;
    this.directory.unwatch(this);
    for (const session of this.#sessions.values()) session.end(reason);
    this.#failRequests(() => sessionClosed(reason));
  }

  interestChanged(): void {
    const interest = this.directory.interestIn('remote');
    if (interest.join() !== this.#interest.join()) this.wire?.send(['watch', (this.#interest = interest)]);
  }

  /** A number for a channel or a request. */
  nextNumber(): number {
    return ++this.#lastNumber;
  }

  /** Resolves when the host has made the change, and the cluster knows. */
  request(session: RemoteSession, change: Change): Promise<void> {
    if (!this.wire) return Promise.reject(lossError('CLUSTER_UNAVAILABLE'));

    const number = this.nextNumber();
    this.wire.send(['request', number, session.id, change]);
    return new Promise((resolve, reject) => {
      this.#requests.set(number, (failure) => (failure ? reject(failure) : resolve()));
    });
  }

  remove(session: RemoteSession, reason: CloseReason): void {
    this.#sessions.delete(session.id);
    this.directory.remove(session, reason);
  }

  /** A session or a channel that is not there was ended here, which the host had yet to hear. */
  receive(parcel: Envelope<ToMirror>): void {
    if (!this.wire) return;
    const { message } = parcel;
    switch (message[0]) {
      case 'begin':
        this.limits = message[1];
        this.#unlisted = new Set(this.#sessions.values());
        break;
      case 'listed':
        for (const session of this.#unlisted ?? []) session.end('unreachable');
        this.#unlisted = undefined;
        this.#listed();
        break;
      case 'add':
        this.#add(readState(parcel));
        break;
      case 'update': {
        const record = readState(parcel);
        this.#sessions.get(record.id)?.update(record);
        break;
      }
      case 'end':
        this.#sessions.get(message[1])?.end(message[2]);
        break;
      case 'output': {
        const session = this.#sessions.get(message[1]);
        if (session) this.directory.output(session, message[2]);
        break;
      }
      case 'deliver':
        this.#deliver(this.channels.get(message[1]), parcel, message[2]);
        break;
      case 'taken':
        this.channels.get(message[1])?.taken(message[2], message[3]);
        break;
      case 'lost':
        this.channels.get(message[1])?.lose(message[2]);
        break;
      case 'reply': {
        const [code, text = '', reason] = message[2] ?? [];
        this.#requests.get(message[1])?.(code && new TabwireError(code, text, reason ? { reason } : {}));
        this.#requests.delete(message[1]);
        break;
      }
      case 'catch-up':
        // A timeout that is due while this process was stopped gets its turn first.
        setTimeout((wire) => wire.send(['caught-up']), 0, this.wire);
        break;
    }
  }

  #add(record: SessionState): void {
    const known = this.#sessions.get(record.id);
    if (known) {
      this.#unlisted?.delete(known);
      known.update(record);
      return;
    }
    const session = new RemoteSession(this, record);
    this.#sessions.set(session.id, session);
    this.directory.add(session, !this.#unlisted);
  }

  /** A tab is no more trusted for being relayed. One that breaks the protocol ends its session and nothing else. */
  #deliver(channel: RemoteChannel | undefined, parcel: Envelope, shares: number[]): void {
    try {
      channel?.deliver(parcel, shares);
    } catch (error) {
      const problem = (error as Error).message.slice(0, 200);
      this.directory.log.warnSparingly(`Ended a session whose tab broke the protocol: ${problem}.`);
      channel?.session.endForProtocolError();
    }
  }

  #failRequests(makeError: () => Error): void {
    for (const settle of this.#requests.values()) settle(makeError());
    this.#requests.clear();
  }
}
