import { TabwireError } from '../shared/errors.js';

/** What shipped code compiles to: it takes the things that the code links to. */
export type Factory = (...links: unknown[]) => unknown;

/** What the loader needs of its session. */
export interface LoaderHost {
  readonly ended: boolean;
  /** Whether the hub has been heard from since this was last asked. Asking makes the hub speak. */
  isReachable(): boolean;
  moduleUrl(hash: string): string;
  loaded(hash: string): void;
}

const IMPORT_ATTEMPTS = 4;
/** On a dead connection a request may never end, and every later call waits for it. The next try has twice as long. */
const IMPORT_TIME = 5000;

/** Resolves after a time. */
export function delay(ms: number): Promise<unknown> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Whether the page's policy lets text be compiled. If not, asking costs one violation report. */
export function canCompile(): boolean {
  try {
    compile('0');
    return true;
  } catch {
    return false;
  }
}

function compile(source: string): Factory {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  return (Function(`return ${source}`) as () => Factory)();
}

/** Turns shipped source into code: by compiling it, or where that is forbidden, by importing it from the hub. */
export class Loader {
  readonly #host: LoaderHost;
  /** The browser keeps every module for the life of the page, so this holds nothing extra. */
  readonly #imported = new Map<string, Factory>();

  constructor(host: LoaderHost) {
    this.#host = host;
  }

  /** Calls `use` with the code, or `fail` with the reason that there is none. */
  load(
    hash: string,
    source: string | null,
    use: (factory: Factory) => void,
    fail: (error: Error) => void,
  ): Promise<void> | undefined {
    const failed = (cause: unknown): void => {
      const fix =
        source === null
          ? 'Allow the hub in the script-src of the page.'
          : 'It may be too new for this browser.';
      const error = new TabwireError(
        'LOAD_FAILED',
        `The page could not load the code (${String(cause)}). ${fix}`,
      );
      // By the hash, the server knows that it has to send the code again.
      fail(Object.assign(error, { hash }));
    };

    if (source === null) return this.#import(hash).then(use).catch(failed);
    try {
      use(compile(source));
    } catch (error) {
      failed(error);
    }
    return undefined;
  }

  async #import(hash: string): Promise<Factory> {
    // Another channel may load the same module meanwhile, and the hub then serves it no more.
    for (let failures = 0, time = IMPORT_TIME; !this.#imported.has(hash) && !this.#host.ended;) {
      try {
        // A browser remembers a failed address, so each attempt has its own.
        const request = import(`${this.#host.moduleUrl(hash)}?${Date.now()}`);
        const module = (await Promise.race([request, delay(time)])) as { default: Factory } | undefined;
        if (module) this.#imported.set(hash, module.default);
        else time *= 2;
      } catch (error) {
        // While the network is down, failing proves nothing. The socket may take half a minute to notice that.
        if (this.#host.isReachable() && ++failures === IMPORT_ATTEMPTS) throw error;
        await delay(100 + 200 * failures);
      }
    }
    this.#host.loaded(hash);
    // Once the session has ended, nothing is called any more.
    return this.#imported.get(hash) as Factory;
  }
}
