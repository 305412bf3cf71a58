// Recording must change nothing for the page.

import { expect } from 'vitest';
import { bundle } from '../support/bundle.js';
import { test } from '../support/rig.js';
import { expectRecords, openTagged, summaries, type Routes } from './fixtures.js';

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

      seen.cutBody = await fetch('/half').then((half) => half.text()).catch(describe);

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
    '/half': ({ socket }, response) =>
      response
        .writeHead(200, { 'content-length': 9, 'content-type': 'application/json' })
        .write('[1,', () => socket.end()),
    '/echo': (request, response) => request.pipe(response),
  };
  const observe = async (record: boolean) => {
    const { tab } = await openTagged(rig, (tag) => tag + page, routes, record);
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
  const { tab } = await openTagged(rig, (tag) => `<script>console.log = () => {}</script>${tag}`);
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
  const { hub, tab } = await openTagged(rig, (tag) => before + tag, {}, false);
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

test('a console method that is read-only is left alone', async ({ rig }) => {
  const before =
    '<script>Object.defineProperty(console, "debug", { writable: false, configurable: false })</script>';
  const { hub, tab, session } = await openTagged(rig, (tag) => before + tag);
  await tab.run('console.debug("unseen"); console.log("seen")');
  expect(await summaries(tab, 'console')).toEqual(['log seen']);
  expect(hub.sessions()).toEqual([session]);
});

test('a page that has removed what a topic needs keeps its session and its other records', async ({
  rig,
}) => {
  const before = '<script>fetch = XMLHttpRequest = PerformanceObserver = undefined</script>';
  const { hub, tab, session } = await openTagged(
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
  const { tab } = await openTagged(rig, (tag) => `${tag}<script src="/app.js"></script>`, {
    '/app.js': script,
  });
  expect(await tab.run('form.note = "new", runs')).toBe(1);
  await expectRecords(tab, 'console').toContain("log { sizes: Set(1) { 'M' } }");
});
