import { makePageApi, type PageApi } from '../data.js';

type Request = [id: number, method: keyof PageApi, a: number & unknown[], b: number];

const api = makePageApi();
const socket = new WebSocket(`ws://${location.host}`);
const answer = ([id, method, a, b]: Request): [number, unknown] => [id, api[method](a, b)];

socket.onmessage = ({ data }: MessageEvent<string>): void => {
  const message = JSON.parse(data) as Request | { batch: Request[] };
  if ('batch' in message) socket.send(JSON.stringify({ batch: message.batch.map(answer) }));
  else if (message[1] === 'bytes') socket.send(api.bytes(message[2]) as Uint8Array<ArrayBuffer>);
  else socket.send(JSON.stringify(answer(message)));
};
