import type { FastifyInstance } from 'fastify';
import type { Hub } from '../hub/types.js';
import { overlay } from '../util/overlay.js';

interface Registration {
  firstArgument: unknown;
  add: () => () => void;
  remove?: (() => void) | undefined;
}

/** The methods that Fastify refuses once it is listening. */
const ROUTE_METHODS =
  'all delete get head options patch post put route register addHook addSchema addContentTypeParser decorate decorateReply decorateRequest setErrorHandler setNotFoundHandler';

/** Tracks the boot hooks, listeners and exposed functions that one version of a script adds to the hub. */
export class ScriptVersion {
  /** The view of the hub that the script is given. It records what the script adds. */
  readonly hub: Hub;
  /** Whether the script tried to add routes after the hub had started to listen. */
  skippedRoutes = false;

  readonly #registrations = new Set<Registration>();
  #isActive = true;

  constructor(hub: Hub, isReload: boolean) {
    const recorded =
      (method: 'addToBoot' | 'expose' | 'on') =>
      (...args: unknown[]): (() => void) =>
        this.#record({
          firstArgument: args[0],
          add: () => (hub[method] as (...given: unknown[]) => () => void)(...args),
        });

    this.hub = overlay(hub, {
      addToBoot: recorded('addToBoot'),
      expose: recorded('expose'),
      on: recorded('on'),
      removeFromBoot: (fn: never) => {
        for (const known of this.#registrations)
          if (known.firstArgument === fn) this.#registrations.delete(known);
        hub.removeFromBoot(fn);
      },
      app: isReload ? this.#withoutRoutes(hub.app) : hub.app,
    });
  }

  /** Removes everything that this version added. Later additions are recorded, but do not reach the hub. */
  deactivate(): void {
    this.#isActive = false;
    for (const registration of this.#registrations) registration.remove?.();
  }

  /** Adds everything again, after the next version has failed to load. */
  reactivate(): void {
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
    const guarded = overlay(app, Object.fromEntries(ROUTE_METHODS.split(' ').map((key) => [key, skip])));
    return guarded;
  }
}
