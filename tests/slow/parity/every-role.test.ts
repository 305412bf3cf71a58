// Asks tabwire and Playwright the same questions about every element, role and state. After an upgrade of either
// Playwright or ivya, this shows where scripts/ivya.ts has to follow.

import type { Browser } from 'playwright-core';
import { expect } from 'vitest';
import type { Tab } from 'tabwire';
import { ARIA_ROLES } from '../../../shared/locators.js';
import { test, type Rig } from '../../support/rig.js';
import { openTab, servePages } from '../../tabs/fixtures.js';

const TAGS =
  `a abbr address area article aside audio b bdi bdo blockquote button canvas cite code data datalist dd del
  details dfn dialog div dl dt em fieldset figcaption figure footer form h1 h6 header hgroup hr i iframe img ins kbd label
  legend li main map mark math menu meter nav noscript object ol optgroup option output p picture pre progress q rp rt
  ruby s samp search section select slot small span strong sub summary sup svg template textarea time u ul var video
  x-custom`.split(/\s+/);
const INPUT_TYPES =
  `button checkbox color date datetime-local email file hidden image month number password radio range
  reset search submit tel text time url week`.split(/\s+/);
const ATTRIBUTES = [
  '',
  'title="Title" placeholder="Hint" alt="Alt" label="Label" href="/to" required disabled open',
  'aria-label="Name" aria-describedby="text" aria-invalid="grammar"',
  'aria-labelledby="text missing" role="none"',
  'style="display: contents" inert',
  'style="visibility: hidden"',
];
const STATES = ['checked', 'disabled', 'expanded', 'invalid', 'pressed', 'required', 'selected'];

const elements = ATTRIBUTES.flatMap((attributes) => [
  ...TAGS.map((tag) => `<${tag} ${attributes}>In ${tag}</${tag}>`),
  ...INPUT_TYPES.map((type) => `<input type="${type}" ${attributes}>`),
]);
const withRoles = ['true', 'false', 'mixed'].flatMap((value) => {
  const states = STATES.map((state) => `aria-${state}="${value}"`).join(' ');
  return ARIA_ROLES.map((role) => `<div role="${role}" aria-level="3" ${states}>${role} ${value}</div>`);
});

const PLACES: Record<string, (markup: string) => string> = {
  'by itself': (markup) => `<div>${markup}</div>`,
  'in a link': (markup) => `<div role="link">Go ${markup}</div>`,
  'in a label': (markup) => `<div><label>For ${markup}</label></div>`,
};

const OPTIONS = [{ name: 'in' }, { description: /T/ }, { disabled: true }, { includeHidden: true }];

function locatorsOf(page: Pick<Tab, Extract<keyof Tab, `getBy${string}`>>) {
  return [
    ...ARIA_ROLES.map((role) => page.getByRole(role)),
    ...(['button', 'link', 'option', 'textbox'] as const).flatMap((role) =>
      OPTIONS.map((options) => page.getByRole(role, options)),
    ),
    ...[true, false].flatMap((value) => [
      page.getByRole('checkbox', { checked: value }),
      page.getByRole('button', { pressed: value }),
      page.getByRole('combobox', { expanded: value }),
      page.getByRole('option', { selected: value }),
    ]),
    page.getByRole('heading', { level: 3 }),
    ...['For', 'Name', 'Text'].map((label) => page.getByLabel(label)),
    page.getByText('In'),
    page.getByText('In').filter({ visible: true }),
    page.getByTitle('Title'),
    page.getByPlaceholder('Hint'),
    page.getByAltText('Alt'),
  ];
}

async function openInBoth(rig: Rig, playwright: Browser, place: string) {
  const body = `<p id="text">Text</p>${[...elements, ...withRoles].map(PLACES[place]).join('')}`;
  const page = await playwright.newPage();
  rig.after(() => page.close());
  await page.goto(await servePages(rig, { '/': body }, ''));
  return { page, tab: (await openTab(rig, body)).tab };
}

test.for(Object.keys(PLACES))(
  "a snapshot of each element %s is Playwright's",
  async (place, { rig, browsers }) => {
    const { page, tab } = await openInBoth(rig, await browsers.playwright(), place);
    expect(await tab.snapshot({ maxLength: Infinity })).toBe(await page.ariaSnapshot());
  },
);

test("each finder finds what Playwright's does", async ({ rig, browsers }) => {
  const { page, tab } = await openInBoth(rig, await browsers.playwright(), 'in a label');
  const theirs = locatorsOf(page as unknown as Tab);
  for (const [index, ours] of locatorsOf(tab).entries())
    expect.soft(await ours.allTextContents(), String(ours)).toEqual(await theirs[index].allTextContents());
});
