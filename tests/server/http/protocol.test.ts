import { inspect } from 'node:util';
import { expect } from 'vitest';
import { server } from 'tabwire';
import { z } from 'zod';
import { Close, SESSION_CHANNEL, Op, Type } from '../../../shared/protocol.js';
import { RawTab, encodedError, hello } from '../../support/raw-tab.js';
import { rejection, test } from '../../support/rig.js';

// A client that is written by hand releases nothing.
test.beforeEach(({ rig }) => rig.leavesThingsInPage());

const frame = (...body: unknown[]) => JSON.stringify([1, 0, 0, -1, ...body]);
const NONSENSE: [string, string | Buffer][] = [
  ['bad JSON', '{"secret words'],
  ['null', 'null'],
  ['an empty text', ''],
  ['an unknown message', '{"type":"dance"}'],
  ['a stray binary frame', Buffer.of(1, 2, 3)],
];

test.for([
  ...NONSENSE,
  ['a hello without a tab', hello({ tab: null })],
  ['a hello with an odd resume', hello({ resume: ['x', 0.5] })],
] as const)('%s in place of a hello closes that socket', async ([, data], { rig, hub }) => {
  const tab = await RawTab.connect(hub.url);
  tab.ws.send(data);
  expect((await tab.closed)[0]).toBe(1002);
  expect(hub.sessions()).toEqual([]);
  expect(rig.logs).toEqual([expect.stringMatching(/broke the protocol: (bad JSON|malformed hello)\.$/)]);
});

test.for([
  ...NONSENSE,
  ['a frame out of sequence', '[2,0,0,-1]'],
  ['an acknowledgement of what was never sent', '[0,9,0,-1]'],
  ['an unknown type', frame(1, 0, [99])],
  ['a channel that was never opened', frame(7, 0, [Type.Seen, 0])],
  ['an unknown notice', frame(0, 0, ['dance'])],
  ['code for the server', frame(1, 0, [Type.Code, { kind: 'define', source: 'process.exit()' }])],
  ['a call id used twice', frame(1, 0, [0, 1, 0, 7, 0, []], 1, 0, [0, 1, 0, 7, 0, []])],
  ['a call id picked for its hash', frame(1, 0, [0, 2 ** 30, 0, 7, 0, []])],
  ['more bytes than a message may have', frame(1, 2 ** 40, [Type.Seen, 0])],
  ['too many messages for one frame', `[1,0,0,-1${',1,0,[5,0]'.repeat(200_000)}]`],
] as const)('%s ends that session and no other', async ([, data], { rig, hub }) => {
  const [tab, other] = [await RawTab.join(hub.url), await RawTab.join(hub.url)];
  const [session, bystander] = hub.sessions();
  const pending = rejection(session.run('1'));
  tab.ws.send(data);

  expect(await tab.closed).toEqual([Close.Ended, 'protocol']);
  expect(await pending).toMatchObject({ code: 'SESSION_CLOSED', reason: 'protocol' });
  expect((await Promise.all([bystander.run('1'), other.reply(1)]))[0]).toBe(1);
  expect(rig.logs).toEqual([expect.stringContaining('broke the protocol')]);
});

test('a bug of ours while a frame is handled is logged as ours, with its stack', async ({ rig, hub }) => {
  const tab = await RawTab.join(hub.url);
  const [session] = hub.sessions();
  (session as any).endpoint.peer.receive = () => (undefined as any).bug;
  tab.send([[Type.Seen, 0]]);
  await session.closed;
  expect(rig.logs).toEqual([expect.stringMatching(/A bug in tabwire.*TypeError[^]*transport\.ts/)]);
});

test('a frame in crumbs ends its session', async ({ hub }) => {
  const [text, bytes] = [await RawTab.join(hub.url), await RawTab.join(hub.url)];
  bytes.ws.send(frame(1, 1_000_000, [Type.Seen, 0]));
  for (let count = 0; count < 2000; count++) {
    text.ws.send('+ ');
    bytes.ws.send(Buffer.of(0));
  }
  for (const tab of [text, bytes]) expect(await tab.closed).toEqual([Close.Ended, 'protocol']);
});

test('silence after connecting closes that socket', async ({ rig }) => {
  const hub = await rig.hub({ limits: { handshakeTime: 1000 } });
  const silent = await RawTab.connect(hub.url);
  await silent.closed;
  expect(rig.logs).toEqual([expect.stringContaining('limits.handshakeTime')]);
});

