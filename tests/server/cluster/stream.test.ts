import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Status } from '../../../server/cluster/datagram.js';
import { Stream, cutIntoPieces, type Piece } from '../../../server/cluster/stream.js';

/** One end of a stream, with what it has sent and the other has yet to get. */
class End {
  readonly stream = new Stream(1);
  readonly sent: [Status, Piece?][] = [];
  readonly pushed: Buffer[] = [];
  readonly received: Buffer[] = [];

  push(size: number) {
    this.pushed.push(Buffer.alloc(size, this.pushed.length));
    this.stream.push(cutIntoPieces(this.pushed.at(-1)!));
    this.pump();
  }

  pump() {
    for (let piece; (piece = this.stream.next) && this.stream.hasRoom;)
      this.sent.push([this.stream.advance(), piece]);
    if (this.stream.statusIsDue) this.sent.push([this.stream.status()]);
  }

  beat() {
    this.stream.beat();
    this.sent.push([this.stream.status()]);
  }

  hear(other: End) {
    const datagram = other.sent.shift();
    const batch = datagram && this.stream.receive(...datagram);
    if (batch) this.received.push(batch);
    this.pump();
  }
}

test('whatever is lost, each batch arrives once and in order, and nothing stays buffered', () => {
  const step = fc.tuple(
    fc.constantFrom('push', 'hear', 'hear', 'hear', 'lose', 'beat'),
    fc.boolean(),
    fc.constantFrom(1, 100, 1 << 18, 900_000),
  );
  const property = fc.property(fc.array(step, { maxLength: 150, size: 'max' }), (steps) => {
    const [a, b] = [new End(), new End()];
    for (const [what, isFirst, size] of steps) {
      const [end, other] = isFirst ? [a, b] : [b, a];
      if (what === 'push') end.push(size);
      else if (what === 'hear') end.hear(other);
      else if (what === 'lose') end.sent.shift();
      else end.beat();
    }

    for (let beats = 0; beats < 3; beats++) {
      for (const end of [a, b]) end.beat();
      while (a.sent.length || b.sent.length) {
        a.hear(b);
        b.hear(a);
      }
    }
    for (const [end, other] of [
      [a, b],
      [b, a],
    ] as const) {
      expect(end.received.map((batch, index) => batch.equals(other.pushed[index]!))).toEqual(
        other.pushed.map(() => true),
      );
      expect(end.stream.backlog).toBe(0);
    }
  });
  fc.assert(property);
});

test('no more than a few megabytes are on their way to a node that does not answer', () => {
  const end = new End();
  end.push(20 << 20);
  for (let beats = 0; beats < 5; beats++) end.beat();
  expect(end.sent.reduce((sum, [, piece]) => sum + (piece?.data.length ?? 0), 0)).toBe(2 << 20);
});
