import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

const NO_AUTHENTICATION = Buffer.from([5, 0]);
const CONNECTED = Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);
const HOST_UNREACHABLE = Buffer.from([5, 4, 0, 1, 0, 0, 0, 0, 0, 0]);
const DOMAIN_NAME = 3;

/** A SOCKS5 proxy that leads names under `.test` to this machine and refuses all others. WebKit has no flag for that. */
export async function startSocksProxy() {
  const server = createServer((client) => {
    client.on('error', () => {});
    client.once('data', () => {
      client.write(NO_AUTHENTICATION);
      client.once('data', (request: Buffer) => relay(client, request));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { address: `127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => void server.close() };
}

function relay(client: Socket, request: Buffer): void {
  const name = request[3] === DOMAIN_NAME ? request.subarray(5, -2).toString() : '';
  if (!name.endsWith('.test')) return void client.end(HOST_UNREACHABLE);

  const target = connect(request.readUInt16BE(request.length - 2), '127.0.0.1', () => {
    client.write(CONNECTED);
    client.pipe(target).pipe(client);
  });
  target.on('error', () => client.destroy());
  client.on('close', () => target.destroy());
}
