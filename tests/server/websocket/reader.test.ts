import fc from 'fast-check';
import * as ws from 'ws';
import { expect, test } from 'vitest';
import { Reader } from '../../../server/websocket/reader.js';
import { clientFrame } from './frames.js';

/** What a reader finds in these chunks. Each lies at an odd place in its memory, as one from a socket may. */
function read(chunks: Uint8Array[], { maxMessage = 1 << 23, expectedBytes = 0 } = {}) {
  const found: any[] = [];
  const reader = new Reader({
    maxMessage,
    expectedBytes,
    message: (data) => found.push(data),
    control: (opcode, payload) => found.push({ opcode, payload: Buffer.from(payload) }),
    violation: (code) => found.push({ code }),
  });
  chunks.forEach((chunk, index) =>
    reader.read(Buffer.concat([Buffer.alloc(index % 4), chunk]).subarray(index % 4)),
  );
  return found;
}

function cut(bytes: Buffer, sizes: number[]): Buffer[] {
  const parts = sizes.map((size) => {
    const part = bytes.subarray(0, size);
    bytes = bytes.subarray(size);
    return part;
  });
  return [...parts, bytes];
}

const sizes = fc.array(fc.oneof(fc.nat(9), fc.nat(700), fc.nat(70_000)), { maxLength: 25, size: 'max' });
const length = fc.oneof(fc.nat(600), fc.constantFrom(125, 126, 127, 255, 256, 65_535, 65_536, 200_001));
const message = fc.record({
  data: fc.oneof(
    fc.tuple(length, fc.uint8Array({ minLength: 1 })).map(([count, fill]) => Buffer.alloc(count, fill)),
    fc
      .tuple(length, fc.constantFrom('', 'é', '😀', '\ufeff'), fc.nat(5))
      .map(([before, odd, after]) => 'a'.repeat(before) + odd + 'z'.repeat(after)),
  ),
  fragments: fc.oneof(fc.constant([]), sizes),
  mask: fc.uint8Array({ minLength: 4, maxLength: 4 }),
  ping: fc.option(fc.uint8Array({ maxLength: 125 })),
});

test('messages arrive whole, however they are fragmented, masked, interrupted and cut into chunks', () => {
  const property = fc.property(
    fc.array(message, { maxLength: 4 }),
    sizes,
    length,
    (messages, chunks, expectedBytes) => {
      const expected: unknown[] = [];
      const frames = messages.flatMap(({ data, fragments, mask, ping }) => {
        const own = cut(Buffer.from(data), fragments).map((part, index) =>
          clientFrame(part, {
            opcode: index ? 0 : typeof data === 'string' ? 1 : 2,
            fin: index === fragments.length,
            mask,
          }),
        );
        if (ping) expected.push({ opcode: 9, payload: Buffer.from(ping) });
        expected.push(data);
        return ping ? own.toSpliced(-1, 0, clientFrame(ping, { opcode: 9, mask })) : own;
      });
      const comparable = (item: unknown) => (Buffer.isBuffer(item) ? [item.toString('hex')] : item);
      const found = read(cut(Buffer.concat(frames), chunks), { expectedBytes });
      expect(found.map(comparable)).toEqual(expected.map(comparable));
    },
  );
  fc.assert(property, { seed: 7500, numRuns: 500 });
});

test('in damaged frames it finds what ws finds, and refuses what ws refuses', () => {
  const frame = fc
    .tuple(fc.string({ unit: 'grapheme', maxLength: 40 }), fc.constantFrom(0, 1, 1, 2, 9, 10), fc.nat(3))
    .map(([text, opcode, fin]) => clientFrame(text, { opcode, fin: fin > 0 }));
  let refused = 0;
  let delivered = 0;

  const property = fc.property(
    fc.array(frame, { minLength: 1, maxLength: 5 }),
    fc.nat(40),
    fc.nat(8),
    (frames, at, bit) => {
      // Both get enough to finish a damaged header.
      const bytes = Buffer.concat([...frames, clientFrame('x'.repeat(20))]);
      bytes[at % (bytes.length - 26)]! ^= 1 << bit;

      const theirs: unknown[] = [];
      const receiver = new (ws as any).Receiver({ isServer: true, maxPayload: 1000 });
      receiver.on('message', (data: Buffer, isBinary: boolean) =>
        theirs.push(isBinary ? data : String(data)),
      );
      receiver.on('ping', (payload: Buffer) => theirs.push({ opcode: 9, payload }));
      receiver.on('pong', (payload: Buffer) => theirs.push({ opcode: 10, payload }));
      receiver.on('error', () => {}).write(Buffer.from(bytes));

      const ours = read([bytes], { maxMessage: 1000 });
      // What a close frame says is the socket's business.
      fc.pre(!ours.some((item) => item.opcode === 8));
      if (receiver.errored) theirs.push({ code: expect.any(Number) });
      expect(ours).toEqual(theirs);
      refused += receiver.errored ? 1 : 0;
      delivered += ours.filter((item) => typeof item === 'string').length;
    },
  );
  fc.assert(property, { seed: 7500, numRuns: 5000 });
  expect(Math.min(refused, delivered)).toBeGreaterThan(1000);
});

test.for([
  ['in one frame', [clientFrame('x'.repeat(101)).subarray(0, 6)]],
  ['in fragments', [clientFrame('x'.repeat(60), { fin: false }), clientFrame('x'.repeat(41), { opcode: 0 })]],
  ['of the largest length', [Buffer.of(0x82, ...Array(13).fill(0xff))]],
] as const)(
  'a message over the limit %s is refused at its header, and nothing after it is read',
  ([, chunks]) => {
    const fits = 'x'.repeat(100);
    expect(read([clientFrame(fits), ...chunks, clientFrame('more')], { maxMessage: 100 })).toEqual([
      fits,
      { code: 1009 },
    ]);
  },
);

test.for([1 << 22, 0, 1 << 23])(
  'bytes end up in a buffer of just their size, with %i announced',
  (expectedBytes) => {
    const pieces = cut(Buffer.alloc(1 << 22, 'abc'), Array(32).fill(131_000));
    const frames = pieces.map((piece, index) =>
      clientFrame(piece, { opcode: index ? 0 : 2, fin: index === 32 }),
    );
    const [bytes] = read(frames, { expectedBytes });
    expect([bytes.length, bytes.buffer.byteLength]).toEqual([1 << 22, 1 << 22]);
  },
);

test('a size that is only claimed takes no memory', () => {
  const header = Buffer.of(0x82, 0xff, 0, 0, 0, 0, 0x10, 0, 0, 0, 0, 0, 0, 0);
  const before = process.memoryUsage().arrayBuffers;
  read([header, Buffer.alloc(1000)], { maxMessage: 1 << 30, expectedBytes: 1 << 28 });
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1 << 20);
});
