import { BRIEFLY, sameAsPlaywright } from './compare.js';

sameAsPlaywright('each finder', {
  pages: `<h1>Shop</h1><h2>Your  order</h2>
    <label>Email <input value="a@b.c"></label><label for="zip">Post code</label><input id="zip" value="N1">
    <input aria-label="Search" placeholder="Find a thing" value="tea">
    <span id="note">Note</span><textarea aria-labelledby="note">ring twice</textarea>
    <img alt="A red kettle" width="9" height="9"><abbr title="Value added tax">VAT</abbr><p data-testid="total">9</p>
    <button>Pay</button><button disabled>Pay later</button><button hidden>Pay never</button>
    <button aria-pressed="true" aria-expanded="false">Gift</button><input type="checkbox" checked>`,
  async script(page, note) {
    await note(page.getByRole('heading').allTextContents());
    await note(page.getByRole('heading', { level: 2, name: 'your order' }).count());
    await note(page.getByRole('button', { name: 'pay' }).allTextContents());
    await note(page.getByRole('button', { name: 'Pay', exact: true }).count());
    await note(page.getByRole('button', { name: /^Pay \w+$/, includeHidden: true }).count());
    await note(page.getByRole('button', { disabled: true }).textContent());
    await note(page.getByRole('button', { pressed: true, expanded: false }).textContent());
    await note(page.getByRole('checkbox', { checked: false }).count());
    await note(page.getByRole('textbox', { name: 'Post code' }).inputValue());
    for (const label of ['email', /^Post/, 'Search', 'Note']) await note(page.getByLabel(label).inputValue());
    await note(page.getByText('your order').innerText());
    await note(page.getByText('your order', { exact: true }).count());
    await note(page.getByPlaceholder('a thing').inputValue());
    await note(page.getByAltText('kettle').getAttribute('width'));
    await note(page.getByTitle(/tax$/).textContent());
    await note(page.getByTestId('total').textContent());
    await note(page.getByTestId('tot').count());
  },
  // prettier-ignore
  notes: [
    ['Shop', 'Your  order'], 1, ['Pay', 'Pay later'], 1, 2, 'Pay later', 'Gift', 0, 'N1',
    'a@b.c', 'N1', 'tea', 'ring twice', 'Your order', 0, 'tea', '9', 'VAT', '9', 0,
  ],
});

sameAsPlaywright('narrowing', {
  pages: `<ul><li>Tea <button>Add</button></li><li>Milk <i>sold out</i></li><li hidden>Jam <button>Add</button></li></ul>`,
  async script(page, note) {
    const rows = page.locator('li');
    await note(rows.filter({ hasText: 'milk' }).locator('i').textContent());
    await note(rows.filter({ hasNotText: /Milk|Jam/ }).allTextContents());
    await note(rows.filter({ has: page.locator('button') }).count());
    await note(rows.filter({ hasNot: page.getByText('Add') }).count());
    await note(rows.filter({ visible: true }).count());
    await note(rows.filter({ visible: false }).allTextContents());
    await note(page.locator('li', { hasText: 'Tea' }).getByRole('button').count());
    for (const row of [rows.first(), rows.nth(1), rows.last(), rows.nth(3)])
      await note(row.allTextContents());
    await note(page.locator('ul').locator('> li:has(i)').count());
    await note(page.locator('//li[2]/i').textContent());
  },
  notes: [
    'sold out',
    ['Tea Add'],
    2,
    1,
    2,
    ['Jam Add'],
    1,
    ['Tea Add'],
    ['Milk sold out'],
    ['Jam Add'],
    [],
    1,
    'sold out',
  ],
});

const ODD_TEXTS = [
  'say "hi"',
  "it's",
  'a >> b',
  'back\\slash',
  '<b>x</b>',
  '"] >> css=body',
  '/slashed/i',
  '${1}`',
  '日本語 🎉',
];
const escaped = (text: string) => text.replaceAll('<', '&lt;').replaceAll('"', '&quot;');

sameAsPlaywright("a locator's text is data", {
  pages: ODD_TEXTS.map((text) => `<button title="${escaped(text)}">${escaped(text)}</button>`).join(''),
  async script(page, note) {
    for (const text of ODD_TEXTS) {
      await note(page.getByText(text).textContent());
      await note(page.getByRole('button', { name: text, exact: true }).textContent());
      await note(page.getByTitle(text).filter({ hasText: text }).textContent());
    }
    await note(page.getByRole('button', { name: /"hi"|>> b$/ }).count());
    await note(page.getByText(/it's|"hi"|>> b$/).count());
  },
  notes: [...ODD_TEXTS.flatMap((text) => [text, text, text]), 2, 3],
});

sameAsPlaywright('reading', {
  pages: `<p id="text" lang="en">one <span hidden>two</span></p><p id="none" hidden></p>
    <div id="box" style="position: absolute; left: 10px; top: 200px; width: 30px; height: 40px"></div>
    <label id="label"><input type="checkbox" checked> Yes</label><b role="switch" aria-checked="false">Off</b>
    <fieldset disabled><button><i>In</i></button></fieldset><a role="button" aria-disabled="true">Aria</a>
    <select><option value="s">Small</select><svg><text>drawn</text></svg>`,
  async script(page, note) {
    const text = page.locator('#text');
    await note(text.textContent());
    // WebKit ends a paragraph with line breaks.
    await note(text.innerText().then((shown) => shown.trim()));
    await note(text.getAttribute('lang'));
    await note(text.getAttribute('dir'));
    for (const css of ['#text', '#none', '#missing']) await note(page.locator(css).isVisible());
    for (const css of ['#box', '#none']) await note(page.locator(css).boundingBox());
    for (const css of ['#label', 'b', '#text']) await note(page.locator(css).isChecked());
    for (const css of ['i', 'a', 'select']) await note(page.locator(css).isEnabled());
    await note(page.locator('select').inputValue());
    await note(text.inputValue());
    await note(page.locator('text').innerText());
    await note(page.locator('#missing').textContent(BRIEFLY));
  },
  // prettier-ignore
  notes: [
    'one two', 'one', 'en', null, true, false, false, { x: 10, y: 200, width: 30, height: 40 }, null,
    true, false, 'is refused', false, false, true, 's', 'is refused', 'is refused', 'times out',
  ],
});

sameAsPlaywright('waiting for a state', {
  pages: `<button onclick="setTimeout(() => { a.hidden = false; b.hidden = true; c.remove() }, 50)">Go</button>
    <p id="a" hidden>a</p><p id="b">b</p><p id="c">c</p>`,
  async script(page, note) {
    await note(page.locator('#a').waitFor({ state: 'attached' }));
    await note(page.locator('#a').waitFor(BRIEFLY));
    await note(page.locator('#c').waitFor({ state: 'detached', ...BRIEFLY }));
    await page.getByText('Go').click();
    await page.locator('#a').waitFor();
    await page.locator('#b').waitFor({ state: 'hidden' });
    await page.locator('#c').waitFor({ state: 'detached' });
    await note(page.locator('p:visible').allTextContents());
  },
  notes: [undefined, 'times out', 'times out', ['a']],
});

sameAsPlaywright('several matches, and selectors that are none', {
  pages: '<button>One</button><button>Two</button>',
  async script(page, note) {
    const buttons = page.getByRole('button');
    await note(buttons.click());
    await note(buttons.textContent());
    await note(buttons.isVisible());
    await note(buttons.waitFor());
    for (const css of ['button[', 'button:nonsense', '##', '']) await note(page.locator(css).click());
  },
  notes: [...Array(4).fill('is ambiguous'), ...Array(4).fill('is refused')],
});
