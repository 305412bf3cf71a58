import type { ServerOptions } from 'node:https';
import type { FastifyRequest } from 'fastify';
import { MAX_DELAY, type WireLimits } from '../../shared/protocol.js';
import {
  COUNT,
  FLAG,
  FUNCTION,
  NAME,
  OBJECT,
  TEXT,
  TIME,
  checkOptions,
  invalidOption,
  isObject,
  type Rule,
} from '../util/checks.js';
import { isCluster, type Cluster } from '../cluster/bus.js';
import type { Logger } from '../util/log.js';

/** The hub's bounds. A value over one fails its own call and leaves the session up. */
export interface Limits extends WireLimits {
  /** Sessions on this hub. Default: 50,000. */
  sessions: number;
  /** Milliseconds from a socket's request to its hello, `authorize` included. Default: 10 s. */
  handshakeTime: number;
}

/** The page that the hub serves at `/`. */
export interface PageOptions {
  /** Text. */
  title?: string;
  /** Markup for the end of `<head>`. */
  head?: string;
  /** Markup for the start of `<body>`. */
  body?: string;
}

/** What `authorize` answers: `true` or a plain object admits the socket, and the object becomes `session.auth`. */
export type Verdict = boolean | object | null | undefined | '' | 0;

/** The options of `createHub`. Times are milliseconds, and `Infinity` means none. */
export interface HubOptions {
  /** The page at `/`, or `false` to leave that route to you. */
  page?: PageOptions | false | undefined;
  /** Serves over TLS, with Node's options for it, such as `key` and `cert`. */
  https?: ServerOptions | undefined;
  /** More origins whose pages may connect, such as `https://app.example.com`. */
  origins?: readonly string[] | undefined;
  /** The only values of the `Host` header that are served, with or without a port. */
  hosts?: readonly string[] | undefined;
  /** A secret that each page must present, as in `/j?token=…`. */
  token?: string | undefined;
  /** Decides on each socket before it is upgraded, and again when a session resumes. */
  authorize?: ((request: FastifyRequest) => Verdict | Promise<Verdict>) | undefined;
  /** Lets pages see what server functions throw. Stacks stay on the server even so. */
  exposeErrors?: boolean | undefined;
  /** How long a call may take. Default: 30 s. */
  timeout?: number | undefined;
  /** How long a session waits for its page to reconnect. Default: 60 s. */
  resumeWindow?: number | undefined;
  limits?: Partial<Limits> | undefined;
  /** Where warnings and errors go, or `false` for nowhere. Default: `console`. */
  logger?: Logger | false | undefined;
  /** Lets other processes drive the tabs with `connect(url, { secret })`. No page may ever learn this secret. */
  control?: { secret: string } | undefined;
  /** Joins other hubs, so that each finds and calls every tab: `redisCluster({ url })` from `tabwire/redis`. */
  cluster?: Cluster | undefined;
}

/** The options, checked and with their defaults. */
export interface Settings extends HubOptions {
  exposeErrors: boolean;
  timeout: number;
  resumeWindow: number;
  limits: Limits;
}

export const DEFAULT_TIMEOUT = 30_000;

export const DEFAULT_LIMITS: Limits = {
  messageBytes: 64 << 20,
  depth: 1000,
  calls: 100_000,
  bufferedBytes: 128 << 20,
  handles: 250_000,
  sessions: 50_000,
  handshakeTime: 10_000,
  heartbeat: 10_000,
};

const between = (least: number, most: number): Rule => [
  `a whole number from ${least} to ${most}`,
  (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
];
const NAMES: Rule = ['a list of strings', (value) => Array.isArray(value) && value.every(NAME[1])];

export const LOGGER: Rule = [
  'an object with warn() and error(), or false',
  (value) => value === false || (isObject(value) && FUNCTION[1](value.warn) && FUNCTION[1](value.error)),
];

const RULES: Record<keyof HubOptions, Rule> = {
  page: ['an object or false', (value) => value === false || isObject(value)],
  https: OBJECT,
  origins: NAMES,
  hosts: NAMES,
  token: NAME,
  authorize: FUNCTION,
  exposeErrors: FLAG,
  timeout: TIME,
  resumeWindow: ['milliseconds, or Infinity', (value) => typeof value === 'number' && value >= 0],
  limits: OBJECT,
  logger: LOGGER,
  control: OBJECT,
  cluster: ["the result of redisCluster() from 'tabwire/redis'", isCluster],
};

const LIMIT_RULES: Record<keyof Limits, Rule> = {
  // The upper bounds are the longest string that V8 makes, and the depth that its stack has room for.
  messageBytes: between(256, 500 << 20),
  depth: between(4, 1500),
  calls: COUNT,
  bufferedBytes: COUNT,
  handles: COUNT,
  sessions: COUNT,
  handshakeTime: between(1, MAX_DELAY),
  heartbeat: between(10, MAX_DELAY),
};

export function checkHubOptions(options: HubOptions): Settings {
  checkOptions(options, RULES, 'createHub()');
  if (options.page) checkOptions(options.page, { title: TEXT, head: TEXT, body: TEXT }, 'page');
  if (options.limits) checkOptions(options.limits, LIMIT_RULES, 'limits');
  if (options.control) checkControl(options.control, options.token);
  const limits = Object.entries(options.limits ?? {}).filter(
    ([, value]: [string, unknown]) => value !== undefined,
  );

  return {
    ...options,
    origins: options.origins?.map(checkOrigin),
    hosts: options.hosts?.map(checkHost),
    exposeErrors: options.exposeErrors ?? false,
    timeout: options.timeout ?? DEFAULT_TIMEOUT,
    resumeWindow: options.resumeWindow ?? 60_000,
    limits: { ...DEFAULT_LIMITS, ...Object.fromEntries(limits) },
  };
}

function checkControl(control: { secret: string }, token: string | undefined): void {
  checkOptions(control, { secret: NAME }, 'control');
  if (!control.secret) throw invalidOption('The control option needs a secret: control: { secret }.');
  if (control.secret === token)
    throw invalidOption('The control secret must not be the token, which every page knows. Choose another.');
}

/** Gives the origin as a browser writes it. `null` is what a sandboxed frame or a file sends. */
function checkOrigin(origin: string): string {
  if (origin === 'null') return origin;
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  if (url?.host && !origin.includes('*') && url.pathname.length <= 1) return `${url.protocol}//${url.host}`;
  throw invalidOption(
    `"${origin}" in origins is not an origin. Write a scheme and a host, as in https://app.example.com.`,
  );
}

function checkHost(host: string): string {
  if (/^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(host)) return host.toLowerCase();
  throw invalidOption(
    `"${host}" in hosts is not a host. Write a name and perhaps a port, as in app.example.com.`,
  );
}
