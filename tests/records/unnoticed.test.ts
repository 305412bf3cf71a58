// Recording must change nothing for the page.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect } from 'vitest';
import { root } from '../../scripts/assets.js';
import { test, type Rig } from '../support/rig.js';
import { expectRecords, serveSite, summaries, type Routes } from './fixtures.js';

/** `html` gets the tag, which is from another origin, as it usually is. */
async function open(rig: Rig, html = (tag: string) => tag, routes: Routes = {}, record = true) {
  const hub = await rig.hub({ record });
  const site = await serveSite(rig, { '/': html(`<script src="${hub.url}/j"></script>`), ...routes });
  const { session } = await rig.open(hub, site.url);
  return { hub, session, tab: session.tab };
}

function bundle(contents: string): string {
  const options = { bundle: true, format: 'iife', write: false, logLevel: 'error' } as const;
  return buildSync({ ...options, stdin: { contents, resolveDir: root } }).outputFiles[0].text;
}

const library = (path: string) => readFileSync(join(root, 'node_modules', path), 'utf8');

test('requests give the same results, events and errors as without recording', async ({ rig }) => {
  const page = `<script>
    const describe = (error) => error.name + ': ' + error.message.replace(/:\\d+/, '');
    const EVENTS = ['readystatechange', 'loadstart', 'load', 'error', 'abort', 'loadend'];

    async function observe() {
      const seen = {};
      const controller = new AbortController();
      const streamed = await fetch('/stream', { signal: controller.signal });
      seen.untouched = [streamed.bodyUsed, streamed.body.locked];
      const reader = streamed.body.getReader();
      seen.firstChunk = new TextDecoder().decode((await reader.read()).value).trim();
      controller.abort();
      seen.abortedBody = await reader.read().catch(describe);

      const request = new Request('/echo', { method: 'POST', body: 'once' });
      const response = await fetch(request);
      seen.body = [await response.text(), request.bodyUsed, await response.text().catch(describe)];
      seen.reason = await fetch('/hang', { signal: AbortSignal.abort('mine') }).catch((reason) => reason);
      seen.invalid = await fetch('http://[').catch(describe);
      seen.unhandled = await new Promise((resolve) => {
        onunhandledrejection = (event) => resolve(describe(event.reason));
        fetch('/cut');
      });

      seen.reads = 0;
      await fetch({ toString: () => (seen.reads++, '/status/200') }, { get method() { seen.reads++; return 'GET'; } });

      for (const [path, isAsync] of [['/status/200', false], ['/cut', false], ['/status/500', true], ['/cut', true]]) {
        const xhr = new XMLHttpRequest();
        const events = (seen['xhr ' + path + isAsync] = []);
        for (const type of EVENTS) xhr.addEventListener(type, () => events.push(type + xhr.readyState));
        const ended = new Promise((resolve) => (xhr.onloadend = resolve));
        xhr.open('GET', path, isAsync);
        try { xhr.send(); } catch (error) { events.push(describe(error)); }
        if (isAsync) await ended;
        events.push(xhr.status, xhr.responseText);
      }

      seen.shapes = [fetch, console.log, XMLHttpRequest.prototype.open, history.pushState].map((fn) => [fn.name, fn.length]);
      seen.globals = Object.keys(window);
      return seen;
    }
  </script>`;
  const routes: Routes = {
    '/stream': (_, response) =>
      response.writeHead(200, { 'content-type': 'application/octet-stream' }).write('first'),
    '/echo': (request, response) => request.pipe(response),
  };
  const observe = async (record: boolean) => {
    const { tab } = await open(rig, (tag) => tag + page, routes, record);
    return { tab, seen: await tab.run('observe()') };
  };

  const plain = await observe(false);
  const recorded = await observe(true);
  expect(recorded.seen).toEqual(plain.seen);
  expect(plain.seen).toMatchObject({
    firstChunk: 'first',
    reason: 'mine',
    'xhr /status/200false': expect.arrayContaining(['the body']),
  });
  expect(await summaries(recorded.tab, 'request')).toContain('GET /stream fetch 200');
});

