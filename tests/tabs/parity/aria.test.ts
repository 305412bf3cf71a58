import type { Page } from 'playwright-core';
import { CASES, SETUP } from './aria-cases.js';
import { sameAsPlaywright } from './compare.js';

const PAGE = SETUP + CASES.map(([markup]) => markup).join('<hr>');

sameAsPlaywright('roles, names and states in a snapshot', {
  pages: PAGE,
  async script(page, note) {
    const text = await ('snapshot' in page ? page.snapshot() : (page as Page).ariaSnapshot());
    for (const part of text.split('\n- separator\n')) await note(Promise.resolve(part.split('\n')));
  },
  notes: CASES.map(([, ...lines]) => lines),
});

sameAsPlaywright('the finders go by the same roles, names and states', {
  pages: PAGE,
  async script(page, note) {
    await note(page.getByRole('columnheader').allTextContents());
    await note(page.getByRole('rowheader').allTextContents());
    await note(page.getByRole('button', { name: 'Star', exact: true }).getAttribute('class'));
    await note(page.getByRole('checkbox', { checked: true }).allTextContents());
    await note(page.getByRole('button', { pressed: true, expanded: true }).allTextContents());
    await note(page.getByRole('button', { disabled: true }).allTextContents());
    await note(page.getByRole('option', { disabled: true }).allTextContents());
    await note(page.getByRole('heading', { name: 'Unslotted', includeHidden: true }).count());
    await note(page.getByRole('button', { name: /Skipped|Deep/ }).count());
    for (const label of ['Town', 'Next', 'Stars']) await note(page.getByLabel(label).count());
    for (const text of ['Off', 'Title']) await note(page.getByText(text).isEnabled());
    for (const text of ['Skipped', 'Deep', 'Green']) await note(page.getByText(text).isVisible());
  },
  // prettier-ignore
  notes: [
    ['Item', 'Price', 'May', 'Drinks', 'B'], ['Tea', 'A'], 'alt', ['A'], ['Menu'], ['Off'], ['Green'], 1, 0,
    1, 1, 1, false, true, false, false, true,
  ],
});

sameAsPlaywright('finding by description', {
  pages: `<button aria-describedby="hint">Delete</button><p id="hint">Cannot  be undone</p>
    <button aria-description="Can be undone">Archive</button><button title="Sends it">Send</button>`,
  async script(page, note) {
    for (const options of [
      { description: 'UNDONE' },
      { description: 'undone', exact: true },
      { description: 'Cannot be undone', exact: true },
      { description: /^Sends/ },
      { description: 'undone', name: 'arch' },
    ])
      await note(page.getByRole('button', options).allTextContents());
  },
  notes: [['Delete', 'Archive'], [], ['Delete'], ['Send'], ['Archive']],
});

sameAsPlaywright('texts, and patterns with any flag', {
  pages: `<input type="reset" value="Start over"><p>3<!-- as React renders it --> items</p>
    ${'<button title="Tea" aria-label="Tea">Tea</button>'.repeat(3)}`,
  async script(page, note) {
    await note(page.getByText('Start over').count());
    await note(page.locator('p:text-is("3 items")').count());
    await note(page.locator(':text-matches("Tea", "g")').count());
    for (const flags of ['g', 'y', 'v']) {
      const pattern = new RegExp('Tea', flags);
      const locators = [
        page.getByText(pattern),
        page.getByLabel(pattern),
        page.getByTitle(pattern),
        page.getByRole('button', { name: pattern }),
      ];
      await note(Promise.all(locators.map((locator) => locator.count())));
    }
  },
  notes: [1, 1, 3, ...Array(3).fill([3, 3, 3, 3])],
});
