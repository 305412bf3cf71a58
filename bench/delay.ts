import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A TCP proxy to a local address that adds `roundTrip` milliseconds. Resolves to its own address. */
export async function delayed(url: string, roundTrip: number): Promise<string> {
  const forward = (from: Socket, to: Socket): void => {
    from.on('data', (data) => setTimeout(() => to.write(data), roundTrip / 2));
    from.on('close', () => setTimeout(() => to.destroy(), roundTrip / 2)).on('error', () => undefined);
  };
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(new URL(url).port), host: '127.0.0.1', noDelay: true });
    forward(near, far);
    forward(far, near);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