test("logging runs none of the page's getters, and survives what cannot be read", async ({ rig }) => {
  // The real method would pass its arguments to the browser's driver, which does read getters.
  const { tab } = await open(rig, (tag) => `<script>console.log = () => {}</script>${tag}`);
  const reads = await tab.run(() => {
    let reads = 0;
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const hostile = {
      get throws() {
        reads++;
        throw new Error('getter');
      },
      get logs() {
        reads++;
        console.log('from a getter');
        return 1;
      },
      proxy,
    };
    console.log(hostile);
    return reads;
  });
  expect(reads).toBe(0);
  expect(await summaries(tab, 'console')).toEqual([
    'log { throws: [Getter], logs: [Getter], proxy: [unreadable] }',
  ]);
});

test('nothing is wrapped while nobody listens', async ({ rig }) => {
  const before = `<script>
    const methods = () => [console.log, console.table, fetch, XMLHttpRequest.prototype.open, history.pushState];
    const originals = methods();
    var countWrapped = () => methods().filter((method, index) => method !== originals[index]).length;
  </script>`;
  const { hub, tab } = await open(rig, (tag) => before + tag, {}, false);
  expect(await tab.run('countWrapped()')).toBe(0);

  const stop = hub.on('record', () => {});
  expect(await tab.run('countWrapped()')).toBeGreaterThan(3);
  await tab.reload();
  expect(await tab.run('countWrapped()')).toBeGreaterThan(3);
  stop();
  expect(await tab.run('countWrapped()')).toBe(0);
  await tab.reload();
  expect(await tab.run('countWrapped()')).toBe(0);
});

