import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { expect, onTestFailed } from 'vitest';
import { ui, type Hub } from 'tabwire';
import { root } from '../../scripts/assets.js';
import { startProxy } from '../support/proxy.js';
import { nextSession, test, type Rig } from '../support/rig.js';
import { expectCallsToWork, expectRecording, expectToResume } from './workout.js';

const library = (path: string) => readFileSync(`${root}node_modules/${path}`, 'utf8');

const fakeTimers = buildSync({
  absWorkingDir: root,
  entryPoints: ['@sinonjs/fake-timers'],
  bundle: true,
  globalName: 'FakeTimers',
  external: ['timers', 'timers/promises', 'util'],
  write: false,
}).outputFiles[0]!.text;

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
  'frozen built-ins': `
    for (const Class of [Object, Function, Array, String, Error, TypeError, Promise, Map, Set, RegExp, Date])
      Object.freeze(Object.freeze(Class).prototype);`,
  SES: `${library('ses/dist/ses.umd.js')};lockdown()`,
  'fake timers': `${fakeTimers};FakeTimers.install()`,
  'Prototype.js': library('prototype-js-core/prototype.js'),
  MooTools: library('mootools/lib/mootools-core-1.5.2-server.js'),
  'core-js': library('core-js-bundle/minified.js'),
  'zone.js': library('zone.js/bundles/zone.umd.js'),
};

const BODY = `<title>Shop</title>
  <label>Name <input></label><button onclick="this.textContent = 'Saved'">Save</button>`;

/** Opens a page without waiting for it through the driver, whose own scripts such a page breaks in WebKit. */
async function openUnwatched(rig: Rig, hub: Hub, url: string) {
  const page = await rig.page(await rig.site('<title>Before</title>'));
  const joined = nextSession(hub);
  await page.evaluate(`void setTimeout(() => location.assign('${url}'), 100)`);
  return { session: await joined };
}

/** The agent may load before the page's script or after it. The modules always load after it. */
const CASES = Object.keys(SCRIPTS).flatMap((name) =>
  ['before', 'after'].map((when) => [name, when] as const),
);

test.for(CASES)('the agent and its modules work with %s %s the tag', async ([name, when], { rig }) => {
  const hub = await rig.hub({ record: true });
  const proxy = await startProxy(rig, hub.url);
  const tags = [`<script src="${proxy.url}/j"></script>`, '<script src="/page.js"></script>'];
  if (when === 'before') tags.reverse();
  const site = await rig.site((request, response) => {
    if (request.url === '/missing') return void response.writeHead(404).end();
    const isScript = request.url === '/page.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(
      isScript ? `${SCRIPTS[name]}\n;window.ran = true` : `<!doctype html>${tags.join('')}${BODY}`,
    );
  });
  onTestFailed(() => console.log(rig.logs));

  const { session } = await openUnwatched(rig, hub, site);

  await expectCallsToWork(session);
  await expectToResume(session, proxy);
  // SES makes the console read-only, so it is left alone.
  await expectRecording(session, { hasConsole: name !== 'SES' });

  const { tab } = session;
  await tab.getByLabel('Name').fill('Ada');
  await tab.getByRole('button', { name: 'Save' }).click();
  expect(await tab.getByRole('button').textContent()).toBe('Saved');
  const answer = session.run(ui.confirm, 'Sure?');
  await tab.getByRole('button', { name: 'OK' }).click();
  expect(await answer).toBe(true);

  expect(await session.run('[window.ran, window.length]')).toEqual([true, 0]);
  expect(await tab.snapshot()).toContain('button "Saved"');
  expect((await tab.screenshot()).toString('latin1', 1, 4)).toBe('PNG');
  expect([hub.sessions(), rig.logs]).toEqual([[session], []]);
});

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
