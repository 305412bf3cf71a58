import type { Report, TopicModule } from '../shared/page-module.js';
import type { Loader } from './loader.js';

/** Starts and stops the page's reports on the topics that the hub subscribes to. Page modules do the reporting. */
export class Topics {
  readonly #loader: Loader;
  readonly #report: (report: Report) => void;
  /** The topics of each module, by its hash. A module that failed to load has none. */
  readonly #modules = new Map<string, ReturnType<TopicModule>>();
  /** For each topic that is being reported, the function that stops it. */
  readonly #active = new Map<string, () => void>();

  constructor(loader: Loader, report: (report: Report) => void) {
    this.#loader = loader;
    this.#report = report;
  }

  /** Loads a module, unless that has been done. Returns a promise if it has to be imported first. */
  load(hash: string, source: string | null): Promise<void> | undefined {
    if (this.#modules.has(hash)) return undefined;
    this.#modules.set(hash, {});
    const install = (factory: unknown): unknown =>
      this.#modules.set(hash, (factory as TopicModule)(this.#report));
    return this.#loader.load(hash, source, install, () => undefined);
  }

  /** Reports exactly these topics from now on. Each comes with the hash of its module. */
  subscribe(topics: Record<string, string>): void {
    for (const [topic, stop] of this.#active) {
      if (Object.hasOwn(topics, topic)) continue;
      this.#active.delete(topic);
      stop();
    }
    for (const [topic, hash] of Object.entries(topics)) {
      const start = this.#modules.get(hash)?.[topic];
      if (start && !this.#active.has(topic)) this.#active.set(topic, start());
    }
  }
}
