import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { show } from '../../../server/util/show.js';

const errorWith = (field: unknown) => Object.assign(new Error('Failed'), { field });

test('an ordinary error is shown whole, also with a cycle, a long string and a large buffer', () => {
  const error = errorWith({ text: 'x'.repeat(1_000_000), bytes: Buffer.alloc(1_000_000), count: 2n ** 64n });
  error.cause = error;
  expect(show(error)).toBe(inspect(error, { maxStringLength: 2000 }));
});

test.for<[string, unknown]>([
  ['very many keys', Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [index, index]))],
  ['a huge BigInt', 1n << 5000n],
  ['a huge URL', new URL(`http://localhost/${'x'.repeat(200_000)}`)],
  ['an error with a huge message', new Error('x'.repeat(200_000))],
])('only the stack is shown of an error that holds %s', ([, field]) => {
  const error = errorWith(field);
  expect(show(error)).toBe(`${error.stack}\n(The rest cannot be shown.)`);
});
