import { inspect } from 'node:util';
import type { FastifyInstance, FastifyPluginAsync } from 'fastify';
import { TabwireError } from '../../shared/errors.js';
import { invalidOption } from '../util/checks.js';
import { ClusterNode } from '../cluster/node.js';
import type { CallOptions } from '../types/functions.js';
import { Admission } from '../http/admission.js';
import { Gateway } from '../local/gateway.js';
import { createApp, listen, type ListenOptions } from '../http/listen.js';
import { addRoutes } from '../http/routes.js';
import type { Hub } from './types.js';
import { Log } from '../util/log.js';
import { checkHubOptions, type HubOptions, type Settings } from './options.js';
import { Control } from '../http/control.js';
import { Broadcast } from '../sessions/broadcast.js';
import { DebugTab, inDebugSession } from '../sessions/debug-tab.js';
import { checkFilter } from '../sessions/filter.js';
import { Registry } from '../local/registry.js';
import type { BaseSession } from '../sessions/session.js';
import type { HubEvents, Session, SessionFilter } from '../types/sessions.js';

/** Makes a hub. It serves nothing until you call `listen`, or mount its `plugin`. */
export function createHub(options: HubOptions = {}): Hub {
  const settings = checkHubOptions(options);
  const secrets = [settings.token, settings.control?.secret].filter((secret) => secret !== undefined);
  const log = new Log(settings.logger, secrets);
  return new LocalHub(settings, new Registry(settings, log));
}

/** A thin front on the parts that do the work. */
class LocalHub extends Broadcast implements Hub {
  readonly #settings: Settings;
  readonly #registry: Registry;
  readonly #admission: Admission;
  readonly #gateway: Gateway;
  readonly #mark: DebugTab;
  readonly #control: Control | undefined;
  readonly #node: ClusterNode | undefined;
  #app: FastifyInstance | undefined;
  #url: string | undefined;
  #ending: Promise<unknown> | undefined;

  constructor(settings: Settings, registry: Registry) {
    const { directory } = registry;
    super(directory ?? registry);
    this.#settings = settings;
    this.#registry = registry;
    this.#admission = new Admission(settings, registry.log);
    this.#gateway = new Gateway(settings, registry);
    this.#mark = directory?.debugTab ?? new DebugTab();
    this.#control =
      directory && settings.control && new Control(directory, settings.control.secret, settings.limits);
    // Making the server is what checks a certificate.
    if (settings.https) this.#app = this.app;
    // Last, since nothing would close its connections if the constructor threw.
    this.#node = directory && settings.cluster && new ClusterNode(settings.cluster, directory);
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
    const url = (this.#url = await listen(this.app, options, scheme, this.#admission.isGuarded));
    await this.#registry.directory?.joining;
    return url;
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

  async findSessions(filter: SessionFilter = {}): Promise<Session[]> {
    const checked = checkFilter(filter);
    const { directory } = this.#registry;
    if (directory) await directory.refresh();
    return (directory ?? this.#registry).select([checked]).map(({ session }) => session);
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
    this.#mark.set(session);
    return this.#registry.spread();
  }

  get debugSession(): Session | undefined {
    return this.#markedSession()?.session;
  }

  inDebugSession<T>(fn: (session: Session) => T): Promise<Awaited<T> | undefined> {
    return inDebugSession(this.#markedSession(), fn, this.#registry.log);
  }

  expose(functions: unknown): () => void {
    return this.#registry.endpointSettings.callbacks.expose(functions);
  }

  on<E extends keyof HubEvents>(event: E, listener: HubEvents[E]): () => void {
    return this.#registry.events.on(event, listener);
  }

  [inspect.custom](): string {
    return `[Hub ${this.#url ? `at ${this.#url} ` : ''}with ${this.#registry.size} session(s)]`;
  }

  #markedSession(): BaseSession | undefined {
    return this.#mark.findIn(this.#registry.directory ?? this.#registry);
  }

  #mount(app: FastifyInstance): void {
    addRoutes(app, {
      settings: this.#settings,
      admission: this.#admission,
      gateway: this.#gateway,
      registry: this.#registry,
    });
    this.#control?.addRoute(app, this.#admission);
    app.addHook('preClose', () => this.#end());
  }

  async #end(): Promise<void> {
    this.#registry.waiters.close();
    // The gateway goes first: other processes are to hear that its sessions have ended.
    await (this.#ending ??= Promise.all([
      this.#gateway.close(),
      this.#control?.close(),
      this.#node?.close(),
    ]));
  }
}
