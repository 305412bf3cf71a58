// The vocabulary of the wire. docs/architecture.md describes how the pieces fit.

/** Bounds that both ends keep. The hub tells the agent in its welcome. */
export interface WireLimits {
  /** The largest single call or result, in bytes. Default: 64 MiB. */
  messageBytes: number;
  /** The deepest nesting of a value. Default: 1,000. */
  depth: number;
  /** Calls in flight in each direction of a session. Default: 100,000. */
  calls: number;
  /** Bytes sent to the far end of a session and not yet acknowledged. Default: 128 MiB. */
  bufferedBytes: number;
  /** Handles, callbacks, streams and signals that one end of a session holds for the other. Default: 250,000. */
  handles: number;
  /** Milliseconds between heartbeats. A socket is dropped after about three silent ones. Default: 10 s. */
  heartbeat: number;
}

/** What a tab says about itself. It is kept current, and none of it proves anything. */
export interface SessionInfo {
  url: string;
  title: string;
  userAgent: string;
  /** The `data-label` of the script tag. */
  label: string | undefined;
  visible: boolean;
  /** False when this page has had a session before, as after a server restart. */
  firstForPage: boolean;
}

/** The agent's first text on a new socket. */
export interface Hello {
  /** Identifies the agent's build. With `Outdated` it is the part of the protocol that never changes. */
  version: string;
  /** The secret from which the `tabId` is derived. */
  tab: string;
  info: SessionInfo;
  /** Whether the page's policy forbids compiling text, so that code must come as modules. */
  strict: boolean;
  /** The secret of the session to resume, and the last frame that arrived in it; -1 if the page gave it up. */
  resume?: [secret: string, received: number];
}

/** The hub's answer. A session id that the agent does not have starts a new session. */
export interface Welcome {
  id: string;
  secret: string;
  /** The part of this session's module addresses that only it knows. */
  moduleKey: string;
  /** The last frame that arrived from the agent. */
  received: number;
  /** The hub's clock, against which the agent sees that a frame is late. */
  now: number;
  limits: WireLimits;
  /** `null` if it is too long for a timer. */
  resumeWindow: number | null;
}

/** The hub's answer to an agent of another build: the page is to load this one. */
export interface Outdated {
  upgrade: string;
}

/** The longest delay that `setTimeout` takes. */
export const MAX_DELAY = 2 ** 31 - 1;

/** The WebSocket subprotocol. A token travels as a second one, so that it stands in no URL. */
export const SUBPROTOCOL = 'tabwire';
export const TOKEN_PREFIX = 'token.';

/** WebSocket close codes with a meaning. After any other, the session may resume. */
export const Close = {
  /** The session is over; the reason is a `CloseReason`. The page starts a new one. */
  Ended: 4000,
  /** The session is over, and the page stays away until it is reloaded. */
  Dismissed: 4001,
  /** From the page: it is unloading. */
  Unloaded: 4002,
} as const;

/** Channel 0 carries notices between the agent and the hub; every other one joins two peers. */
export const SESSION_CHANNEL = 0;
/** The channel of the process that holds the socket. Other processes get the numbers above it. */
export const HUB_CHANNEL = 1;

/** The names of the console methods that are forwarded. */
export const CONSOLE_LEVELS = ['log', 'info', 'warn', 'error', 'debug'] as const;
export type ConsoleLevel = (typeof CONSOLE_LEVELS)[number];

/** From the agent, on the notice channel. */
export type AgentMessage =
  | ['info', SessionInfo]
  /** Whether a dialog of the kit is showing, which stops the default timeout. */
  | ['waiting', boolean]
  /** The module with this hash has arrived, so the hub may forget it. */
  | ['loaded', hash: string]
  | ['console', ConsoleLevel, text: string]
  | ['pageerror', name: string, message: string, stack: string];

/** From the hub, on the notice channel. */
export type HubMessage =
  /** The code that forwards the page's output, ahead of the first `watch`. See {@link CodeNote} for `source`. */
  | ['output', hash: string, source: string | null]
  /** Which of the page's output somebody listens to. */
  | ['watch', console: boolean, errors: boolean]
  /** The process behind this channel has gone. */
  | ['close', channel: number];

/** What a peer's message is; its first item. */
export const Type = {
  Call: 0,
  Result: 1,
  Fail: 2,
  Cancel: 3,
  Input: 4,
  Seen: 5,
  Release: 6,
  Abort: 7,
  Code: 8,
} as const;

/** What a call does with its target. Only a page does the first four, and only a hub the last. */
export const Op = { Run: 0, Get: 1, Set: 2, Method: 3, Apply: 4, Next: 5, Return: 6, Exposed: 7 } as const;
export type Op = (typeof Op)[keyof typeof Op];

/** Between two peers. A `value` is in the codec's form. */
export type Message =
  /** `seen` counts the answers that the caller has received, which it will no longer name as arguments. */
  | [typeof Type.Call, id: number, seen: number, op: Op, target: number, value: unknown]
  | [typeof Type.Result, id: number, value: unknown]
  /** `origin` names the error as first thrown: the sender's export or, when negative, the receiver's. */
  | [typeof Type.Fail, id: number, origin: number, value: unknown]
  | [typeof Type.Cancel, id: number]
  /** The result of a promise among the arguments of call `id`. */
  | [typeof Type.Input, id: number, slot: number, value: unknown]
  | [typeof Type.Seen, seen: number]
  /** The sender is done with the receiver's export, which had reached it `count` times. */
  | [typeof Type.Release, id: number, count: number]
  /** With a value, the sender's signal has aborted for that reason; without, it never will. */
  | [typeof Type.Abort, id: number, value?: unknown]
  /** To a page only: a {@link CodeNote}. */
  | [typeof Type.Code, value: unknown];

/** Puts code and variables into a page. A `source` of `null` is to be imported from the hub by its hash. */
export type CodeMessage =
  | { kind: 'define'; target: unknown; hash: string; source: string | null; links: unknown[] }
  | { kind: 'kit'; hash: string; source: string | null }
  | { kind: 'value'; id: number; value: unknown }
  /** The server no longer counts on the page to keep this function, or this variable. */
  | { kind: 'unpin' | 'forget'; id: number };
