import { LRUCache } from 'lru-cache';
import { TokenBucket } from '../util/token-bucket.js';

/** A client may use this many seconds' worth at once, as when all the tabs behind one address reconnect. */
const BURST_SECONDS = 20;
const MAX_CLIENTS = 10_000;

/** Limits how fast each address may ask for sockets. */
export class ConnectionRate {
  readonly #perSecond: number;
  #buckets: LRUCache<string, TokenBucket> | undefined;

  constructor(perSecond: number) {
    this.#perSecond = perSecond;
  }

  allows(address: string): boolean {
    const buckets = (this.#buckets ??= new LRUCache({ max: MAX_CLIENTS }));
    const bucket = buckets.get(address) ?? new TokenBucket(BURST_SECONDS * this.#perSecond, this.#perSecond);
    buckets.set(address, bucket);
    return bucket.take(1);
  }
}
