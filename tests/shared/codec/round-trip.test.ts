import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decoder } from '../../../shared/codec/decoder.js';
import { serialize } from '../../../shared/codec/serialize.js';
import { joinBytes } from '../../../shared/link/frame.js';
import { DEFAULT_LIMITS } from '../../../server/util/defaults.js';
import { isSlowTier } from '../../support/tier.js';

/** A value as the far end would get it, by way of its text and bytes. Nothing in it may be a reference. */
function roundTrip(value: unknown): any {
  const context = {
    limits: DEFAULT_LIMITS,
    reference: () => undefined,
    dereference: () => expect.unreachable(),
    replaceThen: () => expect.unreachable(),
    mapStack: (headline: string) => headline,
  };
  const { text, bytes } = serialize(value, context, 'value');
  return new Decoder(context, joinBytes(bytes as Uint8Array[])).decode(
    JSON.parse(Buffer.from(text).toString()),
  );
}

const SETTINGS = { seed: 20_261, numRuns: isSlowTier ? 1500 : 300 };

const text = fc.oneof(
  fc.string({
    unit: fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code)),
    maxLength: 6,
  }),
  fc.constantFrom(
    '__proto__',
    'constructor',
    'then',
    'toJSON',
    'length',
    '0',
    '',
    '$',
    '$ref',
    '$undef',
    '$map',
    '$error',
    '$bytes',
  ),
);

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'medium', maxDepth: 5 },
    fc.oneof(
      text,
      fc.double(),
      fc.integer({ min: -2, max: 5 }),
      fc.bigInt(),
      fc.constantFrom(undefined, null, true, -0, NaN),
    ),
    fc.oneof(
      fc.date(),
      fc.uint8Array(),
      fc.float32Array(),
      fc.bigInt64Array(),
      fc.webUrl().map((url) => new URL(url)),
      fc.constant(/a|\p{L}/u),
    ),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.tuple(text, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 }).map((entries) => new Map(entries)),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
    fc.tuple(text, tie('value')).map(([message, cause]) => new RangeError(message, { cause })),
  ),
}));

/** Fails unless two values are alike in every part, and their parts are shared in the same way. */
function expectSameGraph(actual: any, expected: any, twins = new Map(), copies = new Set()) {
  if (typeof expected !== 'object' || expected === null) return void expect(actual).toBe(expected);
  if (twins.has(expected)) return void expect(actual).toBe(twins.get(expected));
  expect(copies.has(actual) || actual === expected).toBe(false);
  twins.set(expected, actual);
  copies.add(actual);

  expect(Object.getPrototypeOf(actual)).toBe(Object.getPrototypeOf(expected));
  const partsOf = (object: any) => {
    if (object instanceof Map) return [...object].flat();
    if (object instanceof Set) return [...object];
    if (object instanceof Error) return [object.message, object.cause];
    if (object instanceof Date) return [object.getTime()];
    return object instanceof URL || object instanceof RegExp
      ? [String(object)]
      : Object.entries(object).flat();
  };
  const [actualParts, expectedParts] = [partsOf(actual), partsOf(expected)];
  expect(actualParts).toHaveLength(expectedParts.length);
  expectedParts.forEach((part, index) => expectSameGraph(actualParts[index], part, twins, copies));
}

test('any value comes back equal', () => {
  fc.assert(
    fc.property(value, (original) => expectSameGraph(roundTrip(original), original)),
    SETTINGS,
  );
});

test('any graph comes back with the same sharing and the same cycles', () => {
  const nodes = fc.array(fc.constantFrom('array', 'object', 'map', 'set', 'error'), {
    minLength: 1,
    maxLength: 6,
  });
  const edges = fc.array(fc.tuple(fc.nat(), fc.nat(), text, value), { maxLength: 10 });
  fc.assert(
    fc.property(nodes, edges, (kinds, links) => {
      const graph: any[] = kinds.map(
        (kind) => ({ array: [], object: {}, map: new Map(), set: new Set(), error: new Error('e') })[kind],
      );
      for (const [from, to, key, extra] of links) {
        const [node, target] = [graph[from % graph.length], graph[to % graph.length]];
        if (Array.isArray(node)) node.push(extra, target, extra);
        else if (node instanceof Map) node.set(target, extra);
        else if (node instanceof Set) node.add(target);
        else
          Object.defineProperty(node, node instanceof Error ? 'cause' : key, {
            value: target,
            enumerable: true,
            writable: true,
            configurable: true,
          });
      }
      expectSameGraph(roundTrip(graph), graph);
    }),
    SETTINGS,
  );
});

test('encoding leaves the original as it was', () => {
  const freeze = (part: any) => {
    if ((part && Object.getPrototypeOf(part) === Object.prototype) || Array.isArray(part))
      Object.values(Object.freeze(part)).forEach(freeze);
    return part;
  };
  fc.assert(
    fc.property(value, (original) => expectSameGraph(roundTrip(freeze(original)), original)),
    { ...SETTINGS, numRuns: SETTINGS.numRuns / 5 },
  );
});

test('holes become undefined, and an object without a prototype becomes a plain one', () => {
  expect(roundTrip([new Array(2), Object.assign(Object.create(null), { a: 1 })])).toStrictEqual([
    [undefined, undefined],
    { a: 1 },
  ]);
});
