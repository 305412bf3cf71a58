import { isDeepStrictEqual } from 'node:util';
import { TabwireError, type CloseReason } from '../../shared/errors.js';
import type { ReceivedMessage } from '../../shared/link/frame.js';
import type { SessionInfo } from '../../shared/protocol.js';
import { ServerEndpoint } from '../rpc/endpoint.js';
import { BaseSession, assertGroup, regrouped, type ChannelListener } from '../sessions/session.js';
import type { SessionAuth } from '../types/sessions.js';
import type { Script } from '../code/linker.js';
import type { Mirror } from './mirror.js';
import type { ChannelLoss } from './protocol.js';
import type { SessionState } from './session-state.js';
import { RemoteChannel } from './remote-channel.js';

const LOSSES: Record<ChannelLoss, string> = {
  CLUSTER_UNAVAILABLE:
    'The way to the node that holds this tab was cut, so a call in flight may have run, and its handles are gone. ' +
    'Check Redis; new calls work again once it is back.',
  OVERLOADED:
    'The tab sent more than this process could take in time, so its calls and handles were dropped. ' +
    'Send less at once, or raise limits.bufferedBytes.',
};

/** The error for whatever a lost channel leaves behind. */
export function lossError(loss: ChannelLoss): TabwireError {
  return new TabwireError(loss, LOSSES[loss]);
}

/** A session whose socket another process holds. */
export class RemoteSession extends BaseSession {
  readonly id: string;
  readonly tabId: string;

  readonly #mirror: Mirror;
  #record: SessionState;
  #channels: Set<RemoteChannel> | undefined;
  #endpoint: ServerEndpoint | undefined;
  /** Changes that count here already, and that the host has yet to confirm. */
  #unconfirmed: ['join' | 'leave', string][] = [];

  constructor(mirror: Mirror, record: SessionState) {
    super(mirror.directory.log);
    this.#mirror = mirror;
    this.id = record.id;
    this.tabId = record.tabId;
    this.#record = record;
    this.update(record);
  }

  override get isRemote(): boolean {
    return true;
  }

  get info(): SessionInfo {
    return this.#record.info;
  }

  get auth(): SessionAuth | undefined {
    return this.#record.auth;
  }

  get groups(): readonly string[] {
    return this.#unconfirmed.reduce((groups, change) => regrouped(groups, ...change), this.#record.groups);
  }

  get connected(): boolean {
    return this.#record.connected && !this.closeReason;
  }

  get showsDialog(): boolean {
    return this.#record.waiting;
  }

  get strict(): boolean {
    return this.#record.strict;
  }

  /** This process's own channel, and those that it relays further. */
  get channels(): Set<RemoteChannel> {
    return (this.#channels ??= new Set());
  }

  /** After a lost channel there is a new one, with a new endpoint. */
  get endpoint(): ServerEndpoint {
    if (this.#endpoint) return this.#endpoint;

    const channel = this.openChannel({
      receive: (arrivals: ReceivedMessage[]) => endpoint.peer.receive(arrivals),
      lost: (loss) => {
        if (this.#endpoint === endpoint && !this.closeReason) this.#endpoint = undefined;
        endpoint.close('unreachable', () => lossError(loss));
      },
    });
    const endpoint = new ServerEndpoint(this, channel, this, this.#mirror.directory.endpointSettings);
    endpoint.deadlines.pause(this.showsDialog);
    if (this.closeReason) endpoint.close(this.closeReason);
    return (this.#endpoint = endpoint);
  }

  openChannel(end: ChannelListener): RemoteChannel {
    const channel = new RemoteChannel(this.#mirror, this, end);
    this.channels.add(channel);
    return channel;
  }

  publish({ hash, source }: Script): void {
    this.#mirror.wire?.send(['publish', this.id, hash], source);
  }

  join(group: string): Promise<void> {
    return this.#regroup('join', group);
  }

  leave(group: string): Promise<void> {
    return this.#regroup('leave', group);
  }

  async close(): Promise<void> {
    if (this.closeReason) return;
    const done = this.#mirror.request(this, ['close']);
    if (this.#mirror.wire) this.end('closed');
    await done;
  }

  endForProtocolError(): void {
    this.#mirror.wire?.send(['expel', this.id]);
    this.end('protocol');
  }

  update(record: SessionState): void {
    const { auth } = this.#record;
    Object.freeze(record.groups);
    // As on the node that holds it, `auth` stays the same object until `authorize` gives another.
    this.#record = isDeepStrictEqual(auth, record.auth) ? { ...record, auth } : record;
    if (record.isReady) this.markReady();
    this.#endpoint?.deadlines.pause(record.waiting);
    this.#mirror.directory.changed(this);
  }

  /** Its host is out of reach, perhaps not for long. */
  cutOff(): void {
    for (const channel of this.#channels ?? []) channel.lose('CLUSTER_UNAVAILABLE');
    if (this.connected) this.update({ ...this.#record, connected: false });
  }

  end(reason: CloseReason): void {
    if (this.closeReason) return;
    this.markClosed(reason);
    for (const channel of this.#channels ?? []) channel.drop();
    this.#endpoint?.close(reason);
    this.#mirror.remove(this, reason);
  }

  async #regroup(verb: 'join' | 'leave', group: string): Promise<void> {
    assertGroup(group, verb);
    if (this.closeReason) return;

    const change: ['join' | 'leave', string] = [verb, group];
    const done = this.#mirror.request(this, change);
    this.#unconfirmed.push(change);
    this.#mirror.directory.changed(this);
    try {
      await done;
    } finally {
      this.#unconfirmed = this.#unconfirmed.filter((other) => other !== change);
      this.#mirror.directory.changed(this);
    }
  }
}
