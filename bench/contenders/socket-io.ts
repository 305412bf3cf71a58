import { Server, type Socket } from 'socket.io';
import { servePage, type Caller, type Started } from './contender.js';

export async function start(): Promise<Started> {
  const { server, url } = await servePage('socket-io');
  const io = new Server(server, { transports: ['websocket'], maxHttpBufferSize: 1e8 });
  const connection = new Promise<Socket>((resolve) => io.once('connection', resolve));
  const caller = connection.then((socket): Caller => ({
    add: (a, b) => socket.emitWithAck('add', a, b) as Promise<never>,
    rows: (count) => socket.emitWithAck('rows', count) as Promise<never>,
    count: (items) => socket.emitWithAck('count', items) as Promise<never>,
    bytes: (length) => socket.emitWithAck('bytes', length) as Promise<never>,
  }));
  return { url, caller };
}
