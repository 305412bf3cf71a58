// No tab and no crowd may bring down a hub that has the default limits and a heap of 512 MB.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'vitest';
import { Close, Type } from '../../../shared/protocol.js';
import { RawTab } from '../../support/raw-tab.js';
import { test as rigTest } from '../../support/rig.js';

const MB = 1e6;
const PLAIN = { perMessageDeflate: false };

const test = rigTest.extend<{ small: { url: string; logs: string[]; bystander: RawTab } }>({
  small: async ({ rig }, use) => {
    const child = fork(new URL('small-heap-process.ts', import.meta.url), {
      execArgv: ['--import', 'tsx', '--max-old-space-size=512'],
    });
    rig.after(() => child.kill('SIGKILL'));
    const logs: string[] = [];
    child.on('message', ({ log }: any) => log && logs.push(log));
    const [{ url }] = await once(child, 'message');
    const bystander = await RawTab.join(url, {}, PLAIN);
    await use({ url, logs, bystander });
    expect(await bystander.call(['ping'])).toEqual({ value: 'pong' });
  },
});

/** A tab that sends only what the test has it send. */
async function join(url: string, options?: object, hello?: object) {
  return Object.assign(await RawTab.join(url, hello, options), { answersPings: false });
}

const crowd = (url: string, size: number, options?: object) =>
  Promise.all(Array.from({ length: size }, () => join(url, options)));

/** Resolves to a call's answer, or to the close code and reason of its socket. */
const outcome = (tab: RawTab) => tab.answer(tab.lastCall).catch(async () => (await tab.closed).join(' '));
const OVERLOADED = `${Close.Ended} overloaded`;

test(
  'a costly result fails its own call, and large ordinary ones pass',
  { timeout: 240_000 },
  async ({ rig, small }) => {
    const page = await rig.page(small.url);
    const ask = (source: string) =>
      page.evaluate((source) => (window as any).tabwire.call('ask', source), source);

    expect(await ask('Array.from({ length: 12e6 }, () => ({}))')).toMatch(/^TOO_LARGE: .*max-old-space-size/);
    const row = '({ id, name: "Row " + id, price: id / 8, tags: ["a", "b"], active: true, note: null })';
    expect(await ask(`Array.from({ length: 1e5 }, (_, id) => ${row})`)).toBe(1e5);
    expect(await ask('new Uint8Array(40 << 20)')).toBe(40 << 20);
    expect(await ask('"é€".repeat(8e6)')).toBe(16e6);
  },
);

test('each costly shape of JSON fails its own call', async ({ small }) => {
  const tab = await RawTab.join(small.url, {}, PLAIN);
  const repeated = (item: string) => `[${`${item},`.repeat((30 * MB) / (item.length + 1))}0]`;
  const keys = Array.from({ length: 2.5e6 }, (_, n) => `{"k${n.toString(36)}":0}`).join();
  const shapes = ['[]', '[[[[[[[[]]]]]]]]', '{"34":0}', '{"\\u00334":0}', '"\\"",{}'].map(repeated);
  for (const value of [...shapes, `[${keys}]`]) {
    tab.send([JSON.stringify(tab.nextCall(['measure', '?'])).replace('"?"', value)]);
    expect(await outcome(tab), value.slice(0, 20)).toMatchObject({ code: 'TOO_LARGE' });
  }
  expect(await tab.call(['measure', '{['.repeat(10 * MB)])).toEqual({ value: 20 * MB });
});

test('of 200 tabs that each send 30 MB at once, each is served or told that the hub is overloaded', async ({
  small,
}) => {
  const tabs = await crowd(small.url, 200, { ...PLAIN, generateMask() {} });
  // With a mask of zeros, all the sockets share this one buffer.
  const bytes = Buffer.alloc(30 * MB);
  for (const tab of tabs) {
    const call = tab.nextCall(['measure', ['$bytes', 'Uint8Array', bytes.length]]);
    tab.ws.send(`[${++tab.sent},0,0,-1,1,${bytes.length},${JSON.stringify(call)}]`);
    tab.ws.send(bytes);
  }
  expect(await small.bystander.call(['ping'])).toEqual({ value: 'pong' });

  const outcomes = (await Promise.all(tabs.map(outcome))).map((each) => each.value ?? each);
  expect(new Set(outcomes)).toEqual(new Set([OVERLOADED, bytes.length]));
  expect(small.logs).toEqual([expect.stringContaining('--max-old-space-size')]);
  expect((await small.bystander.call(['peakMemory'])).value).toBeLessThan(2000 * MB);
});

