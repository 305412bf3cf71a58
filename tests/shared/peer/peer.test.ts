import { afterEach, describe, expect, test, vi } from 'vitest';
import { ProtocolError } from '../../../shared/errors.js';
import { MessageBuilder } from '../../../shared/peer/message-builder.js';
import { Op, Type } from '../../../shared/protocol.js';
import { pair, turn } from './pair.js';

const never = () => new Promise(() => {});
afterEach(() => void vi.useRealTimers());

describe('calls', () => {
  test('go both ways, and answers may come in any order', async () => {
    const { server, page, until } = pair();
    page.functions.slow = async (n) => 1 + (await page.call('double', n));
    page.functions.quick = () => 'quick';
    server.functions.double = (n) => 2 * n;

    const order: unknown[] = [];
    const calls = [server.call('slow', 20), server.call('quick')];
    await until(Promise.all(calls.map((call) => call.then((result) => order.push(result)))));
    expect(order).toEqual(['quick', 41]);
    expect([server, page].map(({ peer }) => peer.outgoing.pending.size + peer.incoming.size)).toEqual([0, 0]);
  });

  test('reject with what the function threw, less the fields that cannot be sent', async () => {
    const { server, page, until } = pair();
    page.functions.fail = () => Promise.reject(Object.assign(new RangeError('No'), { n: 1, odd: Symbol() }));
    const error = await until(server.call('fail').catch((thrown) => thrown));
    expect(error).toBeInstanceOf(RangeError);
    expect([error.message, { ...error }]).toEqual(['No', { n: 1 }]);
    expect(page.thrown).toHaveLength(1);
  });

  test('send nothing and export nothing if an argument cannot be sent', async () => {
    const { server } = pair();
    await expect(server.call('any', () => {}, Symbol())).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE' });
    expect([server.outbox, server.peer.exports.size]).toEqual([[], 0]);
  });

  test('are refused while too many are in flight, or too much is unread', async () => {
    const { server, page, until } = pair({ calls: 1, bufferedBytes: 1000 });
    page.functions.one = () => 1;
    const first = server.call('one');
    await expect(server.call('one')).rejects.toThrow('limits.calls');
    await until(first);

    server.backlog = 1000;
    await expect(server.call('one')).rejects.toThrow('limits.bufferedBytes');
    server.backlog = 0;
    expect(await until(server.call('one'))).toBe(1);
  });

  test('keep their order behind one whose blob has to be read', async () => {
    const { server, page, until } = pair();
    const arrived: unknown[] = [];
    page.functions.take = (value) => void arrived.push(value);
    await until(Promise.all([server.call('take', new Blob(['abc'])), server.call('take', 'second')]));
    expect([await (arrived[0] as Blob).text(), arrived[1]]).toEqual(['abc', 'second']);
  });

  test('are all rejected by close, and so are later ones', async () => {
    const { server } = pair();
    const pending = server.call('any', () => {});
    server.peer.close('expired');
    for (const call of [pending, server.call('any')])
      await expect(call).rejects.toMatchObject({ code: 'SESSION_CLOSED', reason: 'expired' });
    expect([server.queuedTypes, server.peer.exports.size]).toEqual([[Type.Call], 0]);
  });
});

describe('a cancelled call', () => {
  test('does not start if its cancellation arrives in the same batch', async () => {
    const { server, page } = pair();
    page.functions.pay = vi.fn();
    const call = server.call('pay');
    server.peer.outgoing.cancel(server.peer.outgoing.pending.first!, new Error('Changed my mind'));
    server.passTo(page);
    await expect(call).rejects.toThrow('Changed my mind');
    expect(page.functions.pay).not.toHaveBeenCalled();
  });

  test('that has started in the page has its signal aborted', async () => {
    const { server, page } = pair();
    let signal!: AbortSignal;
    page.functions.wait = () => ((signal = page.peer.incoming.signal!), never());
    const call = server.call('wait');
    server.passTo(page);
    expect(signal.aborted).toBe(false);

    server.peer.outgoing.cancel(server.peer.outgoing.pending.first!, new Error('Too slow'));
    server.passTo(page);
    await expect(call).rejects.toThrow('Too slow');
    expect([signal.aborted, page.peer.incoming.size]).toEqual([true, 0]);
  });
});

