import { expect } from 'vitest';
import { browser, currentSession, server } from 'tabwire';
import { deferred, test } from '../../support/rig.js';

test("listeners hear a session come and go, in that session's scope", async ({ rig, hub }) => {
  const heard: unknown[] = [];
  hub.on('session', (session) => heard.push(['session', session === currentSession()]));
  hub.on('close', (session, reason) => heard.push([reason, session === currentSession()]));
  hub.on('close', () => heard.push('removed'))();

  const { session, page } = await rig.open(hub);
  await page.close();
  await session.closed;
  expect(heard).toEqual([
    ['session', true],
    ['unloaded', true],
  ]);
  expect(() => hub.on('sesion' as any, () => {})).toThrow(/There are: session, close, console, pageerror/);
});

test('a listener that throws or rejects gives one message, and the session lives on', async ({
  rig,
  hub,
}) => {
  hub.on('session', () => {
    throw new Error('at once');
  });
  hub.on('session', () => Promise.reject(new Error('later')));
  const { session } = await rig.open(hub);

  expect(await session.run('1')).toBe(1);
  expect(rig.logs).toEqual([
    expect.stringMatching(/"session" listener failed.*at once/),
    expect.stringContaining('later'),
  ]);
});

test('the console is forwarded only while somebody listens', async ({ hub, session }) => {
  await session.run('void (window.original = console.log)');

  const lines: unknown[] = [];
  const stop = hub.on('console', (from, { level, text }) => lines.push([from === session, level, text]));
  await session.run(() => {
    const loop: any = { list: [1, 'a'] };
    loop.self = loop;
    console.log('%cstyled %s', 'color: red', 'text', 5n, document.body);
    console.error(new RangeError('bad'), loop);
    console.warn({
      get broken() {
        throw new Error('no');
      },
    });
  });
  expect(lines).toEqual([
    [true, 'log', 'styled text 5 <body>'],
    [true, 'error', expect.stringMatching(/^RangeError: bad \{ list: \[ 1, 'a' \], self: \{/)],
    [true, 'warn', '{ broken: [Getter] }'],
  ]);

  stop();
  expect(await session.run('console.log === original')).toBe(true);
});

test("an uncaught error and an unhandled rejection come with the user's file in their stack", async ({
  hub,
  session,
}) => {
  const errors: Error[] = [];
  const both = deferred();
  hub.on('pageerror', (_, error) => errors.push(error) === 2 && both.resolve());
  await session.run(
    browser(() => {
      setTimeout(() => {
        throw new RangeError('thrown');
      });
      void Promise.reject(new TypeError('rejected'));
    }),
  );

  await both.promise;
  expect(errors.map(String).sort()).toEqual(['RangeError: thrown', 'TypeError: rejected']);
  for (const error of errors) expect(error.stack).toContain(import.meta.filename);
});

test("the page's own scripts call exposed functions, also before the socket is open", async ({
  rig,
  hub,
}) => {
  const remove = hub.expose({ greet: server((name: string) => `${name}@${currentSession()?.id}`) });
  const url = await rig.site(
    `<script src="${hub.url}/j"></script><script>early = tabwire.call('greet', 'ada')</script>`,
  );
  const { session, page } = await rig.open(hub, url);
  const attempt = (name: string) => page.evaluate(`tabwire.call('${name}').catch((error) => error.code)`);

  expect(await page.evaluate('early')).toBe(`ada@${session.id}`);
  expect([await attempt('constructor'), await attempt('__proto__')]).toEqual(['NOT_FOUND', 'NOT_FOUND']);
  remove();
  expect(await attempt('greet')).toBe('NOT_FOUND');
  expect(() => hub.expose({ plain: (() => 1) as any })).toThrow(/"plain" cannot be exposed/);
  expect(rig.logs).toEqual([]);
});
