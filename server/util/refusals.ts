import type { IncomingHttpHeaders } from 'node:http';
import { cappedText } from './printable.js';

/** A page that the hub has refused, or whose agent has failed. Every string may come from that page. */
export interface Refusal {
  /** The line in the hub's log. */
  cause: string;
  /** Its origin or its address, or `''` if it has told neither. */
  page: string;
  userAgent: string;
  /** When it last happened, as `Date.now()` on the hub. */
  time: number;
}

/** How many refusals are kept, and for how long. A page that is still refused keeps trying, and so stays in the list. */
export const MAX_REFUSALS = 20;
const KEEP_TIME = 10 * 60_000;
const MAX_LENGTH = 1000;

/** The latest refusals. One that repeats another only renews it. */
export class Refusals {
  readonly #redact: (text: string) => string;
  readonly #latest = new Map<string, Refusal>();

  constructor(redact: (text: string) => string) {
    this.#redact = redact;
  }

  add(cause: string, { origin, referer, 'user-agent': userAgent = '' }: IncomingHttpHeaders): void {
    const clean = (text: string): string => cappedText(this.#redact(text), MAX_LENGTH);
    const page = withoutQuery(origin ?? referer ?? '');
    const refusal = { cause: clean(cause), page: clean(page), userAgent: clean(userAgent) };

    const key = JSON.stringify(refusal);
    this.#latest.delete(key);
    this.#latest.set(key, { ...refusal, time: Date.now() });
    if (this.#latest.size > MAX_REFUSALS) this.#latest.delete(this.#latest.keys().next().value as string);
  }

  /** Forgets the refusals of a page that has joined. Any other page of its origin that is refused will try again. */
  forget({ url, userAgent }: { url: string; userAgent: string }): void {
    for (const [key, refusal] of this.#latest) {
      const isSamePage =
        refusal.page === withoutQuery(url) || refusal.page === /^\w+:\/\/[^/]+/.exec(url)?.[0];
      if (isSamePage && refusal.userAgent === userAgent) this.#latest.delete(key);
    }
  }

  list(): Refusal[] {
    return [...this.#latest.values()].filter(({ time }) => Date.now() - time < KEEP_TIME);
  }
}

/** The rest of an address may hold secrets. */
function withoutQuery(url: string): string {
  return url.replace(/[?#][^]*/, '');
}
