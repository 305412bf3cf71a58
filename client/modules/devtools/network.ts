// Feeds the Network panel with the page's requests and WebSockets.

import { FairBuffer } from '../../../shared/fair-buffer.js';
import type { StopReporting } from '../../../shared/page-module.js';
import { readText } from '../inspect.js';
import { watchFetch } from '../wrappers/fetch.js';
import { stopAll } from '../wrappers/hooks.js';
import { absoluteUrl, type RequestListener, type RequestObserver } from '../wrappers/requests.js';
import { SocketWatcher, type SocketObserver } from '../wrappers/websocket.js';
import { watchXhr } from '../wrappers/xhr.js';
import { bodyOf, frameParams, headersOf, readFetchBody, readXhrBody, type Body } from './payloads.js';

/** chobitsu adds this to the addresses that it requests itself, such as those of style sheets. */
const CHOBITSU_MARK = '__chobitsu-hide__=true';
/** How many of the latest bodies are kept, and how many characters they may have in all. */
const MAX_BODIES = 1000;
const MAX_BODY_TEXT = 16_000_000;
/** How many events are kept for a DevTools that has yet to come. */
const MAX_EARLY_EVENTS = 10_000;

/** One DevTools. Until it has come, its events wait here. */
interface Viewer {
  send?: (message: string) => void;
  early: FairBuffer<string>;
  /** For each request that it has been told of and that has ended, by {@link keyOf}, how many records are due. */
  reported: Map<string, number>;
}

/** Sends the events of the protocol's Network domain, and keeps the bodies of responses for DevTools to ask for. */
export class Network {
  readonly #unrecorded: ReadonlySet<string>;
  readonly #bodies = new FairBuffer<{ requestId: string; body: string }>(MAX_BODIES, MAX_BODY_TEXT);
  readonly #sockets = new SocketWatcher((url) => this.#observeSocket(url));
  #viewer: Viewer | undefined;
  #stopWatching: StopReporting | undefined;
  #onEarlyEnd: (() => void) | undefined;

  /** `unrecorded` has the addresses that other page modules are fetching. */
  constructor(unrecorded: ReadonlySet<string>) {
    this.#unrecorded = unrecorded;
  }

  /** Starts watching for a DevTools that has yet to come. The result gives up on it. `onEnd` runs when the wait is over. */
  startEarly(onEnd: () => void): StopReporting {
    this.#onEarlyEnd = onEnd;
    const viewer = this.#viewer ?? this.#watch();
    return () => {
      onEnd();
      if (this.#viewer === viewer && !viewer.send) this.stop();
    };
  }

  /** Reports to a DevTools in place of any other, starting with the events that have waited for it. */
  start(send: (message: string) => void): void {
    this.#onEarlyEnd?.();
    const viewer = this.#viewer && !this.#viewer.send ? this.#viewer : this.#watch();
    viewer.send = send;
    for (const message of viewer.early.toArray()) send(message);
    viewer.early.shrinkTo(0);
  }

  stop(): void {
    this.#stopWatching?.();
    this.#stopWatching = this.#viewer = undefined;
    this.#bodies.shrinkTo(0);
  }

  /** Whether the request of a record has its row already. It must be asked once for each record. */
  hasReported(kind: string, url: string): boolean {
    const key = keyOf(kind, url);
    const reported = this.#viewer?.reported;
    const count = reported?.get(key) ?? 0;
    if (count > 1) reported?.set(key, count - 1);
    else reported?.delete(key);
    return count > 0;
  }

  /** Answers `Network.getResponseBody`. DevTools shows the error in place of the body. */
  responseBody(requestId: string): object {
    const kept = this.#bodies.toArray().find((each) => each.requestId === requestId);
    if (!kept) throw new Error('Inspect keeps only the latest bodies of fetch and XHR, up to 16 MB in all.');
    return { base64Encoded: false, body: kept.body };
  }

  #watch(): Viewer {
    const onRequest: RequestListener = (kind, method, address) => {
      const url = absoluteUrl(readText(address, 'url') ?? String(address));
      if (url.includes(CHOBITSU_MARK) || this.#unrecorded.has(url)) return undefined;
      return this.#observeRequest(kind, method, url);
    };
    this.#stopWatching ??= stopAll([
      watchFetch(onRequest),
      watchXhr(onRequest, { withPayload: true }),
      this.#sockets.start(),
    ]);
    return (this.#viewer = { early: new FairBuffer(MAX_EARLY_EVENTS, MAX_BODY_TEXT), reported: new Map() });
  }