describe.for(['before', 'after'])('a library that loads %s the tag', (order) => {
  const openWith = (rig: Rig, source: string, body: string, routes: Routes = {}) => {
    const script = '<script src="/library.js"></script>';
    const html = (tag: string) =>
      `${order === 'before' ? script + tag : tag + script}<script>${body}</script>`;
    return open(rig, html, { '/library.js': source, ...routes });
  };

  test('Sentry gets its breadcrumbs and its error, and so do the records', async ({ rig }) => {
    const source = bundle(`import { init } from '@sentry/browser';
      window.reported = new Promise((resolve) => init({
        dsn: 'http://key@' + location.host + '/1',
        beforeSend: (event) => (resolve(event), null),
      }));`);
    const body = `async function act() {
      console.warn('careful');
      await fetch('/status/500');
      setTimeout(() => { throw new Error('boom') });
      const { exception, breadcrumbs } = await reported;
      return [exception.values[0].value, ...breadcrumbs.map(({ message, data }) => message ?? data.status_code)];
    }`;
    const { tab } = await openWith(rig, source, body);
    expect(await tab.run('act()')).toEqual(['boom', 'careful', 500]);
    await expectRecords(tab, 'error').toEqual(['Error: boom']);
    expect(await summaries(tab, 'console')).toEqual(['warn careful']);
    expect((await summaries(tab, 'request')).filter((line) => line.includes('/status'))).toEqual([
      'GET /status/500 fetch 500',
    ]);
  });

  test('zone.js keeps its zone, and recording starts no task in it', async ({ rig }) => {
    const body = `function act() {
      const tasks = [];
      const zone = Zone.current.fork({
        name: 'app',
        onScheduleTask: (delegate, _, target, task) => (tasks.push(task.source), delegate.scheduleTask(target, task)),
      });
      zone.run(() => console.log('in the zone'));
      const afterLog = [...tasks];
      return new Promise((resolve) => zone.run(() => fetch('/status/200').then(() => {
        const xhr = new XMLHttpRequest();
        xhr.open('GET', '/status/201');
        xhr.onload = () => resolve({ afterLog, zone: Zone.current.name, timers: tasks.filter((source) => /^set/.test(source)) });
        xhr.send();
      })));
    }`;
    const { tab } = await openWith(rig, library('zone.js/bundles/zone.umd.js'), body);
    expect(await tab.run('act()')).toEqual({ afterLog: [], zone: 'app', timers: [] });
    expect((await summaries(tab)).filter((line) => !line.includes('library'))).toEqual([
      'to /',
      'log in the zone',
      'GET /status/200 fetch 200',
      'GET /status/201 xhr 201',
    ]);
  });

  test('MSW answers what it mocks, and passes on the rest', async ({ rig }) => {
    const source = bundle(`import { http, HttpResponse } from 'msw';
      import { setupWorker } from 'msw/browser';
      // Without service workers, as on a plain LAN address, it wraps fetch and XHR.
      delete Navigator.prototype.serviceWorker;
      window.started = setupWorker(http.get('/mocked', () => HttpResponse.text('mock', { status: 418 })))
        .start({ quiet: true, onUnhandledRequest: 'bypass' });`);
    const body = `async function act() {
      await started;
      const texts = [];
      for (const path of ['/mocked', '/status/500']) {
        texts.push(await (await fetch(path)).text());
        const xhr = new XMLHttpRequest();
        xhr.open('GET', path);
        await new Promise((resolve) => { xhr.onloadend = resolve; xhr.send(); });
        texts.push(xhr.responseText);
      }
      return texts;
    }`;
    const { tab } = await openWith(rig, source, body);
    expect(await tab.run('act()')).toEqual(['mock', 'mock', 'the body', 'the body']);
    expect((await summaries(tab, 'request')).filter((line) => line.includes('/status'))).toEqual([
      'GET /status/500 fetch 500',
      'GET /status/500 xhr 500',
    ]);
  });

  test('SES may lock the page down', async ({ rig }) => {
    const { hub, tab, session } = await openWith(rig, `${library('ses/dist/ses.umd.js')};lockdown()`, '');
    expect(await tab.run('fetch("/status/500").then(({ status }) => status)')).toBe(500);
    await tab.run('console.log("locked")');
    expect(await summaries(tab)).toContain('GET /status/500 fetch 500');
    expect(hub.sessions()).toEqual([session]);
    expect(rig.logs).toEqual([]);
  });
});

test('a console method that is read-only is left alone', async ({ rig }) => {
  const before =
    '<script>Object.defineProperty(console, "debug", { writable: false, configurable: false })</script>';
  const { hub, tab, session } = await open(rig, (tag) => before + tag);
  await tab.run('console.debug("unseen"); console.log("seen")');
  expect(await summaries(tab, 'console')).toEqual(['log seen']);
  expect(hub.sessions()).toEqual([session]);
});

test('a page that has removed what a topic needs keeps its session and its other records', async ({
  rig,
}) => {
  const before = '<script>fetch = XMLHttpRequest = PerformanceObserver = undefined</script>';
  const { hub, tab, session } = await open(
    rig,
    (tag) => `${before}${tag}<script>throw new Error('seen')</script>`,
  );
  expect(await summaries(tab, 'error')).toEqual(['Error: seen']);
  expect(await summaries(tab, 'console')).toEqual([expect.stringContaining('cannot report "request"')]);
  expect(hub.sessions()).toEqual([session]);
});

test("logging a reactive object of Vue's subscribes no effect to it, and shows its contents", async ({
  rig,
}) => {
  const script = bundle(`import { reactive, watchEffect } from 'vue';
    window.runs = 0;
    window.form = reactive({ sizes: new Set(['M']) });
    watchEffect(() => (runs++, console.log(form)), { flush: 'sync' });`);
  const { tab } = await open(rig, (tag) => `${tag}<script src="/app.js"></script>`, { '/app.js': script });
  expect(await tab.run('form.note = "new", runs')).toBe(1);
  await expectRecords(tab, 'console').toContain("log { sizes: Set(1) { 'M' } }");
});
