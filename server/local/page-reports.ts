import { moduleHashes, scriptsOf, type PageTopic } from '../sessions/topics.js';
import type { LocalSession } from './local-session.js';

/** A frozen page never answers. One that is fetching a source map does so in less than this. */
const FLUSH_TIMEOUT = 5000;

/** Tells one session's page what to report, and when to send what it still holds. */
export class PageReports {
  readonly #session: LocalSession;
  /** The hashes of the topics' modules that the page has, or has been sent. */
  readonly #modules: Set<string>;
  /** For each `flush` that the page has not answered, the function that ends the wait. */
  readonly #flushes = new Map<number, () => void>();
  #lastFlush = 0;

  constructor(session: LocalSession, modules: string[]) {
    this.#session = session;
    this.#modules = new Set(modules);
  }

  /** Has the page report exactly these topics, and sends it the modules that it needs for them. */
  subscribe(topics: readonly PageTopic[]): void {
    const { transport, strict } = this.#session;
    for (const script of scriptsOf(topics)) {
      if (this.#modules.has(script.hash)) continue;
      this.#modules.add(script.hash);
      if (strict) transport.publish(script);
      transport.send(['module', script.hash, strict ? null : script.source]);
    }
    transport.send(['subscribe', moduleHashes(topics)]);
  }

  /** Resolves when everything that the page has recorded so far has arrived, or when it seems that it will not. */
  flush(): Promise<void> {
    if (!this.#session.connected || this.#session.nativeDialog) return Promise.resolve();
    const id = ++this.#lastFlush;
    this.#session.transport.send(['flush', id]);
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.flushed(id), FLUSH_TIMEOUT);
      this.#flushes.set(id, () => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  /** Ends the wait of every flush up to this one. */
  flushed(lastId: number): void {
    for (const [id, finish] of this.#flushes) {
      if (id > lastId) return;
      this.#flushes.delete(id);
      finish();
    }
  }
}
