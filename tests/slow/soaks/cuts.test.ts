import { expect } from 'vitest';
import { browser, browserValue, server } from 'tabwire';
import { distantTab } from '../../support/distant.js';
import { Random } from '../../support/random.js';
import { test } from '../../support/rig.js';

test(
  '10,000 calls each way run exactly once and in order across 100 cuts',
  { timeout: 300_000 },
  async ({ rig }) => {
    const [CALLS, BATCH] = [10_000, 20];
    const { hub, proxy, session } = await distantTab(rig, { timeout: Infinity });
    const onServer: number[] = [];
    const inPage = browserValue<number[]>([]);
    const countOnServer = server((n: number, bytes: Uint8Array) => (onServer.push(n), n + bytes.length));
    const countInPage = browser((n: number, bytes: Uint8Array) => (inPage.value.push(n), n + bytes.length));
    const callServer = browser(async (calls: number, batch: number) => {
      const results: number[] = [];
      for (let start = 0; start < calls; start += batch) {
        const numbers = Array.from({ length: batch }, (_, index) => start + index);
        results.push(...(await Promise.all(numbers.map((n) => countOnServer(n, new Uint8Array(n % 3))))));
      }
      return results;
    });

    // Each socket is cut after a seeded number of bytes. One in ten does not get through its hello or its welcome,
    // but every socket gets through the upgrade: browsers delay their next attempt after one that does not.
    const random = new Random(4);
    proxy.onRequest = (pipe) => {
      const direction = random.pick(['up', 'down'] as const);
      const allowance = random.below(10) ? 400 + random.below(12_000) : random.below(300);
      if (pipe.isWebSocket) pipe.hub.once('data', () => (pipe.allowance[direction] = allowance));
    };
    proxy.cut();

    const fromPage = session.run(callServer, CALLS, BATCH);
    const results: number[] = [];
    for (let start = 0; start < CALLS; start += BATCH) {
      const numbers = Array.from({ length: BATCH }, (_, index) => start + index);
      results.push(
        ...(await Promise.all(numbers.map((n) => session.run(countInPage, n, new Uint8Array(n % 3))))),
      );
    }
    await expect.poll(() => onServer.length, { timeout: 200_000 }).toBeGreaterThanOrEqual(CALLS);
    proxy.onRequest = () => {};

    const all = Array.from({ length: CALLS }, (_, n) => n);
    expect(results).toEqual(all.map((n) => n + (n % 3)));
    expect(await fromPage).toEqual(results);
    expect(await session.run(() => inPage.value)).toEqual(all);
    expect(onServer).toEqual(all);
    expect(proxy.cuts).toBeGreaterThanOrEqual(100);
    expect(hub.sessions()).toEqual([session]);
    expect(rig.logs).toEqual([]);
  },
);
