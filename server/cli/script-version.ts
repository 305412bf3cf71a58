import type { FastifyInstance } from 'fastify';
import type { Hub } from '../hub/types.js';
import { overlay } from '../repl/overlay.js';

interface Registration {
  subject: unknown;
  add: () => () => void;
  remove?: (() => void) | undefined;
}

/** What Fastify refuses once it listens. */
const ROUTE_METHODS =
  'all delete get head options patch post put route register addHook addSchema addContentTypeParser decorate decorateReply decorateRequest setErrorHandler setNotFoundHandler';

/** What one version of a script has added to the hub: boot hooks, listeners and exposed functions. */
export class ScriptVersion {
  /** The hub to give to the script. */
  readonly hub: Hub;
  /** Whether the script has asked for routes that could not be added any more. */
  skippedRoutes = false;

  readonly #registrations = new Set<Registration>();
  #isActive = true;

  constructor(hub: Hub, isReload: boolean) {
    const recorded =
      (method: 'addToBoot' | 'expose' | 'on') =>
      (...args: unknown[]): (() => void) =>
        this.#record({
          subject: args[0],
          add: () => (hub[method] as (...given: unknown[]) => () => void)(...args),
        });

    this.hub = overlay(hub, {
      addToBoot: recorded('addToBoot'),
      expose: recorded('expose'),
      on: recorded('on'),
      removeFromBoot: (fn: never) => {
        for (const known of this.#registrations) if (known.subject === fn) this.#registrations.delete(known);
        hub.removeFromBoot(fn);
      },
      app: isReload ? this.#withoutRoutes(hub.app) : hub.app,
    });
  }

  /** Takes it all off the hub. What this version adds from now on is only noted. */
  withdraw(): void {
    this.#isActive = false;
    for (const registration of this.#registrations) registration.remove?.();
  }

  /** Puts it all back, since the version that was to follow has failed. */
  restore(): void {
    this.#isActive = true;
    for (const registration of this.#registrations) registration.remove = registration.add();
  }

  #record(registration: Registration): () => void {
    if (this.#isActive) registration.remove = registration.add();
    this.#registrations.add(registration);
    return () => {
      this.#registrations.delete(registration);
      registration.remove?.();
    };
  }

  #withoutRoutes(app: FastifyInstance): FastifyInstance {
    const skip = (): FastifyInstance => {
      this.skippedRoutes = true;
      return guarded;
    };
    const guarded = overlay(
      app,
      Object.fromEntries(ROUTE_METHODS.split(' ').map((method) => [method, skip])),
    );
    return guarded;
  }
}
