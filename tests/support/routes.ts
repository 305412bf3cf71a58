import { describe } from 'vitest';
import { connect, type Hub, type HubOptions, type Session, type Tabs } from 'tabwire';
import type { Page } from 'puppeteer';
import { SECRET, attach } from './attach.js';
import { node } from './cluster.js';
import { expectNoLeaks } from './leaks.js';
import { test as withRedis, type RedisServer } from './redis.js';
import type { Rig } from './rig.js';

/** `hub` holds the sockets, and `tabs` is how another process sees it. */
interface Ends {
  hub: Hub & { url: string };
  tabs: Tabs;
}

interface Far extends Ends {
  /** Opens a tab. `local` is its session at the hub, and `session` at the far end. */
  open(url?: string): Promise<{ page: Page; local: Session; session: Session }>;
}

type Setup = (options?: HubOptions) => Promise<Far>;

async function twoNodes(rig: Rig, redis: RedisServer, options: HubOptions) {
  const hub = await node(rig, redis, options);
  return { hub, tabs: await node(rig, redis, { control: { secret: SECRET }, ...options }) };
}

async function throughNode(rig: Rig, redis: RedisServer, options: HubOptions) {
  const { hub, tabs } = await twoNodes(rig, redis, options);
  const remote = await connect(tabs.url, { secret: SECRET, logger: rig.logger, timeout: options.timeout });
  rig.after(() => remote.close());
  return { hub, tabs: remote };
}

async function attached(rig: Rig, options: HubOptions) {
  const { hub, remote } = await attach(rig, options, { timeout: options.timeout });
  return { hub, tabs: remote };
}

/** Afterwards it checks that the far end holds nothing, as the rig does for the hub. */
async function provide(
  rig: Rig,
  make: (options: HubOptions) => Promise<Ends>,
  use: (setup: Setup) => unknown,
) {
  const opened: { page: Page; session: Session }[] = [];
  await use(async (options = {}) => {
    const { hub, tabs } = await make(options);
    const open = async (url?: string) => {
      const { page, session: local } = await rig.open(hub, url);
      const session = await tabs.waitForSession({ id: local.id });
      opened.push({ page, session });
      return { page, local, session };
    };
    return { hub, tabs, open };
  });
  for (const { page, session } of opened) await expectNoLeaks(session, [page]);
}

type RouteTest = typeof fromAttached;

const fromAttached = withRedis.extend<{ far: Setup }>({
  far: ({ rig }, use) => provide(rig, (options) => attached(rig, options), use),
});
const fromNode = withRedis.extend<{ far: Setup }>({
  far: ({ rig, redis }, use) => provide(rig, (options) => twoNodes(rig, redis, options), use),
});
const fromAttachedToNode = withRedis.extend<{ far: Setup }>({
  far: ({ rig, redis }, use) => provide(rig, (options) => throughNode(rig, redis, options), use),
});

/** Declares tests that hold for any way in which one process reaches the tabs of another. */
export type RouteTests = (test: RouteTest) => void;

export function overAttachment(define: RouteTests) {
  describe('from an attached process', () => define(fromAttached));
}

export function overCluster(define: RouteTests) {
  describe('from another node', () => define(fromNode));
  describe('from a process attached to another node', () => define(fromAttachedToNode));
}

export function overEachRoute(define: RouteTests) {
  overAttachment(define);
  overCluster(define);
}
