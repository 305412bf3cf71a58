import { once } from 'node:events';
import { createServer, type OutgoingHttpHeaders, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, Page } from 'puppeteer';
import { test as base } from 'vitest';
import { createHub, type Hub, type HubOptions, type Session } from 'tabwire';
import { launchBrowser } from './browser.js';
import { expectNoLeaks, expectNothingOpen } from './leaks.js';
import { resetResources } from './resources.js';

/** Starts hubs, sites and tabs for one test. Afterwards it checks for leaks, and takes them down. */
export class Rig {
  /** What the hubs have logged. */
  readonly logs: string[] = [];
  readonly logger = {
    warn: (line: string) => this.logs.push(line),
    error: (line: string) => this.logs.push(line),
  };

  readonly #browser: () => Promise<Browser>;
  readonly #hubs: Hub[] = [];
  readonly #pages: Page[] = [];
  readonly #cleanups: (() => unknown)[] = [];
  #checksLeaks = true;

  constructor(browser: () => Promise<Browser>) {
    this.#browser = browser;
    resetResources();
  }

  /** A hub that is not listening yet. */
  createHub(options: HubOptions = {}): Hub {
    const hub = createHub({ logger: this.logger, ...options });
    this.#hubs.push(hub);
    return hub;
  }

  /** A hub on a free port. */
  async hub(options: HubOptions = {}): Promise<Hub & { url: string }> {
    const hub = this.createHub(options);
    await hub.listen({ port: 0 });
    return hub as Hub & { url: string };
  }

  /** A new tab, on a blank page unless there is a URL. */
  async page(url?: string): Promise<Page> {
    const page = await (await this.#browser()).newPage();
    this.#pages.push(page);
    if (url) await page.goto(url);
    return page;
  }

  /** Opens a tab, by default on the hub's own page, and waits until its session is ready. */
  async open(hub: Hub, url = hub.url!): Promise<{ page: Page; session: Session }> {
    const page = await this.page();
    const [session] = await Promise.all([nextSession(hub), page.goto(url)]);
    return { page, session };
  }

  /** Serves one page, or whatever a listener answers, from another origin. Resolves to its URL. */
  async site(content: string | Buffer | RequestListener, headers: OutgoingHttpHeaders = {}): Promise<string> {
    const server = createServer(
      typeof content === 'function'
        ? content
        : (_, response) =>
            response.writeHead(200, { 'content-type': 'text/html; charset=utf-8', ...headers }).end(content),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.after(() => server.close().closeAllConnections());
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  }

  /** Runs `cleanup` after the test, once the tabs and hubs are closed. */
  after(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  /** Skips the leak check, for a test that leaves a handler or a pending call in its page on purpose. */
  leavesThingsInPage(): void {
    this.#checksLeaks = false;
  }

  async close(passed: boolean): Promise<void> {
    try {
      const sessions = passed && this.#checksLeaks ? this.#hubs.flatMap((hub) => hub.sessions()) : [];
      for (const session of sessions) await expectNoLeaks(session, this.#pages);
    } finally {
      await Promise.all(this.#pages.filter((page) => !page.isClosed()).map((page) => page.close()));
      await Promise.all(this.#hubs.map((hub) => hub.close()));
      for (const cleanup of this.#cleanups.reverse()) await cleanup();
    }
    if (passed) await expectNothingOpen();
  }
}

/** The next session to arrive, once it is ready. Call it before whatever brings that session. */
export function nextSession(hub: Hub): Promise<Session> {
  return new Promise((resolve) => {
    const stop = hub.on('session', (session) => {
      stop();
      resolve(session.ready.then(() => session));
    });
  });
}

/** What a promise rejects with. It fails if the promise resolves. */
export function rejection(promise: Promise<unknown>): Promise<any> {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a rejection, but got ${String(value)}`)),
    (error) => error,
  );
}

/** A promise with its resolver. */
export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  const promise = new Promise<T>((done) => (resolve = done));
  return { promise, resolve };
}

/**
 * `test`, with fixtures: `rig`; `hub`, a listening hub; and `session` and `page`, one tab on that hub's page.
 * A file's browser starts when its first test opens a tab.
 */
export const test = base.extend<{
  getBrowser: () => Promise<Browser>;
  rig: Rig;
  hub: Hub & { url: string };
  tab: { page: Page; session: Session };
  session: Session;
  page: Page;
}>({
  getBrowser: [
    // eslint-disable-next-line no-empty-pattern -- Vitest reads the pattern.
    async ({}, use) => {
      let browser: Promise<Browser> | undefined;
      await use(() => (browser ??= launchBrowser()));
      await (await browser)?.close();
    },
    { scope: 'file' },
  ],
  rig: async ({ getBrowser, task }, use) => {
    const rig = new Rig(getBrowser);
    await use(rig);
    await rig.close(task.result?.state !== 'fail');
  },
  hub: async ({ rig }, use) => use(await rig.hub()),
  tab: async ({ rig, hub }, use) => use(await rig.open(hub)),
  session: ({ tab }, use) => use(tab.session),
  page: ({ tab }, use) => use(tab.page),
});
