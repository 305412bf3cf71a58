import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { WebSocket, type ClientOptions } from 'ws';
import { AGENT_VERSION } from '../../server/generated/agent.js';
import { Assembler } from '../../shared/link/assembler.js';
import { EmptyFrame, unpack } from '../../shared/link/frame.js';
import { HUB_CHANNEL, Op, SUBPROTOCOL, Type, type Welcome } from '../../shared/protocol.js';

/** A hello as the agent would send it. */
export function hello(changes: object = {}): string {
  const info = { url: 'http://localhost/', title: '', userAgent: 'raw', visible: true, firstForPage: true };
  return JSON.stringify({ version: AGENT_VERSION, tab: randomUUID(), info, strict: false, ...changes });
}

/** The HTTP status with which a hub answers a request for a socket: 101 if it is admitted. */
export function knock(url: string, headers: Record<string, string> = {}, protocols: string[] = []) {
  return new Promise<number | undefined>((resolve, reject) => {
    const ws = new WebSocket(url, [SUBPROTOCOL, ...protocols], { headers });
    ws.on('error', reject);
    ws.on('open', () => {
      resolve(101);
      ws.close();
    });
    ws.on('unexpected-response', (request, response) => {
      resolve(response.statusCode);
      request.destroy();
    });
  });
}

/** A client that speaks the wire protocol by hand, and so can say what the agent never would. */
export class RawTab {
  readonly ws: WebSocket;
  /** Resolves to the close code and reason. */
  readonly closed: Promise<[number, string]>;
  welcome!: Welcome;
  /** What the hub has sent on its own channel, and nobody has taken. Values are in the codec's form. */
  readonly inbox: any[][] = [];
  /** The last frame that has arrived, and the last that was sent. */
  received = 0;
  sent = 0;
  lastCall = 0;
  /** How many answers have arrived. */
  seen = 0;
  /** The answer to a ping also acknowledges what has arrived. */
  answersPings = true;
  /** Sees each message on every channel, those of other processes too. */
  onMessage: (message: any[], channel: number) => void = () => {};

  #assembler = new Assembler();
  #wake = () => {};

  private constructor(ws: WebSocket) {
    this.ws = ws.on('error', () => {});
    this.closed = new Promise((resolve) => {
      ws.on('close', (code, reason) => {
        resolve([code, String(reason)]);
        this.#wake();
      });
    });
  }

  /** An open socket on which nothing has been said. */
  static async connect(hubUrl: string, options?: ClientOptions): Promise<RawTab> {
    const tab = new RawTab(new WebSocket(`${hubUrl}/ws`, SUBPROTOCOL, options));
    await once(tab.ws, 'open');
    return tab;
  }

  /** A socket with a session. It rejects with the close code if the hub gives it none. */
  static async join(hubUrl: string, changes?: object, options?: ClientOptions): Promise<RawTab> {
    const tab = await RawTab.connect(hubUrl, options);
    tab.ws.on('message', (data: Buffer, isBinary) => tab.#receive(isBinary ? data : String(data)));
    tab.ws.send(hello(changes));
    await tab.#until(() => tab.welcome);
    return tab;
  }

  /** Sends messages as one frame. A string is taken as JSON. */
  send(messages: unknown[], channel = HUB_CHANNEL): void {
    const body = messages.map(
      (item) => `,${channel},0,${typeof item === 'string' ? item : JSON.stringify(item)}`,
    );
    this.ws.send(`[${++this.sent},${this.received},${Date.now()},-1${body.join('')}]`);
  }

  /** The message for the next call. */
  nextCall(args: unknown, op: number = Op.Exposed, target = 0): unknown[] {
    return [Type.Call, ++this.lastCall, this.seen, op, target, args];
  }

  /** Calls the hub. It resolves to `{ value }`, or to the message and the fields of the error. */
  call(args: unknown, op?: number, target?: number): Promise<any> {
    this.send([this.nextCall(args, op, target)]);
    return this.answer(this.lastCall);
  }

  async answer(id: number): Promise<any> {
    const message = await this.take(
      ([type, of]) => (type === Type.Result || type === Type.Fail) && of === id,
    );
    return message[0] === Type.Result ? { value: message[2] } : { message: message[3][3], ...message[3][5] };
  }

  /** Answers the hub's next call with an encoded value, and resolves to that call. */
  async reply(value: unknown, ok = true): Promise<any[]> {
    const call = await this.take(([type]) => type === Type.Call);
    this.send([ok ? [Type.Result, call[1], value] : [Type.Fail, call[1], 0, value]]);
    return call;
  }

  /** Waits for a message, and takes it out of the inbox. */
  take(matches: (message: any[]) => boolean): Promise<any[]> {
    return this.#until(() => {
      const index = this.inbox.findIndex(matches);
      return index < 0 ? undefined : this.inbox.splice(index, 1)[0];
    });
  }

  /** Resolves once the hub has dealt with all that was sent. */
  async settle(): Promise<void> {
    await this.call([], Op.Run);
  }

  async #until<T>(find: () => T | undefined): Promise<T> {
    for (;;) {
      const found = find();
      if (found) return found;
      if (this.ws.readyState === WebSocket.CLOSED)
        throw new Error(`Closed: ${(await this.closed).join(' ')}`);
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  #receive(data: string | Buffer): void {
    this.#wake();
    if (!this.welcome) return void (this.welcome = JSON.parse(data as string));

    const frame = this.#assembler.add(data, Infinity);
    if (frame) this.#assembler = new Assembler();
    if (frame?.seq === EmptyFrame.Ping && this.answersPings) this.ws.send(`[0,${this.received},0,-1]`);
    if (!frame || frame.seq <= 0) return;

    this.received = frame.seq;
    for (const { channel, message } of unpack(frame) as { channel: number; message: any[] }[]) {
      this.onMessage(message, channel);
      if (channel !== HUB_CHANNEL) continue;
      if (message[0] === Type.Result || message[0] === Type.Fail) this.seen++;
      this.inbox.push(message);
    }
  }
}

/** An error in the codec's form. */
export function encodedError(message: string, fields: object = {}, kind = 'Error', stack = ''): unknown[] {
  return ['$error', kind, kind, message, stack, fields];
}
