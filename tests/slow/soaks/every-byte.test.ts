// The agent's own connection and session run in this process here, on `ws`, since a browser would take an hour.

import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, vi } from 'vitest';
import { WebSocket } from 'ws';
import { browser, currentSession, server, type Session } from 'tabwire';
import { Connection } from '../../../client/connection.js';
import { Topics } from '../../../client/topics.js';
import { AGENT_VERSION } from '../../../server/generated/agent.js';
import { startProxy, type Direction, type Pipe } from '../../support/proxy.js';
import { Random } from '../../support/random.js';
import { deferred, test, type Rig } from '../../support/rig.js';

/** Unlike a browser's, a socket of `ws` throws an error that nobody listens for. */
class QuietSocket extends WebSocket {
  constructor(url: string, protocols: string[]) {
    super(url, protocols, { perMessageDeflate: false });
    this.on('error', () => {});
  }
}

beforeAll(() => void vi.stubGlobal('WebSocket', QuietSocket).stubGlobal('window', {}));
afterAll(() => void vi.unstubAllGlobals());

type Phase = 'start' | 'resume' | 'close';

const twice = server((n: number) => 2 * n);
const count = browser(async (label: string, step: string) => {
  (globalThis as any).ran.get(label).push(step);
  return twice(21);
});

/** Takes one page through a start, a resume and a close, and cuts its socket `offset` bytes into one of them. */
async function stage(rig: Rig) {
  const ran = new Map<string, string[]>();
  vi.stubGlobal('ran', ran);
  const pages = new Map<string, { booted: ReturnType<typeof deferred<Session>>; onPipe(pipe: Pipe): void }>();

  const hub = await rig.hub({ timeout: Infinity });
  hub.addToBoot(
    server(async () => {
      const session = currentSession({ required: true });
      const label = session.info.label!;
      ran.get(label)!.push(`boot gave ${await count(label, 'boot')}`);
      pages.get(label)!.booted.resolve(session);
    }),
  );
  const proxy = await startProxy(rig, hub.url);
  proxy.onRequest = (pipe) => pages.get(/page=([\w-]+)/.exec(pipe.request)![1])!.onPipe(pipe);

  return async (phase: Phase, direction: Direction, offset: number) => {
    const label = randomUUID();
    const pipes: Pipe[] = [];
    const [booted, dismissed] = [deferred<Session>(), deferred()];
    let cutsNext = phase === 'start';
    const onPipe = (pipe: Pipe) => {
      pipes.push(pipe);
      if (cutsNext) pipe.allowance[direction] = offset;
      cutsNext = false;
    };
    pages.set(label, { booted, onPipe });
    ran.set(label, []);

    const info = { url: 'http://page/', title: '', userAgent: '', label, visible: true, firstForPage: true };
    const connection: Connection = new Connection({
      socketUrl: `${proxy.url.replace('http', 'ws')}/ws?page=${label}`,
      info: () => info,
      hello: () => ({ version: AGENT_VERSION, tab: label, info, strict: false }),
      connectionChanged: () => connection.dismissed && dismissed.resolve(),
      warnUnreachable() {},
      secret: { keepSpare() {} },
      topics: new Topics('', expect.unreachable as any),
      fail: expect.unreachable,
      report: expect.unreachable,
    } as any);
    connection.start();
    const session = await booted.promise;
    const lengths = { start: pipes[0].passed[direction], resume: 0, close: 0 };

    cutsNext = phase === 'resume';
    pipes.at(-1)!.cut();
    expect(await session.run(count, label, 'resumed')).toBe(42);
    const last = pipes.at(-1)!;
    lengths.resume = last.passed[direction];

    last.allowance[direction] = phase === 'close' ? offset : Infinity;
    await session.close();
    await dismissed.promise;
    lengths.close = last.passed[direction] - lengths.resume;

    expect(ran.get(label), `${phase}, ${direction}, byte ${offset}`).toEqual([
      'boot',
      'boot gave 42',
      'resumed',
    ]);
    expect(hub.sessions().filter((other) => other.info.label === label)).toEqual([]);
    return lengths[phase];
  };
}

test.for(
  (['start', 'resume', 'close'] as const).flatMap(
    (phase) =>
      [
        [phase, 'up'],
        [phase, 'down'],
      ] as const,
  ),
)(
  'a cut at any byte of a %s, going %s, loses nothing and boots once',
  async ([phase, direction], { rig }) => {
    const run = await stage(rig);
    // The margin covers timestamps of varying length, and the page's last bytes, which may come after it has finished.
    const length = (await run(phase, direction, Infinity)) + 20;
    const random = new Random(15);
    const offsets = Array.from({ length }, (_, offset) => offset);
    const next = () => offsets.splice(random.below(offsets.length), 1)[0];

    const worker = async () => {
      while (offsets.length) await run(phase, direction, next());
    };
    await Promise.all(Array.from({ length: 100 }, worker));
    expect(rig.logs).toEqual([]);
  },
);
