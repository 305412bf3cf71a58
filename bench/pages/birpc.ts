import { createBirpc } from 'birpc';
import { makePageApi } from '../data.js';

const socket = new WebSocket(`ws://${location.host}`);
createBirpc(makePageApi(), {
  post: (text: string) => socket.send(text),
  on: (take) => socket.addEventListener('message', ({ data }) => take(data)),
  serialize: JSON.stringify,
  deserialize: JSON.parse,
});
