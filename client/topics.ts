import type { CloseReason } from '../shared/errors.js';
import { PRELOAD_PROPERTY } from '../shared/page-module.js';
import type { Preload, Reporter, TopicContext, TopicModule } from '../shared/page-module.js';
import type { Loader } from './loader.js';
import type { PageSession } from './session.js';

/**
 * Loads the page modules that report on topics, and tells them what the hub subscribes to. This outlives a session,
 * since it starts before the first one.
 */
export class Topics {
  /** The addresses that page modules keep out of the records. */
  readonly unrecorded = new Set<string>();

  readonly #context: TopicContext;
  /** By the hash of their module. */
  readonly #reporters = new Map<string, Reporter>();
  /** The modules that each session has tried to load. */
  readonly #attempts = new WeakMap<Loader, Set<string>>();

  constructor(context: Omit<TopicContext, 'unrecorded'>) {
    this.#context = { ...context, unrecorded: this.unrecorded };
  }

  /** The hashes of the modules that have been loaded. */
  get modules(): string[] {
    return [...this.#reporters.keys()];
  }

  /** Starts the topics that the hub has served along with the agent, if any. */
  preload(tag: HTMLScriptElement & { [PRELOAD_PROPERTY]?: Preload | undefined }): void {
    const preload = tag[PRELOAD_PROPERTY];
    if (!preload) return;
    tag[PRELOAD_PROPERTY] = undefined;
    for (const [hash, factory] of Object.entries(preload.modules)) this.#install(hash, factory);
    this.subscribe(preload.topics);
  }

  /** Loads a module, unless that has been tried. Returns a promise if it has to be imported first. */
  load(loader: Loader, hash: string, source: string | null): Promise<void> | undefined {
    const attempts = this.#attempts.get(loader) ?? new Set();
    if (attempts.has(hash)) return undefined;
    this.#attempts.set(loader, attempts.add(hash));
    return loader.load(
      hash,
      source,
      (factory) => this.#install(hash, factory as TopicModule | undefined),
      this.#onError.bind(this),
    );
  }

  /** Reports exactly these topics from now on, each of which comes with the hash of its module. */
  subscribe(topics: Record<string, string>, subscriber?: PageSession): void {
    for (const [hash, reporter] of this.#reporters) {
      const names = Object.keys(topics).filter((topic) => topics[topic] === hash);
      reporter.subscribe(names, subscriber);
    }
  }

  /** See {@link Reporter.detach}. */
  detach(reason: CloseReason): void {
    for (const reporter of this.#reporters.values()) reporter.detach(reason);
  }

  /** See {@link Reporter.sendQueued}. */
  sendQueued(isUnloading?: boolean): void {
    for (const reporter of this.#reporters.values()) reporter.sendQueued(isUnloading);
  }

  /** Answers the hub's `flush` once all that there is to report now has been sent. */
  async flush(id: number, session: PageSession): Promise<void> {
    for (const reporter of this.#reporters.values()) await reporter.flush();
    session.send(['flushed', id]);
  }

  /** There is no factory if the session ended while that was being imported. */
  #install(hash: string, factory: TopicModule | undefined): void {
    // Two instances would each wrap the console.
    if (!factory || this.#reporters.has(hash)) return;
    try {
      this.#reporters.set(hash, factory(this.#context));
    } catch (error) {
      this.#onError(error);
    }
  }

  /** The session goes on without the reports of a module that fails. */
  #onError(error: unknown): void {
    this.#context.report('the agent cannot record', error);
  }
}