test("claiming another's id, or answering its call, has no effect", async ({ hub }) => {
  const victim = await RawTab.join(hub.url);
  const [session] = hub.sessions();
  const result = session.run('1');
  const [, callId] = await victim.take(([type]) => type === Type.Call);

  const { id, tabId } = session;
  const thief = await RawTab.join(hub.url, { id, tab: tabId, resume: [id, 0] });
  thief.send([[Type.Result, callId, 'forged']]);
  await thief.settle();
  expect(thief.welcome.id).not.toBe(id);
  expect(hub.sessions()[1].tabId).not.toBe(tabId);
  expect(inspect(session, { showHidden: true }) + JSON.stringify(session)).not.toContain(
    victim.welcome.secret,
  );

  victim.send([[Type.Result, callId, 'own']]);
  expect(await result).toBe('own');
});

test('a resume that claims frames which were never sent ends only that session', async ({ hub }) => {
  const { welcome } = await RawTab.join(hub.url);
  await RawTab.join(hub.url);
  const [session, other] = hub.sessions();
  const liar = await RawTab.join(hub.url, { resume: [welcome.secret, 5] });
  expect(await liar.closed).toEqual([Close.Ended, 'protocol']);
  expect(session.connected).toBe(false);
  expect(hub.sessions()).toEqual([other]);
});

test('a tab reaches only the functions that it was given', async ({ hub }) => {
  const ran: string[] = [];
  hub.expose({ fail: server(() => Promise.reject(() => ran.push('thrown'))) });
  const [trusted, other] = [await RawTab.join(hub.url), await RawTab.join(hub.url)];
  hub.sessions()[0].send('0', () => ran.push('given'));
  const [, , , , code, [[, callback]]] = await trusted.reply(0);

  for (const name of ['constructor', '__proto__', 'toString', 0, null])
    expect((await other.call([name])).code).toBe('NOT_FOUND');
  await other.call(['fail']);
  for (let id = 0; id < 8; id++) {
    for (let op = -1; op <= 8; op++)
      if (op !== Op.Exposed) expect((await other.call([], op, id)).code).toBe('FORBIDDEN');
    expect((await other.call(['fail', ['$back', id]])).code).toBe('FORBIDDEN');
  }
  expect((await trusted.call([], Op.Apply, code)).code).toBe('FORBIDDEN');
  expect((await trusted.call(['constructor'], Op.Get, callback)).code).toBe('FORBIDDEN');
  expect(ran).toEqual([]);

  expect(await trusted.call([], Op.Apply, callback)).toEqual({ value: 1 });
  trusted.send([[Type.Release, callback, 1]]);
  expect((await trusted.call([], Op.Apply, callback)).code).toBe('FORBIDDEN');
});

test('a schema sees a promised argument as its value, before the function runs', async ({ hub }) => {
  hub.expose({ double: server((n) => n * 2, { args: [z.number()] }) });
  const tab = await RawTab.join(hub.url);
  const promised = (value: unknown) => {
    tab.send([tab.nextCall(['double', ['$input', 0, 0]]), [Type.Input, tab.lastCall, 0, value]]);
    return tab.answer(tab.lastCall);
  };
  expect(await promised(4)).toEqual({ value: 8 });
  expect((await promised('4')).code).toBe('INVALID_ARGUMENTS');
});

const FUNCTION = ['$handle', 1, 'f', true];

test('a then key in a result is never called', async ({ hub }) => {
  const tab = await RawTab.join(hub.url);
  const [session] = hub.sessions();
  const results = [
    { then: FUNCTION },
    { first: FUNCTION, then: ['$ref', 1] },
    { then: ['$copy', 0, FUNCTION] },
    encodedError('odd', { then: FUNCTION }),
    ['$copy', 0, { then: FUNCTION }],
  ];
  for (const value of results) {
    const [result] = await Promise.all([session.run('0'), tab.reply(value)]);
    expect(typeof (result as any).then).toBe('object');
  }
});

test('a then key that comes by way of a promised argument is never called', async ({ hub }) => {
  hub.expose({ kind: server(async (value: any) => typeof (await value).then) });
  const tab = await RawTab.join(hub.url);
  for (const value of [{ then: ['$input', 0, 0] }, encodedError('odd', { then: ['$input', 0, 0] })]) {
    tab.send([tab.nextCall(['kind', value]), [Type.Input, tab.lastCall, 0, FUNCTION]]);
    expect(await tab.answer(tab.lastCall)).toEqual({ value: 'object' });
  }
});

