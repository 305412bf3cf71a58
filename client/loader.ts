import { TabwireError } from '../shared/errors.js';
import type { PageSession } from './session.js';
import { paddingFor } from './webkit-stacks.js';

/** What a script from the hub evaluates to. It takes what the code links to, and returns the function or the module. */
export type Factory = (...links: unknown[]) => unknown;

const IMPORT_ATTEMPTS = 4;
/** On a dead connection a request may never end, which would block all later calls. Each retry gets twice as long. */
const IMPORT_TIME = 5000;

const BLOCKED = 'Allow the hub in the script-src of the page.';
const MISROUTED =
  'The request did not reach the process that holds the socket. Several workers or servers need sticky sessions, and a proxy must pass on /m/.';

/** Resolves after a time. */
export function delay(ms: number): Promise<unknown> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Whether the page's policy lets text be compiled. If not, this check causes one violation report. */
export function canCompile(): boolean {
  try {
    compile('0');
    return true;
  } catch {
    return false;
  }
}

function compile(source: string, padding = ''): Factory {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  return (Function(`${padding}return ${source}`) as () => Factory)();
}

/** Turns shipped source into code: by compiling it, or where that is forbidden, by importing it from the hub. */
export class Loader {
  readonly #session: PageSession;
  /** The browser keeps every module for the life of the page, so this holds nothing extra. */
  readonly #imported = new Map<string, Factory>();

  constructor(session: PageSession) {
    this.#session = session;
  }

  /** Calls `use` with the code, or `fail` with the reason that there is none. */
  load(
    hash: string,
    source: string | null,
    use: (factory: Factory) => void,
    fail: (error: Error) => void,
  ): Promise<void> | undefined {
    let blocked = false;
    const failed = (cause: unknown): void => {
      let fix = 'It may be too new for this browser.';
      if (source === null && !this.#imported.has(hash) && !(cause instanceof SyntaxError))
        fix = blocked ? BLOCKED : MISROUTED;
      const error = new TabwireError(
        'LOAD_FAILED',
        `The page could not load the code (${String(cause)}). ${fix}`,
      );
      // The `hash` field tells the server that it has to send the code again.
      fail(Object.assign(error, { hash }));
    };

    if (source === null) {
      // A browser rejects an import with the same error whether the policy blocked it or the request failed.
      const onViolation = ({ disposition, blockedURI }: SecurityPolicyViolationEvent): void => {
        if (disposition !== 'report' && blockedURI.includes(hash)) blocked = true;
      };
      addEventListener('securitypolicyviolation', onViolation, true);
      return this.#import(hash)
        .then(use)
        .catch(failed)
        .finally(() => removeEventListener('securitypolicyviolation', onViolation, true));
    }
    try {
      use(compile(source, paddingFor(hash, source)));
    } catch (error) {
      failed(error);
    }
    return undefined;
  }

  async #import(hash: string): Promise<Factory> {
    // Another channel may load the same module meanwhile, and the hub then serves it no more.
    for (let failures = 0, time = IMPORT_TIME; !this.#imported.has(hash) && !this.#session.ended;) {
      try {
        // A browser remembers a failed address, so each attempt has its own.
        const request = import(`${this.#session.scriptUrl(hash)}?${Date.now()}`);
        const module = (await Promise.race([request, delay(time)])) as { default: Factory } | undefined;
        if (module) this.#imported.set(hash, module.default);
        else time *= 2;
      } catch (error) {
        // A failure does not count while the network is down, which the socket may take half a minute to notice.
        if (this.#session.isReachable() && ++failures === IMPORT_ATTEMPTS) throw error;
        await delay(100 + 200 * failures);
      }
    }
    this.#session.send(['loaded', hash]);
    // The factory is missing only if the session has ended, and then no call is left to need it.
    return this.#imported.get(hash) as Factory;
  }
}
