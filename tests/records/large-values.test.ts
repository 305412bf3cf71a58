import { expect } from 'vitest';
import { test } from '../support/rig.js';
import { servePages, tagOf } from '../tabs/fixtures.js';

/**
 * Counts the properties, entries and characters that are read in `work`, and each listing of many keys in `listings`.
 * A proxy of a built-in passes for the original, so the recorder uses it.
 */
const COUNTERS = `<script>
  var work = 0, listings = 0;
  const count = (holder, name, cost, part = 'value') => {
    const descriptor = Object.getOwnPropertyDescriptor(holder, name);
    descriptor[part] = new Proxy(descriptor[part], {
      apply(original, receiver, args) {
        const result = Reflect.apply(original, receiver, args);
        work += cost(result, receiver);
        return result;
      },
    });
    Object.defineProperty(holder, name, descriptor);
  };
  count(Reflect, 'getOwnPropertyDescriptor', () => 1);
  count(Object, 'keys', (keys) => ((listings += keys.length > 1000), 1));
  for (const each of [new Map(), new Set()]) count(Object.getPrototypeOf(each.values()), 'next', () => 1);
  count(String.prototype, 'replace', (_, text) => text.length);
  count(Array.prototype, 'join', (text) => text.length);
  count(Node.prototype, 'textContent', (text) => text?.length ?? 0, 'get');
  count(ShadowRoot.prototype, 'innerHTML', (text) => text.length, 'get');

  const SIZE = 200000;
  const numbers = Array.from({ length: SIZE }, (_, index) => index);
  const withKeys = (object) => (numbers.forEach((index) => (object['k' + index] = index)), object);
  const long = 'ab '.repeat(SIZE);
  const element = (tag, ...children) => {
    const made = document.createElement(tag);
    return made.append(...children), made;
  };
</script>`;

// prettier-ignore
const VALUES: [code: string, start: string, listings?: number][] = [
  ['withKeys({})', '{ k0: 0, k1: 1,', 1],
  ['({ ...numbers })', '{ 0: 0, 1: 1,', 1],
  ['Array(5).fill(withKeys({}))', '[ { k0: 0, k1: 1,', 1],
  ['withKeys(new Error("Big"))', 'Error: Big { k0: 0, k1: 1,', 1],
  ['withKeys(new EventTarget())', 'EventTarget { k0: 0, k1: 1,', 1],
  ['numbers', 'Array(200000) [ 0, 1,'],
  ['new Uint8Array(SIZE)', 'Uint8Array(200000) [ 0, 0,'],
  ['new Map(numbers.entries())', 'Map(200000) { 0 => 0, 1 => 1,'],
  ['new Set(numbers)', 'Set(200000) { 0, 1,'],
  ['long', 'ab ab'],
  ['new String(long)', "String 'ab ab"],
  ['new Error(long)', 'Error: ab ab'],
  ['[new RegExp(long)]', '[ /ab ab'],
  ['[new URL("data:," + long)]', '[ data:,ab'],
  ['[Symbol(long)]', '[ Symbol(ab ab'],
  ['[1n << 1000000n, 12n]', '[ [BigInt of thousands of digits], 12 ]'],
  ['element("pre", long)', '<pre>ab ab'],
  ['element("pre", ...Array(1000).fill("ab ".repeat(200)))', '<pre>ab ab'],
  ['new Text(long)', "#text 'ab ab"],
  ['((root) => (root.append(element("p", long)), root))(element("div").attachShadow({ mode: "open" }))', 'ShadowRoot [ <p>ab ab'],
];

test('the work of logging a large value is in proportion to what is kept', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  // The browser's own console has no part in this.
  const head = `${COUNTERS}<script>console.log = () => {}</script>${tagOf(hub.url)}`;
  const { tab } = (await rig.open(hub, await servePages(rig, { '/': '' }, head))).session;
  const lastLog = async () => (await tab.records({ type: 'console' })).at(-1)!.text;

  for (const [code, start, listings = 0] of VALUES) {
    const counts = await tab.run<{ work: number; listings: number }>(`(() => {
      window.value = ${code};
      listings = 0;
      console.log(value);
      work = 0;
      console.log(value);
      return { work, listings };
    })()`);
    expect.soft((await lastLog()).slice(0, start.length), code).toBe(start);
    expect.soft(counts.listings, code).toBe(listings);
    expect.soft(counts.work, code).toBeGreaterThan(0);
    expect.soft(counts.work, code).toBeLessThan(100_000);
  }

  await tab.run('console.log((value = withKeys({}))), (value.k0 = "new"), console.log(value)');
  expect(await lastLog()).toMatch(/^\{ k0: 'new', k1: 1, .* k99: 99, … \}$/);
  await tab.run('numbers.forEach((index) => index > 1 && delete value["k" + index]), console.log(value)');
  expect(await lastLog()).toBe("{ k0: 'new', k1: 1 }");
});

test('a later log of a large object has the integer keys that it has gained', async ({ rig }) => {
  const hub = await rig.hub({ record: true });
  const head = `${COUNTERS}<script>console.log = () => {}</script>${tagOf(hub.url)}`;
  const { tab } = (await rig.open(hub, await servePages(rig, { '/': '' }, head))).session;

  for (const [keyOf, gained, start] of [
    ['index + 1', 0, "{ 0: 'new', 1: 0,"],
    ['index * 2', 1, "{ 0: 0, 1: 'new', 2: 1,"],
    ['50000 + index * 2', 50_001, "{ 50000: 0, 50001: 'new', 50002: 1,"],
    ['"k" + index', 7, "{ 7: 'new', k0: 0,"],
  ] as const) {
    await tab.run(`(() => {
      const value = Object.fromEntries(numbers.slice(0, 2000).map((index) => [${keyOf}, index]));
      console.log(value);
      value[${gained}] = 'new';
      console.log(value);
    })()`);
    const { text } = (await tab.records({ type: 'console' })).at(-1)!;
    expect.soft(text.slice(0, start.length)).toBe(start);
  }
});