  #observeRequest(kind: string, method: string, url: string): RequestObserver {
    const type = kind === 'xhr' ? 'XHR' : 'Fetch';
    const reported = this.#viewer?.reported;
    const { requestId, emit } = this.#newRow();
    const isWatching = (): boolean => this.#viewer !== undefined;
    let readBody = (): Promise<Body> => Promise.resolve(bodyOf(''));
    let contentLength = 0;

    const fail = (errorText: string): void =>
      emit('loadingFailed', { type, errorText, canceled: errorText === 'aborted' });
    const finish = ({ size, text: body }: Body): void => {
      if (isWatching() && body !== undefined && body.length <= MAX_BODY_TEXT)
        this.#bodies.add('body', { requestId, body }, body.length);
      emit('loadingFinished', { encodedDataLength: contentLength || size });
    };
    return {
      sent(headers, body) {
        const postData = typeof body === 'string' ? body : undefined;
        emit('requestWillBeSent', { type, request: { method, url, headers: headersOf(headers), postData } });
      },
      responded(response) {
        const isXhr = 'getAllResponseHeaders' in response;
        const headers = headersOf(isXhr ? response.getAllResponseHeaders() : response.headers);
        const { status, statusText } = response;
        emit('responseReceived', { type, response: { status, statusText, headers } });
        contentLength = Number(headers['content-length']);
        readBody = () =>
          isXhr ? readXhrBody(response).then(bodyOf) : readFetchBody(response, MAX_BODY_TEXT, isWatching);
      },
      ended(_, failure) {
        if (!isWatching()) return;
        const key = keyOf(kind, url);
        reported?.set(key, (reported.get(key) ?? 0) + 1);
        if (failure !== undefined) fail(failure);
        else readBody().then(finish, (error: unknown) => fail(readText(error, 'message') ?? 'failed'));
      },
    };
  }

  #observeSocket(url: string): SocketObserver {
    const { emit } = this.#newRow();
    // A binary message takes a while to read, and later events must not overtake it.
    let queue = Promise.resolve();
    const enqueue = (name: string, params: object | Promise<object>): void => {
      queue = Promise.all([params, queue]).then(([ready]) => emit(name, ready));
    };

    emit('webSocketCreated', { url });
    return {
      opened() {
        emit('webSocketWillSendHandshakeRequest', { request: { headers: {} } });
        const response = { status: 101, statusText: 'Switching Protocols' };
        emit('webSocketHandshakeResponseReceived', { response });
      },
      sent: (message) => enqueue('webSocketFrameSent', frameParams(message)),
      received: (message) => enqueue('webSocketFrameReceived', frameParams(message)),
      failed: () => enqueue('webSocketFrameError', { errorMessage: 'WebSocket error' }),
      closed: () => enqueue('webSocketClosed', {}),
    };
  }

  /** The id of a new row, and a function that sends its events. The id is random, since rows can outlast their page. */
  #newRow(): { requestId: string; emit: (name: string, params: object) => void } {
    const requestId = crypto.getRandomValues(new Uint32Array(2)).join('.');
    const emit = (name: string, params: object): void => {
      const timestamp = Date.now() / 1000;
      const message = JSON.stringify({
        method: `Network.${name}`,
        params: { requestId, timestamp, ...params },
      });
      if (this.#viewer?.send) this.#viewer.send(message);
      else this.#viewer?.early.add(name, message, message.length);
    };
    return { requestId, emit };
  }
}

/** What a request has in common with its record, whose address may be cut, or have the hub's token hidden. */
function keyOf(kind: string, url: string): string {
  return `${kind} ${url.replace(/[?,][^]*/, '').slice(0, 100)}`;
}
