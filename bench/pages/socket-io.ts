import { io } from 'socket.io-client';
import { makePageApi } from '../data.js';

const api = makePageApi();
const socket = io({ transports: ['websocket'] });
socket.on('add', (a: number, b: number, answer: (sum: number) => void) => answer(api.add(a, b)));
socket.on('rows', (count: number, answer: (rows: unknown) => void) => answer(api.rows(count)));
socket.on('count', (items: unknown[], answer: (count: number) => void) => answer(api.count(items)));
socket.on('bytes', (length: number, answer: (bytes: unknown) => void) => answer(api.bytes(length)));
