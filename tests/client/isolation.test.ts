import { expect } from 'vitest';
import { ui } from 'tabwire';
import { test } from '../support/rig.js';
import { isSlowTier } from '../support/tier.js';
import { openUnwatched, testBesideScripts } from './beside-scripts.js';
import { BODY } from './module-workout.js';
import { expectCallsToWork } from './workout.js';

const CLASSES =
  `Map Set WeakMap WeakRef Date URL File Blob Node Text Element Event MouseEvent Error Promise Proxy Symbol
  JSON Math Reflect CSS TextEncoder Function Image`.split(/\s+/);
const FUNCTIONS = 'setTimeout clearTimeout setInterval addEventListener getComputedStyle reportError'.split(
  ' ',
);
const PROPERTIES = 'history navigator performance crypto sessionStorage innerWidth self globalThis'.split(
  ' ',
);
const NAMES = [...CLASSES, ...FUNCTIONS, ...PROPERTIES];

const SCRIPTS: Record<string, string> = {
  'constants named like built-ins': [...NAMES, 'Object', 'Array', 'WebSocket', 'AbortController']
    .map((name) => `const ${name} = '/api';`)
    .join(''),
  'functions named like built-ins': NAMES.map((name) => `function ${name}() {}`).join(''),
  'methods with other meanings': `
    const wrong = () => 'wrong';
    for (const name of ['map', 'filter', 'find', 'some', 'every', 'includes', 'flat', 'reduce', 'entries', 'at'])
      Array.prototype[name] = wrong;
    String.prototype.startsWith = String.prototype.trim = Function.prototype.bind = wrong;
    Array.from = Object.keys = Object.values = Object.assign = Date.now = Math.min = wrong;
    Object.prototype.extend = wrong;`,
  'deleted methods': `
    for (const name of ['entries', 'keys', 'values', 'includes', 'flatMap']) delete Array.prototype[name];
    delete String.prototype.startsWith, delete Array.from, delete Object.entries, delete Element.prototype.remove;`,
  'frozen built-ins': `
    for (const Class of [Object, Function, Array, String, Error, TypeError, Promise, Map, Set, RegExp, Date])
      Object.freeze(Object.freeze(Class).prototype);`,
};

testBesideScripts(SCRIPTS, isSlowTier ? undefined : ['before the tag']);

test('elements named like globals or like properties of the document hide nothing', async ({ rig, hub }) => {
  const ids = ['tabwire', 'navigation', 'trustedTypes', 'mozInnerScreenX', 'reportError', 'Map'];
  const names = [
    'currentScript',
    'readyState',
    'hidden',
    'title',
    'body',
    'head',
    'activeElement',
    'documentElement',
  ];
  const elements = [...ids.map((id) => `<p id="${id}"></p>`), ...names.map((name) => `<img name="${name}">`)];
  const site = await rig.site(
    `<!doctype html>${BODY}${elements.join('')}<script src="${hub.url}/j"></script>`,
  );
  const { session } = await openUnwatched(rig, hub, site);
  expect(session.info).toMatchObject({ title: 'Shop', visible: true });

  await expectCallsToWork(session);
  await session.tab.getByLabel('Name').pressSequentially('Ada');
  const answer = session.run(ui.confirm, 'Sure?');
  await session.tab.getByRole('button', { name: 'OK' }).click();
  expect([await answer, await session.tab.getByLabel('Name').inputValue()]).toEqual([true, 'Ada']);
});

test("values belong to the page's own classes, even where it has hidden them", async ({ rig, hub }) => {
  const hide =
    'window.originals = [Map, Date, File, Object, Array]; Map = Date = File = JSON = function () {}';
  const site = await rig.site(`<script>${hide}</script><script src="${hub.url}/j"></script>`);
  const { session } = await openUnwatched(rig, hub, site);
  const areInstances = (...values: unknown[]) =>
    values.map((value, index) => value instanceof (window as any).originals[index]);
  const values = [new Map(), new Date(), new File([], 'a'), {}, []];
  expect(await session.run(areInstances, ...values)).toEqual(Array(5).fill(true));
});

test('a page that has replaced nothing gets no frame, and no global but `tabwire`', async ({ rig, hub }) => {
  const watch = `<script>
    const added = [];
    new MutationObserver((records) => records.forEach((record) => added.push(...record.addedNodes)))
      .observe(document, { childList: true, subtree: true });
    const before = Object.getOwnPropertyNames(window);
  </script>`;
  const { session } = await rig.open(
    hub,
    await rig.site(`${watch}<script src="${hub.url}/j"></script>${BODY}`),
  );
  await session.tab.getByRole('button').click();
  await session.run(ui.notify, 'Saved');
  expect(await session.run('added.filter((node) => node.localName === "iframe").length')).toBe(0);
  const names = 'Object.getOwnPropertyNames(window).filter((name) => !before.includes(name))';
  expect(await session.run(names)).toEqual(['tabwire']);
});
