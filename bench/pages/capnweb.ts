import { newWebSocketRpcSession } from 'capnweb';
import { makePageApi } from '../data.js';

newWebSocketRpcSession(`ws://${location.host}`, makePageApi());
