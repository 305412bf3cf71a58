// One contender's server, which times the work that it is asked for.

import type { Caller, Started } from './contenders/contender.js';
import { liveMemory, serve } from './process.js';
import { WORK, type WorkName } from './work.js';

/** `setting` is the browser's address for Puppeteer, and Redis's for a node of a cluster. */
const STARTERS = {
  tabwire: async () => (await import('./contenders/tabwire.js')).start(),
  // The proxy is on this machine, so the hub has to be told to do what it does by default for any other.
  'tabwire, remote': async () => (await import('./contenders/tabwire.js')).start({ compress: true }),
  bare: async () => (await import('./contenders/bare.js')).start(),
  'bare, batched': async () => (await import('./contenders/bare.js')).start({ batched: true }),
  'bare, deflate': async () => (await import('./contenders/bare.js')).start({ perMessageDeflate: true }),
  'Socket.IO': async () => (await import('./contenders/socket-io.js')).start(),
  birpc: async () => (await import('./contenders/birpc.js')).start(),
  "Cap'n Web": async () => (await import('./contenders/capnweb.js')).start(),
  Puppeteer: async (setting) => (await import('./contenders/puppeteer.js')).start(setting),
  node: async (setting) => {
    const { redisCluster } = await import('tabwire/redis');
    return (await import('./contenders/tabwire.js')).start({ cluster: redisCluster({ url: setting }) });
  },
} satisfies Record<string, (setting: string) => Promise<Started>>;

export type ContenderName = keyof typeof STARTERS;

let caller: Promise<Caller>;

const commands = {
  async start(name: ContenderName, setting: string): Promise<string | undefined> {
    const started = await STARTERS[name](setting);
    caller = started.caller;
    return started.url;
  },

  async sample(work: WorkName, size: number): Promise<number | null> {
    return WORK[work](await caller, size);
  },

  /** The bytes that the work holds on the server: with its calls in flight, or with their results, if that is more. */
  async weigh(work: WorkName, size: number): Promise<number> {
    const real = await caller;
    const results: unknown[] = [];
    // Passing each promise on untouched keeps a chain pipelined, and keeps every result alive.
    const keeping = Object.entries(real).map(([name, method]: [string, (...args: unknown[]) => unknown]) => [
      name,
      (...args: unknown[]): unknown => results[results.push(method(...args)) - 1],
    ]);

    const before = liveMemory();
    const done = WORK[work](Object.fromEntries(keeping) as Caller, size);
    const inFlight = liveMemory();
    await done;
    const held = Math.max(inFlight, liveMemory()) - before;
    results.length = 0;
    return held;
  },
};

export type CallerCommands = typeof commands;
serve(commands);
