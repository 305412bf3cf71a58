import { EventEmitter, on, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { expect } from 'vitest';
import { browser, currentSession, server } from 'tabwire';
import { heapUsed } from '../../support/heap.js';
import { deferred, rejection, test } from '../../support/rig.js';

const count = browser(async function* () {
  const state = Object.assign(window as any, { made: 0, stopped: false });
  try {
    for (;;) yield ++state.made;
  } finally {
    state.stopped = true;
  }
});

async function toArray<T>(stream: AsyncIterable<T>, most = Infinity) {
  const items = [];
  for await (const item of stream) if (items.push(item) === most) break;
  return items;
}
const collect = browser(toArray);

test("a page's generator makes only what is asked for, and break stops it", async ({ session }) => {
  const seen = [];
  for await (const n of await session.run(count)) {
    seen.push([n, await session.run('made')]);
    if (n === 3) break;
  }
  expect(seen).toEqual([
    [1, 1],
    [2, 2],
    [3, 3],
  ]);
  expect(await session.run('[made, stopped]')).toEqual([3, true]);
});

test("a server's generator runs in the session's scope, and break stops it", async ({ session }) => {
  let stopped = false;
  async function* ids() {
    try {
      for (;;) yield currentSession()?.id;
    } finally {
      stopped = true;
    }
  }
  expect(await session.run(collect, ids(), 2)).toEqual([session.id, session.id]);
  expect(stopped).toBe(true);
});

test('plain generators, hand-made iterables and Node streams are streams too', async ({ session }) => {
  expect(
    await toArray(
      await session.run(function* () {
        yield 1;
        yield new Date(2);
      }),
    ),
  ).toEqual([1, new Date(2)]);
  expect(await session.run(collect, Readable.from(['a', 'b']))).toEqual(['a', 'b']);
  expect(
    await session.run(collect, {
      async *[Symbol.asyncIterator]() {
        yield 'x';
      },
    }),
  ).toEqual(['x']);

  const letters = server(function* () {
    yield* 'ab';
  });
  expect(await session.run(async () => collect.local(await letters()))).toEqual(['a', 'b']);
});

test("a producer's error reaches the consumer, and a server's is concealed", async ({ session }) => {
  const stream = await session.run(async function* () {
    yield 1;
    throw new RangeError('ran out');
  });
  expect(await rejection(toArray(stream))).toBeInstanceOf(RangeError);
  expect(await stream.next()).toEqual({ done: true, value: undefined });

  const broken = server(async function* () {
    yield 1;
    throw new Error('/etc/secret');
  });
  expect(await session.run(async () => collect.local(await broken()).catch((error) => error.code))).toBe(
    'SERVER_ERROR',
  );
});

test('when the session ends, a waiting consumer is rejected and a producer is stopped', async ({
  session,
  page,
}) => {
  const stopped = deferred();
  async function* endless() {
    try {
      for (;;) yield 1;
    } finally {
      stopped.resolve();
    }
  }
  await session.run((stream) => ((window as any).kept = stream).next(), endless());
  const stream = await session.run(async function* () {
    yield await new Promise(() => {});
  });
  const waiting = rejection(stream.next());

  await page.close();
  expect((await waiting).code).toBe('SESSION_CLOSED');
  await stopped.promise;
});

test('streams that were sent and never read are closed when the session ends', async ({ session }) => {
  const files = Array.from({ length: 50 }, () => createReadStream(import.meta.filename));
  await Promise.all(files.map((file) => once(file, 'open')));
  const emitter = new EventEmitter();
  const cancelled = deferred();
  const web = new ReadableStream({ cancel: () => cancelled.resolve() });
  await session.run('window.kept = [...arguments]; 0', files, on(emitter, 'news'), web);
  expect([files.some((file) => file.destroyed), emitter.listenerCount('news')]).toEqual([false, 1]);

  await session.close();
  await Promise.all([cancelled.promise, ...files.map((file) => file.closed || once(file, 'close'))]);
  expect(emitter.listenerCount('news')).toBe(0);
});

test('an unread stream stays open for another tab that has it, and after a call that was refused', async ({
  rig,
  hub,
}) => {
  const [first, second] = [(await rig.open(hub)).session, (await rig.open(hub)).session];
  const stream = Readable.from(['item']);
  await rejection(first.run('0', stream, Symbol()));
  await hub.all('window.kept = arguments[0]; 0', stream);
  await first.close();
  expect(await second.run('(await kept.next()).value')).toBe('item');
  await second.close();
  await expect.poll(() => stream.destroyed).toBe(true);
});

test('a signal that only finished calls have used can be collected', async ({ session }) => {
  const parent = new AbortController();
  const signals = Array.from({ length: 200 }, (_, n) =>
    n % 2 ? AbortSignal.timeout(600_000) : AbortSignal.any([parent.signal]),
  );
  const references = signals.map((signal) => new WeakRef(signal));
  await Promise.all(signals.splice(0).map((signal) => session.with({ signal }).run('0')));
  await heapUsed();
  expect(references.filter((reference) => reference.deref())).toHaveLength(0);
});

test('a signal from the server is live in the page, also after its call has returned', async ({
  session,
}) => {
  const controller = new AbortController();
  await session.run((signal) => {
    (window as any).reason = new Promise((resolve) =>
      signal.addEventListener('abort', () => resolve(signal.reason)),
    );
  }, controller.signal);

  controller.abort({ why: 'enough' });
  expect(await session.run('reason')).toEqual({ why: 'enough' });
  expect(
    await session.run(
      (signal) => [signal instanceof AbortSignal, signal.aborted, signal.reason.name],
      AbortSignal.abort(),
    ),
  ).toEqual([true, true, 'AbortError']);
});

test('a signal from the page is live on the server, and aborts when the session ends', async ({
  session,
  page,
}) => {
  const [first, second] = await session.run(() => {
    const controllers = ((window as any).controllers = [new AbortController(), new AbortController()]);
    return controllers.map((controller) => controller.signal);
  });
  await session.run('controllers[0].abort("stop")');
  expect([first.reason, second.aborted]).toEqual(['stop', false]);

  await page.close();
  await session.closed;
  expect(second.reason.code).toBe('SESSION_CLOSED');
});

test("a page's ReadableStream is a stream, also where it is not async iterable", async ({ session }) => {
  // WebKit has no such method to begin with.
  await session.run('delete ReadableStream.prototype[Symbol.asyncIterator]');
  const chunks: Uint8Array[] = [];
  for await (const chunk of (await session.run(() => new Response('abc').body)) as any) chunks.push(chunk);
  expect(Buffer.concat(chunks).toString()).toBe('abc');

  const endless = await session.run(
    () =>
      new ReadableStream({
        pull: (out) => out.enqueue(1),
        cancel: () => void (document.title = 'Cancelled'),
      }),
  );
  for await (const item of endless as any) if (item) break;
  expect(await session.run('document.title')).toBe('Cancelled');
});