describe('a promise among the arguments', () => {
  test('needs no round trip if it is the result of another call', async () => {
    const { server, page } = pair();
    page.functions.add = async (a, b) => a + b;
    const sum = server.call('add', server.call('add', server.call('add', 1, 2), 3), 4);
    server.passTo(page);
    await turn();
    page.passTo(server);
    expect(await sum).toBe(10);
    await turn();
    expect(server.outbox).toEqual([]);
  });

  test('is sent when it resolves, wherever it is nested', async () => {
    const { server, page, until } = pair();
    page.functions.echo = (value) => value;
    const later = turn().then(() => 'later');
    expect(await until(server.call('echo', { list: [later], map: new Map([[1, later]]) }))).toEqual({
      list: ['later'],
      map: new Map([[1, 'later']]),
    });
  });

  test('fails the call if it rejects, and the function never runs', async () => {
    const { server, page, until } = pair();
    page.functions.take = vi.fn();
    const error = new Error('No input');
    await expect(until(server.call('take', Promise.reject(error)))).rejects.toBe(error);
    server.passTo(page);
    expect(page.functions.take).not.toHaveBeenCalled();
    expect(page.peer.incoming.size).toBe(0);
  });

  test('stops being available once the caller has reported the answer as seen', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { server, page, until } = pair();
    page.functions.one = () => 1;
    await until(server.call('one'));
    vi.advanceTimersByTime(1000);
    expect(server.outbox.map(({ text }) => text)).toEqual([`[${Type.Seen},1]`]);

    server.passTo(page);
    page.receive([Type.Call, 2, 1, Op.Exposed, 0, ['one', ['$input', 0, 1]]]);
    expect([page.outbox, page.peer.incoming.size]).toEqual([[], 1]);
  });
});

describe('references', () => {
  test('a function that is sent twice is one function, and lives until both sends are released', async () => {
    const { server, page, until } = pair();
    const received: any[] = [];
    page.functions.keep = (fn) => void received.push(fn);
    const double = (n: number) => 2 * n;
    await until(Promise.all([server.call('keep', double), server.call('keep', double)]));
    expect(received[0]).toBe(received[1]);

    server.receive([Type.Release, 1, 1]);
    expect(await until(received[0](4))).toBe(8);
    server.receive([Type.Release, 1, 1]);
    await expect(until(received[0](4))).rejects.toMatchObject({ code: 'FORBIDDEN' });
  });

  test('a stream makes an item only when asked, and is finished when the reader stops', async () => {
    const { server, page, until } = pair();
    const events: unknown[] = [];
    page.functions.count = function* () {
      try {
        for (let n = 0; ; n++) yield (events.push(n), n);
      } finally {
        events.push('finally');
      }
    };
    const stream = await until(server.call('count'));
    expect(events).toEqual([]);
    expect(await until(stream.next())).toEqual({ done: false, value: 0 });
    await until(stream.return());
    expect([events, page.peer.exports.size, server.peer.imports.size]).toEqual([[0, 'finally'], 0, 0]);
  });

  test('a signal aborts at the far end with its reason, and when the peer closes', async () => {
    const { server, page, until } = pair();
    let copies: AbortSignal[] = [];
    page.functions.keep = (...signals) => void (copies = signals);
    const [first, second] = [new AbortController(), new AbortController()];
    await until(server.call('keep', first.signal, second.signal, AbortSignal.abort('early')));

    first.abort('late');
    server.passTo(page);
    expect(copies.map(({ reason }) => reason)).toEqual(['late', undefined, 'early']);
    page.peer.close('closed');
    expect(copies[1].reason).toMatchObject({ code: 'SESSION_CLOSED' });
  });
});

describe('code', () => {
  test('goes ahead of its message, and later messages wait while it loads', async () => {
    const { server, page, until } = pair();
    const events: string[] = [];
    page.receiveCode = () => turn().then(() => void events.push('loaded'));
    page.functions.run = () => void events.push('ran');

    const message = new MessageBuilder(server.peer);
    message.addCode({ kind: 'unpin', id: 1 }, 'code');
    message.addCommit(page, () => events.push('committed'));
    message.send();
    await until(server.call('run'));
    expect(events).toEqual(['committed', 'loaded', 'ran']);
  });

  test('is dropped with its exports and commits when the message is discarded', () => {
    const { server } = pair();
    const commit = vi.fn();
    const message = new MessageBuilder(server.peer);
    message.addCode({ kind: 'value', id: 1, value: () => {} }, 'code');
    message.addCommit(server, commit);
    expect(server.peer.exports.size).toBe(1);

    message.discard();
    message.send();
    expect([server.outbox, server.peer.exports.size, commit.mock.calls]).toEqual([[], 0, []]);
  });
});

test.for([
  ['something that is no list', { type: 0 }],
  ['an unknown type', [99]],
  ['an id that is no integer', [Type.Cancel, 0.5]],
  ['a call id of zero', [Type.Call, 0, 0, Op.Exposed, 0, []]],
  ['code', [Type.Code, { kind: 'unpin', id: 1 }]],
] as const)('a server takes %s as a protocol error', ([, message]) => {
  expect(() => pair().server.receive(message)).toThrow(ProtocolError);
});

test('a result that cannot be decoded fails only its own call', async () => {
  const { server } = pair();
  const [bad, good] = [server.call('any'), server.call('any')];
  server.receive([Type.Result, 1, ['$regexp', '(', '']], [Type.Result, 2, 'fine']);
  await expect(bad).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE' });
  expect(await good).toBe('fine');
});