test.for([
  ['a huge length', ['$bytes', 'Uint8Array', 2 ** 40], 'NOT_SERIALIZABLE'],
  ['a global in place of a typed array', ['$bytes', 'Function', 0], 'NOT_SERIALIZABLE'],
  ['a forged callback id', ['$back', 1], 'FORBIDDEN'],
  ['a forged reference', ['$ref', 'length'], 'NOT_SERIALIZABLE'],
  ['a promise outside a call', ['$input', 0, 0], 'NOT_SERIALIZABLE'],
  ['an error of an unknown class', encodedError('', {}, 'constructor'), 'NOT_SERIALIZABLE'],
] as const)('a result with %s fails its own call', async ([, value, code], { hub }) => {
  const tab = await RawTab.join(hub.url);
  const [session] = hub.sessions();
  expect((await Promise.all([rejection(session.run('0')), tab.reply(value)]))[0].code).toBe(code);
  expect((await Promise.all([session.run('0'), tab.reply({ length: 2 ** 40 })]))[0]).toEqual({
    length: 2 ** 40,
  });
});

test('errors with fields that are named like methods can be caught, logged and sent back', async ({
  rig,
}) => {
  const hub = await rig.hub({ exposeErrors: true });
  hub.expose({ rethrow: server((error: unknown) => Promise.reject(error)) });
  const tab = await RawTab.join(hub.url);
  const [session] = hub.sessions();
  const names = [
    'toString',
    'valueOf',
    'constructor',
    '__proto__',
    'toJSON',
    'code',
    'cause',
    'errors',
    'hash',
  ];

  for (const kind of ['Error', 'DOMException', 'AggregateError', 'TabwireError', 'PublicError']) {
    for (const field of [null, FUNCTION, ['$ref', 1]]) {
      const error = encodedError('odd', Object.fromEntries(names.map((name) => [name, field])), kind);
      session.send('0');
      await tab.reply([error], false);
      expect((await tab.call(['rethrow', error])).message).toBe('odd');
    }
  }
  expect(rig.logs).toHaveLength(15 + 12);
});

test('escape codes in a title, a label, an error or a header are printed as harmless text', async ({
  rig,
  hub,
}) => {
  const evil = 'a\x1b]0;b\x07\x9b2J\r\u202e';
  const errors: Error[] = [];
  hub.on('pageerror', (_, error) => void errors.push(error));
  const tab = await RawTab.join(hub.url, { info: { url: evil, title: evil, label: evil, userAgent: evil } });
  const [session] = hub.sessions();

  tab.send([['pageerror', 0, evil, evil, `    at ${evil.replace('\r', '')} (x:1:1)`]], SESSION_CHANNEL);
  const [handle] = await Promise.all([session.run('0'), tab.reply(['$handle', 1, evil, false])]);
  session.send('0');
  await tab.reply(encodedError(evil, { [evil]: evil }), false);
  await rejection(RawTab.connect(hub.url, { headers: { origin: 'http://a\x9b2J' } }));
  await expect.poll(() => rig.logs).toHaveLength(2);

  for (const text of [inspect(session), inspect(handle), errors[0].stack, ...rig.logs]) {
    expect(text).toMatch(/\\x(1b|9b)/i);
    // eslint-disable-next-line no-control-regex -- They are the point.
    expect(text).not.toMatch(/[\x1b\x07\x9b\r\u202e]/);
  }
  tab.ws.terminate();
  await session.close();
});

test('a dialog does not pause the timeout of a call that has not started, as in a frozen tab', async ({
  rig,
}) => {
  const hub = await rig.hub({ timeout: 20 });
  const [frozen, awake] = [await RawTab.join(hub.url), await RawTab.join(hub.url)];
  for (const tab of [frozen, awake]) {
    tab.send([['waiting', true]], SESSION_CHANNEL);
    await tab.settle();
  }

  const [first, second] = hub.sessions();
  const started = second.run('0');
  const [, pingId] = await awake.take(([type, , , op]) => type === Type.Call && op === Op.Ping);
  awake.send([[Type.Result, pingId, null]]);
  expect((await rejection(first.run('0'))).code).toBe('TIMEOUT');
  await awake.reply('answered');
  expect(await started).toBe('answered');
});

test('a tab that claims to show a dialog stops only the default timeout, and only its own', async ({
  rig,
}) => {
  const hub = await rig.hub({ timeout: 20 });
  const liar = await RawTab.join(hub.url);
  await RawTab.join(hub.url);
  const [session, other] = hub.sessions();
  liar.send([['waiting', true]], SESSION_CHANNEL);
  await liar.settle();

  let settled = false;
  const held = rejection(session.run('0')).finally(() => (settled = true));
  expect((await rejection(other.run('0'))).code).toBe('TIMEOUT');
  expect((await rejection(session.with({ timeout: 60 }).run('0'))).code).toBe('TIMEOUT');
  expect(settled).toBe(false);
  liar.send([['waiting', false]], SESSION_CHANNEL);
  expect((await held).code).toBe('TIMEOUT');
});
