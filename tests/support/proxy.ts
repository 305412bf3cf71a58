import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import type { Rig } from './rig.js';

/** `up` is from the page to the hub. */
export type Direction = 'up' | 'down';

/** One connection through a {@link TcpProxy}. */
export class Pipe {
  /** The start of the first request, such as `GET /ws HTTP/1.1`. A WebSocket never shares its connection. */
  request = '';
  /** Whether the bytes of each direction are kept back. */
  readonly stalled = { up: false, down: false };
  /** How many more bytes pass in each direction before the connection is cut, wherever in a frame that is. */
  readonly allowance = { up: Infinity, down: Infinity };
  readonly passed = { up: 0, down: 0 };
  readonly page: Socket;
  readonly hub: Socket;

  constructor(page: Socket, hub: Socket) {
    this.page = page;
    this.hub = hub;
  }

  get isWebSocket(): boolean {
    return /^GET \S*\/ws /.test(this.request);
  }

  /** Stops forwarding and closes nothing. Even that one side has closed is kept from the other. */
  stall(...directions: Direction[]): void {
    for (const direction of directions.length ? directions : (['up', 'down'] as const)) {
      this.stalled[direction] = true;
      this.source(direction).pause();
    }
  }

  flow(): void {
    this.stalled.up = this.stalled.down = false;
    this.page.resume();
    this.hub.resume();
  }

  cut(): void {
    this.page.destroy();
    this.hub.destroy();
  }

  source(direction: Direction): Socket {
    return direction === 'up' ? this.page : this.hub;
  }
}

/** A real TCP proxy on loopback that can cut, stall and go half-open. */
export class TcpProxy {
  url = '';
  /** The port that it forwards to. */
  target: number;
  /** While true, new connections are closed at once. */
  refusing = false;
  /** How many connections have run out of their allowance. */
  cuts = 0;
  /** Sees each request line that the page sends, before it is forwarded. */
  onRequest: (pipe: Pipe) => void = () => {};
  readonly pipes = new Set<Pipe>();

  constructor(target: number) {
    this.target = target;
  }

  /** The open WebSockets, oldest first. */
  get sockets(): Pipe[] {
    return [...this.pipes].filter((pipe) => pipe.isWebSocket);
  }

  cut(): void {
    for (const pipe of this.pipes) pipe.cut();
  }

  /** Cuts every connection and refuses new ones, until the returned function runs. */
  goDown(): () => void {
    this.refusing = true;
    this.cut();
    return () => void (this.refusing = false);
  }

  accept(page: Socket): void {
    if (this.refusing) return void page.destroy();

    const pipe = new Pipe(page.setNoDelay(), connect(this.target, '127.0.0.1').setNoDelay());
    this.pipes.add(pipe);
    this.#forward(pipe, 'up', pipe.hub);
    this.#forward(pipe, 'down', pipe.page);
  }

  #forward(pipe: Pipe, direction: Direction, sink: Socket): void {
    const source = pipe.source(direction);
    source.on('error', () => {});
    source.on('close', () => {
      if (!pipe.stalled[direction]) sink.destroySoon();
      if (pipe.page.destroyed && pipe.hub.destroyed) this.pipes.delete(pipe);
    });

    source.on('data', (chunk: Buffer) => {
      if (direction === 'up' && !pipe.isWebSocket && /^(GET|HEAD) /.test(chunk.toString('latin1', 0, 5))) {
        pipe.request = chunk.toString('latin1').split('\r\n', 1)[0];
        this.onRequest(pipe);
      }
      if (pipe.stalled[direction]) return source.unshift(chunk);

      const part = chunk.subarray(0, Math.min(chunk.length, pipe.allowance[direction]));
      pipe.allowance[direction] -= part.length;
      pipe.passed[direction] += part.length;
      if (part.length === chunk.length) return void sink.write(chunk);

      this.cuts++;
      pipe.stall();
      sink.write(part, () => pipe.cut());
    });
  }
}

/** Starts a proxy in front of a server that the test has started. */
export async function startProxy(rig: Pick<Rig, 'after'>, url: string): Promise<TcpProxy> {
  const proxy = new TcpProxy(Number(new URL(url).port));
  const server = createServer((socket) => proxy.accept(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  rig.after(() => {
    server.close();
    proxy.cut();
  });
  return proxy;
}
