import { isDeepStrictEqual } from 'node:util';
import { TabwireError, type CloseReason } from '../../shared/errors.js';
import type { ReceivedMessage } from '../../shared/link/frame.js';
import type { NativeDialog } from '../../shared/native-dialogs.js';
import type { SessionInfo } from '../../shared/protocol.js';
import type { ServerEndpoint } from '../rpc/endpoint.js';
import { BaseSession, regrouped, type ChannelListener, type ChannelLoss } from '../sessions/session.js';
import type { SessionAuth } from '../types/sessions.js';
import type { Script } from '../code/linker.js';
import type { Mirror } from './mirror.js';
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

/** The error that calls reject with when their channel is lost. */
export function lossError(loss: ChannelLoss): TabwireError {
  return new TabwireError(loss, LOSSES[loss]);
}

/** A session whose socket another process holds. */
export class RemoteSession extends BaseSession {
  readonly id: string;
  readonly tabId: string;
  readonly lineage: string | undefined;

  readonly #mirror: Mirror;
  #state: SessionState;
  #channels: Set<RemoteChannel> | undefined;
  #endpoint: ServerEndpoint | undefined;
  /** Changes of group that already apply in this process, and that the provider has not confirmed yet. */
  #unconfirmed: ['join' | 'leave', string][] = [];

  constructor(mirror: Mirror, state: SessionState) {
    super(mirror.directory);
    this.#mirror = mirror;
    this.id = state.id;
    this.tabId = state.tabId;
    this.lineage = state.lineage;
    this.#state = state;
    this.update(state);
  }

  override get isRemote(): boolean {
    return true;
  }

  override get isCutOff(): boolean {
    return this.#state.isCutOff;
  }

  get info(): SessionInfo {
    return this.#state.info;
  }

  get auth(): SessionAuth | undefined {
    return this.#state.auth;
  }

  get groups(): readonly string[] {
    return this.#unconfirmed.reduce((groups, change) => regrouped(groups, ...change), this.#state.groups);
  }

  get connected(): boolean {
    return this.#state.connected && !this.closeReason;
  }

  get showsDialog(): boolean {
    return this.#state.showsDialog;
  }

  get nativeDialog(): NativeDialog | undefined {
    return this.#state.nativeDialog;
  }

  get strict(): boolean {
    return this.#state.strict;
  }

  /** This process's own channel, and those that it relays further. */
  get channels(): Set<RemoteChannel> {
    return (this.#channels ??= new Set());
  }

  /** After a lost channel there is a new one, with a new endpoint. */
  get endpoint(): ServerEndpoint {
    if (this.#endpoint) return this.#endpoint;

    const channel = this.openChannel({
      receive: (messages: ReceivedMessage[]) => endpoint.peer.receive(messages),
      lost: (loss) => {
        if (this.#endpoint === endpoint && !this.closeReason) this.#endpoint = undefined;
        endpoint.close('unreachable', () => lossError(loss));
      },
    });
    const endpoint = this.createEndpoint(channel);
    return (this.#endpoint = endpoint);
  }

  openChannel(listener: ChannelListener): RemoteChannel {
    const channel = new RemoteChannel(this.#mirror, this, listener);
    this.channels.add(channel);
    return channel;
  }

  publish({ hash, source }: Script): void {
    this.#mirror.carrier?.send(['publish', this.id, hash], source);
  }

  async close(): Promise<void> {
    if (this.closeReason) return;
    const done = this.#mirror.request(this, ['close']);
    if (this.#mirror.carrier) this.end('closed');
    await done;
  }

  endForProtocolError(): void {
    this.#mirror.carrier?.send(['protocol-error', this.id]);
    this.end('protocol');
  }

  update(state: SessionState): void {
    const { auth } = this.#state;
    Object.freeze(state.groups);
    // As on the node that holds it, `auth` stays the same object until `authorize` gives another.
    this.#state = isDeepStrictEqual(auth, state.auth) ? { ...state, auth } : state;
    if (state.isReady) this.markReady();
    this.#endpoint?.deadlines.setPaused(state.showsDialog);
    this.#mirror.directory.changed(this);
  }

  /** Marks the session as disconnected while its provider cannot be reached. */
  cutOff(): void {
    for (const channel of this.#channels ?? []) channel.lose('CLUSTER_UNAVAILABLE');
    if (!this.isCutOff) this.update({ ...this.#state, connected: false, isCutOff: true });
  }

  end(reason: CloseReason): void {
    if (this.closeReason) return;
    this.markClosed(reason);
    for (const channel of this.#channels ?? []) channel.drop();
    this.#endpoint?.close(reason);
    this.#mirror.remove(this, reason);
  }

  protected async regroup(verb: 'join' | 'leave', group: string): Promise<void> {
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
