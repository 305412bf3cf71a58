import { setImmediate } from 'node:timers/promises';
import { hasCode } from '../../shared/errors.js';
import type { Asker } from '../../shared/forms/asker.js';

/** Makes a call that asks a person something, and gives it the callbacks with which the page follows the answer. */
export async function ask(call: (asker: Asker) => Promise<unknown>): Promise<unknown> {
  const answer: Promise<unknown> = call({
    ping: () => Promise.resolve(),
    hasGivenUp: () =>
      answer.then(
        () => false,
        (error: unknown) => hasCode(error, 'ABORTED', 'TIMEOUT'),
      ),
  });
  const result = await answer;
  // The reply to `hasGivenUp` leaves first. Otherwise a program that ends now would seem to have missed the answer.
  // It is queued in this turn of the event loop, and a relay sends its batch in the next.
  await setImmediate();
  await setImmediate();
  return result;
}
