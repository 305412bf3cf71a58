import { randomBytes } from 'node:crypto';
import type { AddressInfo, Server } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import type { ResolvedConfig } from 'vite';
import type { Joining } from '../../shared/dashboard.js';
import { createHub } from '../api.js';
import { urlOf } from '../http/listen.js';
import type { Hub } from '../hub/types.js';
import { announceHub } from '../discovery/hub-files.js';
import { networkUrls } from '../discovery/joining.js';
import { defaultToken, tokenQuery } from '../discovery/token.js';
import type { HubOptions } from '../types/options.js';
import { printable } from '../util/printable.js';
import { show } from '../util/show.js';

/** The options of the Vite plugin: those of `createHub`, with `record` on by default, and `setup`. */
export interface VitePluginOptions extends HubOptions {
  /**
   * Gets the hub before any page joins, and a new one after each restart of Vite. Vite does not wait for it, so it may
   * wait for a tab. If it returns a function, that is called when the hub has closed.
   */
  setup?: ((hub: Hub) => unknown) | undefined;
}

/** The hub of one Vite dev server. */
export class DevHub {
  /** The address of the agent, from the server's root and with the token. */
  readonly agentUrl: string;
  /** The path of the hub's routes. It is under Vite's `base`, because a proxy in front may pass on nothing else. */
  readonly prefix: string;

  readonly #config: ResolvedConfig;
  readonly #options: VitePluginOptions & { token: string; control: { secret: string } };
  #hub: Hub | undefined;
  #starting: Promise<void> | undefined;
  #announced = Promise.resolve();
  #setupResult: Promise<unknown> | undefined;
  #removeHubFile: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(config: ResolvedConfig, options: VitePluginOptions) {
    const { token = defaultToken(), control = { secret: randomBytes(32).toString('hex') } } = options;
    this.#config = config;
    this.#options = { ...options, token, control };
    this.prefix = new URL(`${config.base}__tabwire`, 'http://localhost').pathname;
    this.agentUrl = `${this.prefix}/j?${tokenQuery(token)}`;
  }

  /** Once the server listens, this resolves when the CLI can find the hub, or when the reason why not has been logged. */
  get announced(): Promise<void> {
    return this.#announced;
  }

  /** Creates the hub and mounts it. Later calls wait for the first. */
  start(server: Server): Promise<void> {
    return this.#closing ?? (this.#starting ??= this.#start(server));
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #start(server: Server): Promise<void> {
    const { setup, record = true, ...hubOptions } = this.#options;
    const hub = (this.#hub = createHub({ ...hubOptions, record }));
    this.#setupResult = new Promise((resolve) => resolve(setup?.(hub))).catch((error: unknown) => {
      // Closing the hub rejects whatever was still waiting for a tab, which is no fault.
      if (!this.#closing) this.#report('setup() failed', error);
    });
    await hub.mount(server, { prefix: this.prefix });

    const announce = (): Promise<void> =>
      (this.#announced = this.#announce(hub, server).catch((error: unknown) => {
        // The home folder may be read-only. The hub itself still works.
        if (!this.#closing) this.#report('The tabwire command will not find this hub', error);
      }));
    if (server.listening) await announce();
    else server.once('listening', () => void announce());
  }

  /** Writes the file through which the CLI finds the hub. */
  async #announce(hub: Hub, server: Server): Promise<void> {
    const address = server.address();
    const isTls = server instanceof TlsServer;
    const isOnPort = typeof address === 'object' && address !== null;
    const origins = isOnPort ? originsOf(address, isTls) : [];
    // Node does not trust a development certificate, so then the CLI gets a plain port of its own, on loopback.
    const sharedUrl = origins[0] && !isTls ? origins[0] + this.prefix : undefined;
    const url = sharedUrl ?? hub.url ?? (await hub.listen({ port: 0 }));
    const paths = ['', this.#config.base.replace(/\/$/, ''), this.prefix];
    const aliases = origins.flatMap((origin) => paths.map((path) => origin + path));
    const joining = isOnPort ? joiningOf(address, isTls, this.#config.base) : {};
    if (!this.#closing)
      this.#removeHubFile = announceHub({ url, aliases, joining, secret: this.#options.control.secret });
  }

  async #close(): Promise<void> {
    this.#removeHubFile?.();
    await this.#starting?.catch(() => undefined);
    await this.#hub?.close();
    // This is not awaited, because `setup` may never finish.
    this.#setupResult
      ?.then((cleanUp) => (typeof cleanUp === 'function' ? (cleanUp as () => unknown)() : undefined))
      .catch((error: unknown) => this.#report('The function that setup() returned failed', error));
  }

  #report(what: string, error: unknown): void {
    this.#config.logger.error(`tabwire: ${what}: ${printable(show(error))}`);
  }
}

/** Each page of the app joins by itself, so there is no tag to add. */
function joiningOf({ address, port }: AddressInfo, isTls: boolean, base: string): Joining {
  const originAt = (host: string): string => urlOf(isTls ? 'https' : 'http', host, port);
  const [network] = networkUrls({ url: originAt(address), host: address });
  const isOnOneInterface = network === originAt(address) && !['0.0.0.0', '::'].includes(address);
  return {
    pageUrl: originAt(isOnOneInterface ? address : 'localhost') + base,
    phoneUrl: network && network + base,
    networkCommand: 'vite --host',
  };
}

/** The origin at which this machine reaches a server, and the one that Vite prints for it. */
function originsOf({ address, port }: AddressInfo, isTls: boolean): string[] {
  return [address, 'localhost'].map((host) => urlOf(isTls ? 'https' : 'http', host, port));
}
