import { inspect } from 'node:util';
import type { FastifyInstance, FastifyPluginAsync } from 'fastify';
import { TabwireError } from '../shared/errors.js';
import { invalidOption } from './checks.js';
import { assertSession } from './functions/scope.js';
import type { CallOptions } from './functions/types.js';
import { Admission } from './http/admission.js';
import { Gateway } from './http/gateway.js';
import { createApp, listen, type ListenOptions } from './http/listen.js';
import { addRoutes } from './http/routes.js';
import type { Hub } from './hub-types.js';
import { Log } from './log.js';
import { checkHubOptions, type HubOptions, type Settings } from './options.js';
import { Broadcast } from './sessions/broadcast.js';
import { inDebugSession } from './sessions/debug.js';
import { checkFilter } from './sessions/filter.js';
import type { LocalSession } from './sessions/local-session.js';
import { Registry } from './sessions/registry.js';
import type { HubEvents, Session, SessionFilter } from './sessions/types.js';

/** Makes a hub. It serves nothing until you call `listen`, or mount its `plugin`. */
export function createHub(options: HubOptions = {}): Hub {
  const settings = checkHubOptions(options);
  const log = new Log(settings.logger, settings.token === undefined ? [] : [settings.token]);
  return new LocalHub(settings, new Registry(settings, log));
}

/** A thin front on the parts that do the work. */
class LocalHub extends Broadcast implements Hub {
  readonly #settings: Settings;
  readonly #registry: Registry;
  readonly #admission: Admission;
  readonly #gateway: Gateway;
  #app: FastifyInstance | undefined;
  #url: string | undefined;
  #debugTabId: string | undefined;
  #ending: Promise<void> | undefined;

  constructor(settings: Settings, registry: Registry) {
    super(registry);
    this.#settings = settings;
    this.#registry = registry;
    this.#admission = new Admission(settings, registry.log);
    this.#gateway = new Gateway(settings, registry);
    // Making the server is what checks a certificate.
    if (settings.https) this.#app = this.app;
  }

  get url(): string | undefined {
    return this.#url;
  }

  get app(): FastifyInstance {
    if (!this.#app) this.#mount((this.#app = createApp(this.#settings)));
    return this.#app;
  }

  readonly plugin: FastifyPluginAsync = (app) => {
    if (!this.#admission.isGuarded) {
      const message = 'A mounted hub is as open as the app around it. Give createHub() a token or authorize.';
      return Promise.reject(invalidOption(message));
    }
    this.#mount(app);
    return Promise.resolve();
  };

  async listen(options: ListenOptions = {}): Promise<string> {
    if (this.#ending)
      throw new TabwireError('LISTEN_FAILED', 'This hub is closed. Make another with createHub().');
    if (this.#url) throw new TabwireError('LISTEN_FAILED', `This hub is listening already, at ${this.#url}.`);
    const scheme = this.#settings.https ? 'https' : 'http';
    return (this.#url = await listen(this.app, options, scheme, this.#admission.isGuarded));
  }

  restart(): Promise<void> {
    this.#registry.endAll('restart');
    return Promise.resolve();
  }

  async close(): Promise<void> {
    await this.#end();
    await this.#app?.close();
  }

  sessions(): Session[] {
    return this.#registry.select([]).map(({ session }) => session);
  }

  findSessions(filter: SessionFilter = {}): Promise<Session[]> {
    return new Promise((resolve) => {
      resolve(this.#registry.select([checkFilter(filter)]).map(({ session }) => session));
    });
  }

  async findSession(id: string): Promise<Session | undefined> {
    return (await this.findSessions({ id }))[0];
  }

  waitForSession(filter: SessionFilter = {}, options: CallOptions = {}): Promise<Session> {
    return this.#registry.waiters.wait(filter, options);
  }

  addToBoot(fn: unknown, ...args: unknown[]): () => void {
    return this.#registry.boot.add(fn, args);
  }

  removeFromBoot(fn: unknown): void {
    this.#registry.boot.remove(fn);
  }

  setDebugSession(session: Session | undefined): Promise<void> {
    if (session !== undefined) assertSession(session, 'setDebugSession');
    this.#debugTabId = session?.tabId;
    return Promise.resolve();
  }

  get debugSession(): Session | undefined {
    return this.#markedSession()?.session;
  }

  inDebugSession<T>(fn: (session: Session) => T): Promise<Awaited<T> | undefined> {
    return inDebugSession(this.#markedSession(), fn, this.#registry.log);
  }

  expose(functions: unknown): () => void {
    return this.#registry.driverSettings.callbacks.expose(functions);
  }

  on<E extends keyof HubEvents>(event: E, listener: HubEvents[E]): () => void {
    return this.#registry.events.on(event, listener);
  }

  [inspect.custom](): string {
    return `[Hub ${this.#url ? `at ${this.#url} ` : ''}with ${this.#registry.size} session(s)]`;
  }

  #markedSession(): LocalSession | undefined {
    return this.#debugTabId === undefined ? undefined : this.#registry.newestOfTab(this.#debugTabId);
  }

  #mount(app: FastifyInstance): void {
    addRoutes(app, {
      settings: this.#settings,
      admission: this.#admission,
      gateway: this.#gateway,
      registry: this.#registry,
    });
    app.addHook('preClose', () => this.#end());
  }

  #end(): Promise<void> {
    this.#registry.waiters.close();
    return (this.#ending ??= this.#gateway.close());
  }
}
