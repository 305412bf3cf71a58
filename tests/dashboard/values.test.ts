// Inspect describes values as Chromium's own protocol does, whichever browser the tab is in.

import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { isChromium } from '../support/browser.js';
import type { Rig } from '../support/rig.js';
import { DevTools, speakProtocol } from './devtools.js';
import { test, withDashboard } from './fixtures.js';

type Call = (method: any, params?: any) => Promise<any>;

const HTML = '<!doctype html><form id="pay" class=" a  b"><input name="id"></form>';

/** These have the same contents in every engine. */
const PORTABLE = [
  ...['undefined', 'null', 'true', '""', '1.5', 'NaN', '-0', '-Infinity', '10n', 'Symbol("s")'],
  ...['new Map([["k", 1]])', 'new Map([[0, ""], [{ a: 1 }, [2]], [null, new Set([1])]])'],
  ...['new Set([0, "a", undefined])', 'new Set("abcdefg")', 'new (class Stock extends Map {})([[1, 2]])'],
  ...[
    '[1, , undefined, null, 10n, -0, "x".repeat(200)]',
    'Object.assign([1], { name: 1 })',
    'Array(150).fill(0)',
  ],
  ...[
    '{ a: 1, b: [1], c: new Map(), d: new Set(), e() {}, f: 6 }',
    '{ 1: 1, [Symbol("s")]: NaN }',
    'Object.create(null)',
  ],
  ...['{ get a() { window.hasRun = true }, set b(value) {} }', 'Object.create({ inherited: 1 })'],
  'new (class Cart { items = 2; get total() { window.hasRun = true } })()',
  ...['new Number(1)', 'new Boolean(false)', 'Promise.resolve({ a: 1 })', 'new Promise(() => {})'],
  '((promise) => (promise.catch(() => {}), promise))(Promise.reject(7))',
];
/** An engine has properties of its own for these, or lists them in another order. */
const BY_ENGINE = [
  ...[
    'new Date(NaN)',
    '/a\\/b/gi',
    'new Uint8Array([1, 2])',
    'new BigInt64Array(200)',
    'new DataView(new ArrayBuffer(2))',
  ],
  ...[
    'new TypeError("wrong")',
    'new (class Oops extends Error {})("x")',
    'new DOMException("late", "AbortError")',
  ],
  'document.querySelectorAll("p")',
  ...['new URL("http://shop.test/")', 'new String("ab")', '(function () { return arguments })(1)'],
];
/** What these hold is hidden from a script, or differs between two pages. */
const OPAQUE = [
  ...['document.forms[0]', 'document.doctype', 'new Text("hi")', 'Map.prototype'],
  'new WeakMap()',
  'new WeakSet()',
  'new ArrayBuffer(2)',
  '(function* () {})()',
  'async (a) => a',
  'class A {}',
];

/** Without ids, and without stack frames, since the code runs in another way. */
function comparable(value: unknown) {
  return JSON.parse(JSON.stringify(value), (key, each) => {
    if (key === 'objectId') return 'an id';
    return typeof each === 'string' ? each.replace(/\n {4}at [^]*/, '') : each;
  });
}

async function evaluate(call: Call, code: string) {
  return (
    await call('Runtime.evaluate', { expression: `(${code})`, generatePreview: true, objectGroup: 'console' })
  ).result;
}

/** All that DevTools shows of a value, closed and expanded. */
async function explore(call: Call, code: string) {
  const value = await evaluate(call, code);
  if (value.type !== 'object' || !value.objectId) return comparable({ value });
  const list = ({ objectId }: any, more = {}) =>
    call('Runtime.getProperties', { objectId, ownProperties: true, generatePreview: true, ...more });
  const { result, internalProperties = [] } = await list(value);
  const entries = internalProperties.find(({ name }: any) => name === '[[Entries]]');
  const inherited = await list(value, {
    ownProperties: false,
    accessorPropertiesOnly: true,
    generatePreview: false,
  });
  return comparable({
    value,
    // DevTools sorts them itself.
    own: result.sort((a: any, b: any) => a.name.localeCompare(b.name)),
    // These two are the engine's own affair.
    accessors: inherited.result.filter(({ name }: any) => !['__proto__', 'toTemporalInstant'].includes(name)),
    slots: internalProperties.map(({ name, value }: any) => [name, value.description]),
    entries: entries && (await list(entries.value)).result,
  });
}

async function inspect(rig: Rig) {
  const { hub, link } = await withDashboard(rig);
  const { page, session } = await rig.open(
    hub,
    await rig.site(`${HTML}<script src="${hub.url}/j"></script>`),
  );
  return { page, link, tab: session.tab };
}

