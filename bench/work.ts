// Each kind of work gives the milliseconds of one sample, or `null` if the contender cannot do it.
// Every result is checked, outside the timed part where checking is slow.

import assert from 'node:assert/strict';
import { TITLE, type Caller } from './contenders/contender.js';
import { makePageApi } from './data.js';

const expected = makePageApi();

async function timed<T>(
  work: () => Promise<T> | undefined,
  check: (result: T) => void,
): Promise<number | null> {
  const start = performance.now();
  const pending = work();
  if (!pending) return null;

  const result = await pending;
  const time = performance.now() - start;
  check(result);
  return time;
}

/** The mean time of `count` calls, each awaited before the next. */
async function inTurn<T>(
  count: number,
  call: (n: number) => Promise<T>,
  answer: (n: number) => T,
): Promise<number> {
  const start = performance.now();
  for (let n = 0; n < count; n++) assert.equal(await call(n), answer(n));
  return (performance.now() - start) / count;
}

async function chainByAwaiting(caller: Caller, length: number): Promise<number> {
  let sum = 0;
  for (let step = 0; step < length; step++) sum = await caller.add(sum, 1);
  return sum;
}

export const WORK = {
  single: (caller, count) =>
    inTurn(
      count,
      (n) => caller.add(n, 1),
      (n) => n + 1,
    ),

  singleWithArray: async (caller, count) =>
    caller.count
      ? inTurn(
          count,
          (n) => caller.count?.([n, 'two', 3]) as Promise<number>,
          () => 3,
        )
      : null,

  burst: (caller, count) =>
    timed(
      () => Promise.all(Array.from({ length: count }, (_, n) => caller.add(n, 1))),
      (sums) => assert(sums.every((sum, n) => sum === n + 1)),
    ),

  rows: (caller, count) =>
    timed(
      () => caller.rows?.(count),
      (rows) => assert.equal(JSON.stringify(rows), JSON.stringify(expected.rows(count))),
    ),

  rowsAsArgument: (caller, count) =>
    timed(
      () => caller.count?.(expected.rows(count)),
      (counted) => assert.equal(counted, count),
    ),

  bytes: (caller, length) =>
    timed(
      () => caller.bytes?.(length),
      (bytes) => assert.equal(Buffer.compare(bytes, expected.bytes(length)), 0),
    ),

  inline: async (caller, count) =>
    caller.title ? inTurn(count, caller.title.bind(caller), () => TITLE) : null,

  chain: (caller, length) =>
    timed(
      () => caller.chain?.(length) ?? chainByAwaiting(caller, length),
      (sum) => assert.equal(sum, length),
    ),
} satisfies Record<string, (caller: Caller, size: number) => Promise<number | null>>;

export type WorkName = keyof typeof WORK;
