import type { Browser, BrowserContext } from 'puppeteer';
import type { CallerCommands, ContenderName } from './caller-process.js';
import { through, type Link } from './link.js';
import { Worker } from './process.js';
import { compare, type Figures } from './report.js';
import type { WorkName } from './work.js';

/** Some contenders, each with its server in a process and its page in a window of the one browser. */
export class Stage implements AsyncDisposable {
  readonly workers = new Map<string, Worker<CallerCommands>>();
  readonly #browser: Browser;
  readonly #contexts: BrowserContext[] = [];

  constructor(browser: Browser) {
    this.#browser = browser;
  }

  /** Starts a contender's server. Resolves to the address of its page, if it has one. */
  start(
    name: ContenderName,
    label: string = name,
    setting = this.#browser.wsEndpoint(),
  ): Promise<string | undefined> {
    const worker = new Worker<CallerCommands>('caller-process.js');
    this.workers.set(label, worker);
    return worker.ask('start', name, setting);
  }

  async open(url: string): Promise<void> {
    const context = await this.#browser.createBrowserContext();
    this.#contexts.push(context);
    await (await context.newPage()).goto(url);
  }

  /** Starts contenders and opens their pages, on loopback unless there is a `link`. */
  async add(names: ContenderName[], link?: Link): Promise<void> {
    for (const name of names) {
      const url = await this.start(name, name === 'tabwire, remote' ? 'tabwire' : name);
      if (url) await this.open(link ? await through(link, url) : url);
    }
  }

  compare(work: WorkName, size: number, rounds: number): Promise<Figures> {
    // Calls that come one at a time leave little garbage.
    const pause = ['single', 'singleWithArray', 'inline'].includes(work) ? 0 : undefined;
    return compare(this.workers, rounds, (worker) => worker.ask('sample', work, size), pause);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const worker of this.workers.values()) await worker.stop();
    for (const context of this.#contexts) await context.close();
  }
}