test('unfinished compressed messages count at their inflated size', async ({ small }) => {
  const tabs = await crowd(small.url, 12);
  for (const tab of tabs) tab.ws.send(Buffer.alloc(50 * MB), { fin: false });
  expect((await Promise.race(tabs.map((tab) => tab.closed))).join(' ')).toBe(OVERLOADED);
});

test.for([
  [
    'large arguments',
    (tab: RawTab) => [
      JSON.stringify(tab.nextCall(['hold', 0])).replace(/0]]$/, `[${'{},'.repeat(300_000)}0]]]`),
    ],
  ],
  ['many calls', (tab: RawTab) => Array.from({ length: 20_000 }, () => tab.nextCall(['hold']))],
  [
    'results that they never acknowledge',
    (tab: RawTab) => ((tab.received = 0), (tab.seen = 0), [tab.nextCall(['text', 4 * MB])]),
  ],
] as const)(
  'a crowd that makes the hub hold %s is cut down to what fits',
  async ([, messages], { small }) => {
    const tabs = await crowd(small.url, 40, PLAIN);
    for (const tab of tabs) tab.ws.on('message', () => (tab.inbox.length = 0));
    for (let round = 0; round < 4; round++) {
      for (const tab of tabs) {
        tab.send(messages(tab));
        await small.bystander.call(['ping']);
      }
    }
    expect((await Promise.race(tabs.map((tab) => tab.closed))).join(' ')).toBe(OVERLOADED);
  },
);

test("garbage beside an app's own data gets no value refused", async ({ small }) => {
  const tab = await join(small.url, PLAIN);
  await tab.call(['grow', 240]);
  const rows = Array.from({ length: 1e5 }, (_, id) => ({
    id,
    name: `Row ${id}`,
    price: id / 8,
    tags: ['a', 'b'],
    active: true,
    note: null,
  }));
  const text = JSON.stringify(rows);
  for (let round = 0; round < 12; round++) {
    tab.send([JSON.stringify(tab.nextCall(['measure', '?'])).replace('"?"', text)]);
    expect(await outcome(tab)).toEqual({ value: 1e5 });
  }
});

test("a value for which the app's own data leaves no room fails its own call", async ({ small }) => {
  const tab = await join(small.url, PLAIN);
  await tab.call(['grow', 440]);
  tab.send([JSON.stringify(tab.nextCall(['measure', '?'])).replace('"?"', `[${'{},'.repeat(2e6)}0]`)]);
  expect(await outcome(tab)).toMatchObject({ code: 'OVERLOADED' });
});

test('the bytes of a broadcast count once, however many tabs have yet to read them', async ({ small }) => {
  const tabs = await crowd(small.url, 60, PLAIN);
  for (const tab of tabs) tab.ws.pause();
  await small.bystander.call(['grow', 150]);
  await small.bystander.call(['broadcast', 10 * MB]);
  // Memory is counted again once it has grown, and traffic has it measured.
  await small.bystander.call(['grow', 10]);
  await small.bystander.call(['measure', Array(100_000).fill(0)]);
  expect([await small.bystander.call(['sessions']), small.logs]).toEqual([{ value: 61 }, []]);
  for (const tab of tabs) tab.ws.terminate();
});

test('a client that reconnects and never acknowledges is soon refused', async ({ small }) => {
  const first = await join(small.url, PLAIN);
  first.send([first.nextCall(['text', 40 * MB])]);
  await first.take(([type]) => type === Type.Result);

  let resumes = 0;
  const resumeForEver = async () => {
    for (; resumes < 100; resumes++) await join(small.url, PLAIN, { resume: [first.welcome.secret, 0] });
  };
  await expect(resumeForEver()).rejects.toThrow('1013 Too much has been sent again.');
  expect(resumes).toBeGreaterThanOrEqual(6);
  expect(small.logs).toEqual([expect.stringContaining('Refused a resume')]);
});
