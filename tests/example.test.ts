import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import { test, type Rig } from './support/rig.js';
import { KEYS, Terminal } from './support/terminal.js';
import { Person } from './ui-kit/person.js';
import { standInForYouTube } from './ui-kit/youtube/stand-in.js';

const EXAMPLE = ['--import', 'tsx', 'example.ts'];
const ADDRESS = /http:\/\/127\.0\.0\.1:\d+/;

async function visit(rig: Rig, url: string, { online }: { online: boolean }) {
  const page = await rig.page();
  const youTube = await standInForYouTube(page);
  if (!online) youTube.blocked = /./;
  await page.goto(url);
  await page.waitForSelector('tabwire-dialog');
  return page;
}

async function answer(page: Page) {
  const person = new Person(page);
  await person.type('onServer', 'one');
  await person.type('inBrowser', 'two');
  await person.type('plain', 'three\n');
}

const ANSWER = "The answer: { onServer: 'ONE', inBrowser: 'TWO', plain: 'three' }";

test('in a terminal, offline: the answer is printed, the video takes one line, and the REPL goes on', async ({
  rig,
}) => {
  const terminal = new Terminal(process.execPath, EXAMPLE, { env: { PORT: '0' } });
  rig.after(() => terminal.close());
  const [url] = await terminal.waitFor(ADDRESS);
  const page = await visit(rig, url, { online: false });

  // A reload in the middle of the tour starts it again, with no complaint.
  await page.reload();
  await page.waitForSelector('tabwire-dialog');
  await answer(page);
  await terminal.waitFor(ANSWER);
  await terminal.waitFor(/No video: YouTube's script \S+ did not load\..*\n/);
  expect(terminal.text).not.toMatch(/Error|stopped|\n\s+at /);

  terminal.type(KEYS.enter);
  await terminal.enter('const add = browser((a, b) => a + b)');
  expect(await terminal.enter('add(1, 2)')).toContain('[ 3 ]');
  expect(await terminal.enter('hub.inDebugSession(() => add(20, 22))')).toContain('42');
  terminal.type(KEYS.ctrlD);
  expect(await terminal.exited).toBe(0);
});

test('with no terminal it keeps serving, and the video starts muted and pauses after ten seconds', async ({
  rig,
}) => {
  const child = spawn(process.execPath, EXAMPLE, {
    env: { ...process.env, PORT: '0', NO_COLOR: '1' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  rig.after(() => (child.kill(), exited));
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 60_000 }).toMatch(ADDRESS);

  const page = await visit(rig, ADDRESS.exec(output)![0], { online: true });
  await page.evaluate(() => {
    const states: number[][] = ((window as any).states = []);
    addEventListener(
      'message',
      ({ data }) => data.event === 'onStateChange' && states.push([data.data, performance.now()]),
    );
  });
  await answer(page);
  await expect.poll(() => output).toContain(ANSWER);

  await expect.poll(() => page.evaluate('states.map(([state]) => state)'), { interval: 250 }).toEqual([1, 2]);
  expect(await page.evaluate('states[1][1] - states[0][1]')).toBeGreaterThan(9900);
  expect(await page.$eval('iframe', (frame) => frame.src)).toContain('mute=1');
  expect(child.exitCode).toBe(null);
});