test('values are described as Chromium describes them', async ({ rig, view }) => {
  const { page, link, tab } = await inspect(rig);
  const { ws, call } = await speakProtocol(link, tab.id);
  const cdp = await (await view(await rig.site(HTML))).createCDPSession();
  const oracle: Call = (method, params) => cdp.send(method, params);
  const name = async (by: Call, code: string) =>
    comparable({ ...(await evaluate(by, code)), preview: undefined });

  for (const code of [...PORTABLE, ...(isChromium ? ['new Date(0)', ...BY_ENGINE] : [])])
    expect.soft(await explore(call, code), code).toEqual(await explore(oracle, code));
  for (const code of [...BY_ENGINE, ...OPAQUE])
    expect.soft(await name(call, code), code).toEqual(await name(oracle, code));
  for (const code of ['new WeakSet([window])', 'new Proxy(new Set([1]), {})'])
    expect((await evaluate(call, code)).preview.overflow).toBe(true);
  expect(await page.evaluate('"hasRun" in window')).toBe(false);
  ws.close();
});

test('values go back to the page unchanged, and are let go with their group', async ({ rig }) => {
  const { link, tab } = await inspect(rig);
  const { ws, received, call } = await speakProtocol(link, tab.id);
  const { objectId } = await evaluate(call, '{ inner: {} }');
  const { result } = await call('Runtime.callFunctionOn', {
    objectId,
    functionDeclaration:
      'function (a, b, c, d) { return [Object.is(a, -0), Object.is(b, NaN), c === 10n, d === this] }',
    arguments: [
      ...['-0', 'NaN', '10n'].map((unserializableValue) => ({ unserializableValue })),
      { objectId },
    ],
    returnByValue: true,
  });
  expect(result.value).toEqual([true, true, true, true]);

  const [inner] = (await call('Runtime.getProperties', { objectId, ownProperties: true })).result;
  await call('Runtime.releaseObjectGroup', { objectGroup: 'console' });
  ws.send(
    JSON.stringify({ id: 1000, method: 'Runtime.getProperties', params: { objectId: inner.value.objectId } }),
  );
  await expect
    .poll(() => received.find(({ id }) => id === 1000)?.error.message)
    .toContain('Could not find object');
  ws.close();
});

test("an element has one id for every panel, and Vue's map shows its entries", async ({ rig }) => {
  const { page, link, tab } = await inspect(rig);
  const { ws, call } = await speakProtocol(link, tab.id);
  const { root } = await call('DOM.getDocument');
  const { nodeId } = root.children[1].children[1];
  const { object } = await call('DOM.resolveNode', { nodeId });
  expect(object.description).toBe('body');
  expect(await call('DOM.requestNode', { objectId: object.objectId })).toEqual({ nodeId });

  const vue = await rig.site(readFileSync('node_modules/vue/dist/vue.esm-browser.prod.js'), {
    'content-type': 'text/javascript',
    'access-control-allow-origin': '*',
  });
  await page.evaluate(`import('${vue}').then((Vue) => void (window.Vue = Vue))`);
  const { preview } = await evaluate(call, 'Vue.reactive(new Map([["k", 1]]))');
  expect(preview).toEqual((await evaluate(call, 'new Map([["k", 1]])')).preview);
  ws.close();
});

test('the console shows and expands values, and hides no rejection', async ({ rig, view }) => {
  const { page, link, tab } = await inspect(rig);
  const devtools = await DevTools.in(await view(`${link}?inspect=${tab.id}`));
  await devtools.showPanel('Console');
  expect(await devtools.enter('new Date(0)')).toBe(await page.evaluate('String(new Date(0))'));
  expect(await devtools.enter('new Map([["k", 1]])')).toBe("Map(1)\xa0{'k' => 1}");
  await devtools.click('.console-object', 'Map(1)');
  await devtools.expect('.object-properties-section li').toContain('0: {"k" => 1}');

  expect(await devtools.enter('new Promise((_, reject) => (window.reject = reject))')).toBe(
    'Promise\xa0{<pending>}',
  );
  await page.evaluate(`reject('too late')`);
  await devtools.expect('.console-error-level').toContain('has been rejected: too late');

  // A promise that the page logs is left alone.
  await page.evaluate(`console.table([{ pears: 17 }]); console.log(Promise.reject(new Error('unhandled')))`);
  await devtools.expect('.data-grid td').toContain('17');
  await devtools.expect('.console-error-level').toMatch(/Uncaught Error: unhandled/);
});
