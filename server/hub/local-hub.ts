import { inspect } from 'node:util';
import type { FastifyInstance, FastifyPluginAsync } from 'fastify';
import { TabwireError } from '../../shared/errors.js';
import { ClusterNode } from '../cluster/node.js';
import { Admission } from '../http/admission.js';
import { Control } from '../http/control.js';
import { createApp, listen, type ListenOptions } from '../http/listen.js';
import { RequestTracker } from '../http/request-tracker.js';
import { addRoutes } from '../http/routes.js';
import { Gateway } from '../local/gateway.js';
import { Registry } from '../local/registry.js';
import { Callbacks } from '../rpc/callbacks.js';
import { Directory } from '../sessions/directory.js';
import type { HubOptions, Settings } from '../types/options.js';
import { invalidOption } from '../util/checks.js';
import { Log } from '../util/log.js';
import { BaseHub } from './base-hub.js';
import { checkHubOptions } from './options.js';
import type { Hub } from './types.js';

/** Makes a hub. It serves nothing until you call `listen`, or mount its `plugin`. */
export function createHub(options: HubOptions = {}): Hub {
  const settings = checkHubOptions(options);
  const { token, control, logger, limits, timeout, exposeErrors } = settings;
  const secrets = [token, control?.secret].filter((secret) => secret !== undefined);
  const log = new Log(logger, secrets);
  const endpointSettings = { timeout, callbacks: new Callbacks(log, exposeErrors) };
  return new LocalHub(settings, new Directory({ log, limits, endpointSettings }));
}

/** A hub that holds tabs' sockets. It creates the parts that do the work, and starts and stops them. */
class LocalHub extends BaseHub implements Hub {
  readonly #settings: Settings;
  readonly #directory: Directory;
  readonly #registry: Registry;
  readonly #admission: Admission;
  readonly #gateway: Gateway;
  readonly #control: Control | undefined;
  readonly #node: ClusterNode | undefined;
  #app: FastifyInstance | undefined;
  #url: string | undefined;
  #listening: Promise<string> | undefined;
  #ending: Promise<unknown> | undefined;

  constructor(settings: Settings, directory: Directory) {
    super(directory);
    this.#settings = settings;
    this.#directory = directory;
    this.#registry = new Registry(directory, settings.token);
    this.#admission = new Admission(settings, directory.log);
    this.#gateway = new Gateway(settings, this.#registry);
    this.#control = settings.control && new Control(directory, settings.control.secret, settings.limits);
    // Creating the server now makes a bad certificate fail in `createHub`.
    if (settings.https) this.#app = this.app;
    // This comes last, because nothing would close the node's connections if the constructor threw.
    this.#node = settings.cluster && new ClusterNode(settings.cluster, directory);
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
    this.#assertOpen();
    if (this.#url) throw new TabwireError('LISTEN_FAILED', `This hub is listening already, at ${this.#url}.`);
    const scheme = this.#settings.https ? 'https' : 'http';
    const url = await (this.#listening = listen(this.app, options, scheme, this.#admission.isGuarded));
    this.#assertOpen();
    this.#url = url;
    await this.#directory.joining;
    return url;
  }

  restart(): Promise<void> {
    this.#registry.endAll('restart');
    return Promise.resolve();
  }

  async close(): Promise<void> {
    // Fastify's `close` does nothing about a port that it is still opening, so that has to finish first.
    await Promise.all([this.#end(), this.#listening?.catch(() => undefined)]);
    await this.#app?.close();
  }

  addToBoot(fn: unknown, ...args: unknown[]): () => void {
    return this.#registry.boot.add(fn, args);
  }

  removeFromBoot(fn: unknown): void {
    this.#registry.boot.remove(fn);
  }

  expose(functions: unknown): () => void {
    return this.#directory.endpointSettings.callbacks.expose(functions);
  }

  [inspect.custom](): string {
    return `[Hub ${this.#url ? `at ${this.#url} ` : ''}with ${this.#registry.size} session(s)]`;
  }

  #assertOpen(): void {
    if (this.#ending)
      throw new TabwireError('LISTEN_FAILED', 'This hub is closed. Make another with createHub().');
  }

  #mount(app: FastifyInstance): void {
    addRoutes(app, this.#settings, this.#admission, this.#gateway, this.#registry);
    this.#control?.addRoute(app, this.#admission);
    // Requests that are in flight when the app closes may be waiting for a tab, so the sessions end after them.
    const requests = new RequestTracker(app.server);
    app.addHook('preClose', async () => {
      // No tab can join any more, so a request that waits for one would hold up the close for ever.
      this.#directory.waiters.close();
      if (requests.isIdle) await this.#end();
      else requests.whenIdle(() => void this.#end());
    });
    app.addHook('onClose', () => this.#end());
  }

  async #end(): Promise<void> {
    this.#directory.close();
    // The gateway closes first, so that other processes still hear that its sessions have ended.
    await (this.#ending ??= Promise.all([
      this.#gateway.close(),
      this.#control?.close(),
      this.#node?.close(),
    ]));
  }
}
