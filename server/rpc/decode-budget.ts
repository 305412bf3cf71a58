// Decoding a value mostly costs time and memory in proportion to its size. This file limits the exceptions.

import type { DecodeGuard } from '../../shared/codec/decoder.js';
import type { Tagged } from '../../shared/codec/tags.js';
import { TabwireError, expectValid } from '../../shared/errors.js';
import type { WireLimits } from '../../shared/protocol.js';
import { MAX_VALUE_MEMORY } from '../util/heap.js';
import { TokenBucket } from '../util/token-bucket.js';

/** A tab may cause this many milliseconds of extra work at once, and then this many in each second. */
const MAX_CREDIT = 1000;
const CREDIT_PER_SECOND = 50;

/** The milliseconds that a batch of keys may take for free. Its charge is capped, as it may include garbage collection. */
const FREE_BATCH_TIME = 1;
const MAX_BATCH_CHARGE = 100;

/** Estimates of the memory that one tagged object takes. */
const HEAVY_SIZE = 1024;
const LIGHT_TAGS = new Set(['$date', '$bytes', '$back', '$copy']);
const LIGHT_SIZE = 128;

const MAX_PROMISED_ARGUMENTS = 1 << 20;
const MAX_UNCHECKED_URL = 2048;
/** A URL that has no domain name, or a short one. Converting a long one takes quadratic time. */
const CHEAP_URL =
  /^(?!(?:https?|wss?|ftp|file):)[a-z][a-z\d+.-]*:|^[a-z]+:\/\/[!-.0-[\]-~]{1,2000}\/|^file:\/\/\//;

const NEEDS_MEMORY =
  "It would take too much of the hub's memory. Send it in parts, or raise Node's --max-old-space-size.";

/** Keeps the work that one tab's values cause in proportion to their size. */
export class DecodeBudget implements DecodeGuard {
  readonly #maxSize: number;
  #credit: TokenBucket | undefined;
  #batchStart = { wall: 0, cpu: 0 };

  constructor({ handles, messageBytes }: WireLimits) {
    // There is room for as many handles as a session may hold, or for a message full of dates.
    this.#maxSize = Math.min(HEAVY_SIZE * (handles + 10_000) + 4 * messageBytes, MAX_VALUE_MEMORY);
  }

  checkTagged([tag, first, second]: Tagged, size: number): number {
    // The hub puts this tag in place of a value that it did not dare to parse.
    if (tag === '$refused') throw first === 'OVERLOADED' ? noRoom() : tooCostly(NEEDS_MEMORY);

    if (tag === '$regexp' && typeof first === 'string' && typeof second === 'string') {
      this.#spend(patternTime(first, second), 'Its patterns take too long to compile. Send them as text.');
    } else if (tag === '$url' && typeof first === 'string') {
      expectValid(first.length <= MAX_UNCHECKED_URL || CHEAP_URL.test(first), 'URL');
    } else if (tag === '$input') {
      // From a wide range, a tab could pick numbers that all have the same hash.
      expectValid(typeof first === 'number' && first < MAX_PROMISED_ARGUMENTS, 'promised argument');
    }

    if (size > this.#maxSize)
      throw tooCostly('It holds too many errors, files or handles. Send it in parts.');
    return size + (LIGHT_TAGS.has(tag) ? LIGHT_SIZE : HEAVY_SIZE);
  }

  /** V8 hashes numbers and BigInts with no seed, so keys can be made to collide. Only timing can detect that. */
  checkBatch(isFirst: boolean): void {
    const { user, system } = process.cpuUsage();
    const start = this.#batchStart;
    const now = (this.#batchStart = { wall: performance.now(), cpu: (user + system) / 1000 });
    if (isFirst) return;

    // Wall time includes other programs, and CPU time includes other threads, so the smaller is the better estimate.
    const time = Math.min(now.wall - start.wall, now.cpu - start.cpu, MAX_BATCH_CHARGE);
    this.#spend(time - FREE_BATCH_TIME, 'The keys of its Map or Set collide. Send them as a list.');
  }

  #spend(time: number, problem: string): void {
    this.#credit ??= new TokenBucket(MAX_CREDIT, CREDIT_PER_SECOND);
    if (!this.#credit.take(time)) throw tooCostly(problem);
  }
}

function noRoom(): TabwireError {
  return new TabwireError(
    'OVERLOADED',
    "The hub has too little free memory for this value right now. Try again, send it in parts, or raise Node's --max-old-space-size.",
  );
}

function tooCostly(problem: string): TabwireError {
  return new TabwireError('TOO_LARGE', `The value is too costly. ${problem}`);
}

/** An upper estimate, in milliseconds, of what checking a pattern takes beyond reading it. */
function patternTime(source: string, flags: string): number {
  const quadratic = (source.length / 3000) ** 2;
  if (quadratic > MAX_CREDIT || !/[uv]/.test(flags)) return quadratic;

  const count = (pattern: RegExp): number => source.match(pattern)?.length ?? 0;
  const properties = 0.5 * count(/\\p/gi);
  if (!flags.includes('v')) return quadratic + properties;
  // With this flag, classes are folded at once, and a property may stand for thousands of emoji sequences.
  return 10 * quadratic + properties + source.length / 40 + 40 * count(/\\p\{(?:RGI|Basic|Emoji_K)/gi);
}
