import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { formatValue } from '../../../server/printing/format.js';

const STYLE = { colors: false, columns: 80 };
const keys = Array.from({ length: 100 }, (_, index) => `key${index}`);

test.for<[string, (inner: unknown) => unknown]>([
  ['lists', (inner) => keys.map(() => inner)],
  ['objects', (inner) => Object.fromEntries(keys.map((key) => [key, inner]))],
  ['maps', (inner) => new Map(keys.map((key) => [key, inner]))],
  ['errors', (inner) => Object.assign(new AggregateError(keys.map(() => inner)), { stack: '' })],
])('%s that hold the same object many times over are shown less deeply', ([, wrap]) => {
  let value: unknown = 'leaf';
  for (let level = 0; level < 6; level++) value = wrap(value);
  expect(formatValue([value], STYLE).length).toBeLessThan(3_000_000);
});

test('a large value with a few shared parts, a cycle and a getter is shown in full depth', () => {
  const shared = { a: { b: { c: 1 } } };
  const value: any = {
    rows: [shared, shared],
    many: Object.fromEntries(Array.from({ length: 60_000 }, (_, index) => [`key${index}`, index])),
    get unread() {
      throw new Error('It was read.');
    },
  };
  value.self = value;
  expect(formatValue(value, STYLE)).toBe(inspect(value, { depth: 4, breakLength: 80 }));
});
