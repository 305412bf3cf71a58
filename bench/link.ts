import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** A network between a page and its server. */
export interface Link {
  /** Milliseconds. */
  roundTrip: number;
  /** In each direction. Default: no limit. */
  bitsPerSecond?: number;
}

/** Data arrives in pieces of at most this size, so the receiver can work on a message while the rest is on its way. */
const PIECE_SIZE = 1 << 14;

/** A TCP proxy to a local address that behaves like `link`. Resolves to its own address. */
export async function through(link: Link, url: string): Promise<string> {
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(new URL(url).port), host: '127.0.0.1', noDelay: true });
    forward(near, far, link);
    forward(far, near, link);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function forward(from: Socket, to: Socket, { roundTrip, bitsPerSecond = Infinity }: Link): void {
  let busyUntil = 0;
  let queue = Promise.resolve();
  const transmit = (bytes: number, deliver: () => void): void => {
    busyUntil = Math.max(busyUntil, performance.now()) + (bytes * 8 * 1000) / bitsPerSecond;
    const arrival = busyUntil + roundTrip / 2;
    queue = queue.then(async () => {
      if (arrival > performance.now()) await sleep(arrival - performance.now());
      deliver();
    });
  };

  from.on('data', (data: Buffer) => {
    for (let offset = 0; offset < data.length; offset += PIECE_SIZE) {
      const piece = data.subarray(offset, offset + PIECE_SIZE);
      transmit(piece.length, () => to.write(piece));
    }
  });
  from.on('close', () => transmit(0, () => to.destroy())).on('error', () => undefined);
}
