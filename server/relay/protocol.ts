// What two processes say to each other. A host holds sessions and a mirror drives them; cluster nodes are both.

import type { CloseReason, ErrorCode } from '../../shared/errors.js';
import type { AgentMessage, WireLimits } from '../../shared/protocol.js';

/** Goes up when processes could no longer understand each other, or each other's pages. */
export const RELAY_VERSION = 1;

/** The control channel's route, under the hub's prefix, and its WebSocket subprotocol. */
export const CONTROL_PATH = '/control';
export const CONTROL_PROTOCOL = `tabwire-relay.${RELAY_VERSION}`;

const DELIVERY_OVERHEAD = 128;

/** A line of a page's console, or an uncaught error. */
export type Output = Extract<AgentMessage, ['console' | 'pageerror', ...unknown[]]>;

/** Which of the pages' output somebody listens to. */
export type Interest = readonly [console: boolean, errors: boolean];

/** Why a channel has ended although its session has not. */
export type ChannelLoss = 'CLUSTER_UNAVAILABLE' | 'OVERLOADED';

/** What a mirror may have a session's host do. */
export type Change = ['join' | 'leave', group: string] | ['close'];

/** From a mirror. It numbers its own channels and requests. */
export type ToProvider =
  | ['open', channel: number, session: string]
  /** With a `head`, the text is the packet's value and follows that head. Without, it is the whole packet. */
  | ['post', channel: number, head: string | null, maxLateness: number | null]
  /** The text is the source of a module, for a page that may not compile. */
  | ['publish', session: string, hash: string]
  /** The mirror has read this much more of what was delivered. */
  | ['read', channel: number, size: number]
  | ['close', channel: number]
  /** The session's tab has broken the protocol. */
  | ['expel', session: string]
  | ['watch', Interest]
  | ['request', request: number, session: string, Change]
  | ['caught-up'];

/** From a host. */
export type ToMirror =
  /** An `add` for each session follows, and then `listed`. */
  | ['begin', WireLimits]
  | ['listed']
  /** The text is the session's record. */
  | ['add' | 'update']
  | ['end', session: string, CloseReason]
  | ['output', session: string, Output]
  /** The text is a list of the tab's messages, and each has its share of the bytes. */
  | ['deliver', channel: number, shares: number[]]
  /** The host has taken this much more of what was posted, and the tab has `backlog` left to take. */
  | ['taken', channel: number, size: number, backlog: number]
  | ['lost', channel: number, ChannelLoss]
  | ['reply', request: number, failure?: [ErrorCode, message: string, reason: CloseReason | null]]
  /** A call came late. The answer proves that no withdrawal of it is still on its way. */
  | ['catch-up'];

/** From either. */
export type ToEither =
  /** The debug mark. The highest stamp wins. */
  | ['mark', stamp: number, tabId: string | null]
  /** The answer comes after all that its sender had to say until then. */
  | ['sync' | 'synced', number];

export type RelayMessage = ToProvider | ToMirror | ToEither;

/** A message with what it carries. */
export interface Envelope<M = RelayMessage> {
  message: M;
  text: string;
  bytes: Uint8Array | undefined;
  /** When it was sent, on its sender's own clock. */
  sentAt: number;
}

/** The way to one other process. Whatever is sent arrives once and in order, or else the wire ends. */
export interface Carrier {
  send(message: RelayMessage, text?: string, bytes?: Uint8Array): void;
  /** How many bytes have yet to get across. */
  readonly backlog: number;
}

/** What keeping a `deliver` is taken to cost, at both ends. A flood of tiny ones weighs more than its content. */
export function deliverySize(text: string, bytes: Uint8Array | undefined): number {
  return text.length + (bytes?.length ?? 0) + DELIVERY_OVERHEAD;
}

/** How far the two ends of a channel may disagree on what is buffered before one tells the other. */
export function slackOf({ bufferedBytes }: WireLimits): number {
  return Math.min(1 << 17, bufferedBytes / 4);
}
