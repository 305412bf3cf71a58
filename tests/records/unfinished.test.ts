// Requests that do not end well, and records that are made while the hub cannot be reached.

import { expect } from 'vitest';
import type { TabRecord } from 'tabwire';
import { isProblem } from '../../server/records/describe.js';
import { distantTab } from '../support/distant.js';
import { deferred, nextSession, test } from '../support/rig.js';
import { openTagged, summaries, summary, type Routes } from './fixtures.js';

const nameOf = ({ url }: { url: string }) => url.split('?')[1];

test('a body that breaks off is a failure, however the page reads it', async ({ rig }) => {
  let cut = () => {};
  const routes: Routes = {
    '/half': (request, response) => {
      // WebKit holds back the first bytes of a text, to guess its type.
      response.writeHead(200, { 'content-length': 9999, 'content-type': 'application/json' }).write('[1,');
      cut = () => request.socket.destroy();
    },
  };
  const { tab } = await openTagged(rig, undefined, routes);
  const reads = {
    text: 'response.text()',
    json: 'response.json()',
    clone: 'response.clone().arrayBuffer()',
    reader: 'drain(response.body)',
    decoded: 'drain(response.body.pipeThrough(new TextDecoderStream()))',
    piped: 'response.body.pipeTo(new WritableStream())',
    loop: '(async () => { if (!response.body.values) return drain(response.body); for await (const _ of response.body); })()',
  };
  await tab.run(`void (window.drain = async (stream) => {
    for (const reader = stream.getReader(); !(await reader.read()).done; );
  })`);
  for (const [name, read] of Object.entries(reads)) {
    await tab.run(`fetch('/half?${name}').then((answer) => void (window.response = answer))`);
    await tab.run(`void (window.reading = ${read}.catch(({ name }) => name))`);
    cut();
    expect(await tab.run('reading')).toBe('TypeError');
  }

  const records = await tab.records({ type: 'request' });
  expect(records.map((record) => [nameOf(record), record.status, isProblem(record)])).toEqual(
    Object.keys(reads).map((name) => [name, 200, true]),
  );
});

test("a body that arrives whole is no failure, whatever goes wrong in the page's use of it", async ({
  rig,
}) => {
  const { tab } = await openTagged(rig);
  const errors = await tab.run(async () => {
    const nameOf = ({ name }: Error) => name;
    const [twice, locked] = [await fetch('/status/200'), await fetch('/status/200')];
    locked.body!.getReader();
    const faulty = new WritableStream({ write: () => Promise.reject(new TypeError('A bug of the page')) });
    const piped = (await fetch('/status/200')).body!.pipeTo(faulty);
    return Promise.all([twice.json(), twice.text(), locked.text(), piped].map((read) => read.catch(nameOf)));
  });
  expect(errors).toEqual(['SyntaxError', 'TypeError', 'TypeError', 'TypeError']);
  expect((await tab.records({ type: 'request' })).map(isProblem)).toEqual([false, false, false]);
});

test('a request without an answer is listed as pending, until it has one', async ({ rig }) => {
  const gate = deferred();
  const routes: Routes = { '/slow': (_, response) => void gate.promise.then(() => response.end()) };
  const { hub, tab } = await openTagged(rig, undefined, routes);
  const heard: TabRecord[] = [];
  hub.on('record', (_, record) => record.type === 'request' && heard.push(record));
  await tab.run(`window.slow = fetch('/slow?slow');
    fetch('/hang?fetch', { method: 'POST' }).catch(() => {});
    const xhr = new XMLHttpRequest(); xhr.open('GET', '/hang?xhr'); xhr.send()`);
  const listed = async () =>
    (await tab.records({ type: 'request' })).map((record) => [nameOf(record), record.pending, record.status]);

  const [slow, ...hanging] = ['slow', 'fetch', 'xhr'].map((name) => [name, true, undefined]);
  expect(await listed()).toEqual([slow, ...hanging]);
  gate.resolve();
  await tab.run('slow.then(() => 0)');
  expect(await listed()).toEqual([...hanging, ['slow', undefined, 200]]);
  expect(heard.map(summary)).toEqual(['GET /slow?slow fetch 200']);
});

test('what a page records while its hub is stopped reaches the next hub, and nothing else does', async ({
  rig,
}) => {
  const { hub, proxy, page, session } = await distantTab(rig, { record: true });
  const silent = await rig.site(() => {});
  await session.run('console.log("before")');
  await session.run(`void fetch('${silent}/never').catch(() => {})`);
  expect(await summaries(session.tab)).toEqual(['to /', 'log before', 'GET /never fetch']);
  await hub.close();
  await expect.poll(() => page.evaluate('tabwire.id')).toBe(undefined);
  await page.evaluate('console.error("meanwhile")');

  const next = await rig.hub({ record: true });
  proxy.target = Number(new URL(next.url).port);
  expect(await summaries(await next.waitForTab())).toEqual(['error meanwhile', 'GET /never fetch']);
});

test('what a page has sent into a dead socket is recorded once, although its session has ended', async ({
  rig,
}) => {
  const { hub, proxy, page, session } = await distantTab(rig, { record: true });
  await page.evaluate('console.log("before")');
  await expect.poll(() => summaries(session.tab)).toContain('log before');
  await session.run('0');

  for (const pipe of proxy.pipes) pipe.stall();
  await page.evaluate('console.error("unheard")');
  const arriving = nextSession(hub);
  await hub.restart();
  proxy.cut();
  expect(await summaries((await arriving).tab)).toEqual(['to /', 'log before', 'error unheard']);
});
