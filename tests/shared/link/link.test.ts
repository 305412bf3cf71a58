import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { sendPieces } from '../../../server/local/pieces.js';
import { DEFAULT_LIMITS } from '../../../server/util/defaults.js';
import { EmptyFrame } from '../../../shared/link/frame.js';
import { Link } from '../../../shared/link/link.js';

/** A link, with what it has posted, what it has delivered, and what is on its way from it. */
class End {
  readonly link: Link;
  readonly posted: unknown[] = [];
  readonly batches: unknown[][] = [];
  wire: (string | Uint8Array)[] = [];

  readonly #pieceSize: number;

  constructor(isPage: boolean, pieceSize = Infinity) {
    this.#pieceSize = pieceSize;
    this.link = new Link({
      limits: DEFAULT_LIMITS,
      inPage: isPage,
      scheduleFlush: () => {},
      deliver: (messages) =>
        void this.batches.push(
          messages.map(({ channel, message, bytes }) => [channel, message, [...(bytes ?? [])]]),
        ),
    });
  }

  get messages() {
    return this.batches.map((batch) => batch.map((item: any) => item[1]));
  }

  post(
    text: string,
    { channel = 1, bytes = new Uint8Array(), maxLateness = undefined as number | undefined } = {},
  ) {
    this.posted.push([channel, text, [...bytes]]);
    this.link.post(channel, { text: JSON.stringify(text), bytes, maxLateness });
  }

  /** What was on its way over the old socket is lost. Text passes through UTF-8, as on a real one. */
  attach(acked: number) {
    this.wire = [];
    const send = (data: string | Uint8Array) =>
      void this.wire.push(typeof data === 'string' ? Buffer.from(data).toString() : data);
    this.link.attach(
      { send: (data) => sendPieces(data, this.#pieceSize, { send }), bufferedAmount: 0 },
      acked,
      0,
    );
  }

  passTo(other: End, count = Infinity) {
    for (const data of this.wire.splice(0, count)) other.link.receive(data);
  }
}

function pair(pieceSize?: number) {
  const [hub, page] = [new End(false, pieceSize), new End(true)];
  const reconnect = () => {
    const [atHub, atPage] = [hub.link.received, page.link.received];
    hub.attach(atPage);
    page.attach(atHub);
  };
  const drain = () => {
    hub.link.flush();
    page.link.flush();
    while (hub.wire.length + page.wire.length) {
      hub.passTo(page);
      page.passTo(hub);
    }
  };
  reconnect();
  return { hub, page, reconnect, drain };
}

afterEach(() => void vi.useRealTimers());

const step = fc.record({
  action: fc.constantFrom(
    'post',
    'post',
    'post',
    'flush',
    'flush',
    'pass',
    'pass',
    'pass',
    'ping',
    'wait',
    'detach',
    'reconnect',
  ),
  atHub: fc.boolean(),
  count: fc.integer({ min: 1, max: 12 }),
  text: fc.string({ unit: fc.constantFrom('+', 'a', '😀', '\ud83d', '"', ']', 'é'), maxLength: 20 }),
  channel: fc.nat(3),
  bytes: fc.uint8Array({ maxLength: 20 }),
  maxLateness: fc.constantFrom(undefined, 0, 5, 15_000),
});

test('whatever the sockets do, each message arrives once and in order, and is then let go', () => {
  vi.useFakeTimers();
  const property = fc.property(
    fc.integer({ min: 3, max: 60 }),
    fc.array(step, { maxLength: 150, size: 'max' }),
    (pieceSize, steps) => {
      const { hub, page, reconnect, drain } = pair(pieceSize);
      for (const { action, atHub, count, text, ...details } of steps) {
        const [end, other] = atHub ? [hub, page] : [page, hub];
        if (action === 'post') end.post(text, details);
        else if (action === 'flush') end.link.flush();
        else if (action === 'pass') end.passTo(other, count);
        else if (action === 'ping') end.link.sendEmpty(EmptyFrame.Ping);
        else if (action === 'wait') vi.advanceTimersByTime(count ** 4);
        else if (action === 'detach') end.link.detach();
        else reconnect();
      }

      reconnect();
      drain();
      expect(page.batches.flat()).toEqual(hub.posted);
      expect(hub.batches.flat()).toEqual(page.posted);
      for (const { link } of [hub, page]) link.sendEmpty(EmptyFrame.Ping);
      drain();
      expect([hub.link.backlog, page.link.backlog]).toEqual([0, 0]);
    },
  );
  fc.assert(property, { seed: 7500, numRuns: 400 });
});

test('a prompt call is delivered with no round trip', () => {
  vi.useFakeTimers();
  const { hub, page } = pair();
  hub.post('call', { maxLateness: 100 });
  hub.link.flush();
  vi.advanceTimersByTime(99);
  hub.passTo(page);
  expect(page.messages).toEqual([['call']]);
});

test('a late call is delivered together with its withdrawal, though the page sleeps while it asks', () => {
  vi.useFakeTimers();
  const { hub, page, drain } = pair();
  hub.post('call', { maxLateness: 100 });
  hub.link.flush();
  vi.advanceTimersByTime(100);
  hub.passTo(page);
  page.passTo(hub);

  vi.advanceTimersByTime(60_000);
  hub.post('cancel');
  drain();
  expect(page.messages).toEqual([['call', 'cancel']]);
});

test('a late call gets through on a way that is always slow', () => {
  vi.useFakeTimers();
  const { hub, page } = pair();
  hub.post('call', { maxLateness: 100 });
  hub.link.flush();
  for (let trips = 0; trips < 4; trips++) {
    vi.advanceTimersByTime(3000);
    hub.passTo(page);
    page.passTo(hub);
  }
  expect(page.messages).toEqual([['call']]);
});

test('a few calls leave as one frame, and of many the first leave before the tick is over', () => {
  const { hub, page, drain } = pair();
  for (let count = 0; count < 200; count++) hub.post('a call of the usual length', { maxLateness: 15_000 });
  expect(hub.wire).toEqual([]);
  drain();
  expect(page.batches).toHaveLength(1);

  for (let count = 0; count < 5000; count++) hub.post('a call of the usual length', { maxLateness: 15_000 });
  expect(hub.wire.length).toBeGreaterThan(0);
  drain();
  expect(page.batches.flat()).toEqual(hub.posted);
  expect(page.batches.length).toBeLessThan(20);
});

test('nothing leaves early behind a call that may be aborted in this tick', () => {
  const { hub } = pair();
  hub.post('call', { maxLateness: 5 });
  for (let count = 0; count < 30; count++) hub.post('x'.repeat(100_000), { maxLateness: 15_000 });
  expect(hub.wire).toEqual([]);
});
