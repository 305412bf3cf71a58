import type { TopicContext } from '../../../shared/page-module.js';
import { hasFailed } from '../../../shared/requests.js';
import { readText } from '../inspect.js';
import { cut } from '../preview.js';
import { absoluteUrl, type RequestListener } from '../wrappers/requests.js';

/** A request that has ended. Fields that the browser does not tell are left out. */
export interface Outcome {
  method?: string | undefined;
  url: string;
  kind: string;
  status?: number | undefined;
  duration?: number | undefined;
  failure?: string | undefined;
}

const MAX_URL_LENGTH = 2000;
const MAX_REMEMBERED = 2000;

/** A set of URLs that forgets the oldest when it is full. */
export class RecentUrls extends Set<string> {
  remember(url: string): void {
    this.delete(url);
    this.add(url);
    if (this.size > MAX_REMEMBERED) this.delete(this.values().next().value as string);
  }
}

/** Where the watchers of `fetch`, XHR and resources report to. It leaves out tabwire's own traffic. */
export class RequestLog {
  /** The URLs that the wrappers have seen. The browser's own entries for these would be duplicates. */
  readonly wrapped = new RecentUrls();
  /** The URLs that the recorder has fetched itself. */
  readonly fetched = new RecentUrls();
  /** The browser's entries up to this time, on the `performance.now()` clock, were reported by an earlier watcher. */
  reportedUntil = -1;

  readonly #context: TopicContext;

  constructor(context: TopicContext) {
    this.#context = context;
  }

  /** Whether an address is one of the hub's routes, or one that the recorder or another module has requested. */
  isOwn(url: string): boolean {
    const isOfModule = this.fetched.has(url) || this.#context.unrecorded.has(url);
    return isOfModule || this.#isHubRoute(url.replace(/^ws/, 'http'));
  }

  /** For the wrappers of `fetch` and XHR. */
  readonly onRequest: RequestListener = (kind, method, address) => {
    const url = addressOf(address);
    if (url === undefined) return undefined;
    let start = performance.now();
    this.wrapped.remember(url);
    return {
      sent: () => {
        start = performance.now();
        this.wrapped.remember(url);
      },
      ended: (status, failure) => {
        const duration = performance.now() - start;
        this.add({ method: method.toUpperCase(), url, kind, status, duration, failure });
      },
    };
  };

  add({ method, url, kind, status, duration, failure }: Outcome, age = 0): void {
    // The page's own `<img>` may be loading the address that a screenshot fetches.
    const isOfModule = this.#context.unrecorded.has(url) && (kind === 'fetch' || url.startsWith('data:'));
    if (isOfModule || this.#isHubRoute(url)) return;
    const fields = [method, url, kind, status, duration, failure && cut(failure)];
    this.#context.report(['request', ...fields], { age, hasPriority: hasFailed(status, failure) });
  }

  #isHubRoute(url: string): boolean {
    const { hubUrl } = this.#context;
    return url.startsWith(hubUrl) && /^(j|ws|m\/[\w-]+\/[\da-f]+)(\?|$)/.test(url.slice(hubUrl.length));
  }
}

/**
 * The absolute form of an address that is a string, a `URL` or a `Request`, without its password or fragment. Any other
 * object gives `undefined`, since converting it would run the page's code a second time.
 */
export function addressOf(input: unknown): string | undefined {
  const text = typeof input === 'string' ? input : (readText(input, 'href') ?? readText(input, 'url'));
  if (text === undefined) return undefined;
  // The rest of such an address is a body.
  if (/^data:/i.test(text)) return cut(text.slice(0, 100).replace(/,[^]*/, ',…'));
  return cut(absoluteUrl(text), MAX_URL_LENGTH);
}
