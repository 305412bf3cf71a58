import { isChromium, isWebKit } from '../../support/browser.js';
import { BRIEFLY, sameAsPlaywright } from './compare.js';

const OPTIONS = '<option>a<option>b<option disabled>c<option>d<option>ex<option>ey';
const chosenIn = (id: string) => `Array.from(${id}.selectedOptions, ({ text }) => text).join(' ')`;

sameAsPlaywright('a click selects the options of a list box', {
  // There an option has no box to click.
  skip: isWebKit,
  pages: `<select id="one" size="6">${OPTIONS}</select><select id="many" multiple size="6">${OPTIONS}</select>
    <select id="own" multiple onmousedown="event.target.selected ^= 1; return false">${OPTIONS}</select>`,
  async script(page, note, evaluate) {
    for (const [id, name, ...modifiers] of [
      ['one', 'b'],
      ['one', 'd', 'Control'],
      ['many', 'b'],
      ['many', 'ex', 'Shift'],
      ['many', 'a', 'Shift'],
      ['many', 'ey', 'Control'],
      ['many', 'a', 'Control'],
      ['many', 'd'],
      ['own', 'a'],
      ['own', 'b'],
    ] as const) {
      await page.locator(`#${id}`).getByText(name).click({ modifiers });
      await note(evaluate(chosenIn(id)));
    }
  },
  notes: ['b', 'd', 'b', 'b d ex', 'a b', 'a b ey', 'b ey', 'd', 'a', 'a b'],
});

sameAsPlaywright('keys select options', {
  pages: `<select id="many" multiple size="6">${OPTIONS}</select><select id="one">${OPTIONS}</select>`,
  async script(page, note, evaluate) {
    for (const keys of [
      'ArrowDown Shift+ArrowDown Shift+ArrowDown',
      'End Control+ArrowUp Control+Space',
      'Control+a',
    ]) {
      for (const key of keys.split(' ')) await page.locator('#many').press(key);
      await note(evaluate(chosenIn('many')));
    }
    await page.locator('#one').pressSequentially('ey');
    await note(page.locator('#one').inputValue());
  },
  notes: ['a b d', 'ex ey', 'a b d ex ey', 'ey'],
});

sameAsPlaywright('a click or a key moves a slider', {
  pages: `<style>input { width: 216px; height: 20px }</style>
    <input id="level" type="range" max="1000" step="50"><input id="mirrored" type="range" dir="rtl" step="10">`,
  async script(page, note) {
    const [level, mirrored] = [page.locator('#level'), page.locator('#mirrored')];
    for (const slider of [level, mirrored]) {
      await slider.click({ position: { x: 48, y: 10 } });
      await note(slider.inputValue());
      for (const key of ['PageUp', 'ArrowLeft']) await slider.press(key);
      await note(slider.inputValue());
    }
  },
  notes: ['200', '250', '80', '100'],
});

sameAsPlaywright('the buttons inside number and search fields', {
  skip: !isChromium,
  pages: `<style>input { width: 100px; height: 20px; padding: 0; border: 0 } #bare::-webkit-inner-spin-button { appearance: none }</style>
    <input id="amount" type="number" value="5"><input id="bare" type="number" value="5"><input id="find" type="search" value="tea">`,
  moreEvents: ['search'],
  async script(page, note) {
    for (const [css, y] of [
      ['#amount', 5],
      ['#amount', 15],
      ['#bare', 5],
      ['#find', 10],
    ] as const) {
      await page.locator(css).click({ position: { x: 93, y } });
      await note(page.locator(css).inputValue());
    }
    await page.locator('#amount').fill('7');
    await page.locator('#amount').press('ArrowUp');
    await page.locator('#find').fill('milk');
    await page.locator('#find').press('Escape');
    await note(page.locator('#amount').inputValue());
    await note(page.locator('#find').inputValue());
  },
  notes: ['6', '5', '5', '', '8', ''],
});

const DATES = [
  ['type="date"', '06052031', '2031-06-05'],
  ['type="date"', '6/5/2031', '2031-06-05'],
  ['type="date"', '02312031', ''],
  ['type="date" value="2020-03-04"', '12', '2020-12-04'],

  ['type="time"', '0145P', '13:45'],
  ['type="time"', '13:45', '13:45'],
  ['type="time" step="1"', '120030a', '00:00:30'],
  ['type="datetime-local" max="2040-01-01T00:00"', '060520310145P', '2031-06-05T13:45'],
  ...(isChromium
    ? [
        ['type="date" readonly', '06052031', ''],
        ['type="week"', '232031', '2031-W23'],
        ['type="month" value="2031-01"', 'Jul', '2031-07'],
      ]
    : []),
];

sameAsPlaywright('typing in date and time inputs', {
  pages: DATES.map(([attributes]) => `<input ${attributes}>`).join(''),
  async script(page, note) {
    for (const [index, [, text]] of DATES.entries()) {
      await page.locator('input').nth(index).pressSequentially(text);
      await note(page.locator('input').nth(index).inputValue());
    }
    const day = page.locator('input').first();
    for (const keys of ['ArrowUp Tab ArrowDown', 'Backspace', '9 ArrowLeft ArrowLeft 2']) {
      for (const key of keys.split(' ')) await day.press(key);
      await note(day.inputValue());
    }
  },
  notes: [...DATES.map(([, , value]) => value), '2031-07-04', '', '2031-02-09'],
});

sameAsPlaywright('typing starts at the first part of a date again after a click, or a loss of the focus', {
  pages: '<input type="date" id="day"><input id="other">',
  async script(page, note, evaluate) {
    await page.locator('#day').pressSequentially('06052031');
    await evaluate('other.focus()');
    await page.locator('#day').pressSequentially('01022003');
    await note(page.locator('#day').inputValue());
    await page.locator('#day').click({ position: { x: 8, y: 8 } });
    await page.locator('#day').pressSequentially('07');
    await note(page.locator('#day').inputValue());
  },
  notes: ['2003-01-02', '2003-07-02'],
});

sameAsPlaywright('the arrows take an hour past noon and midnight', {
  pages: '<input type="time" value="11:00"><input type="time" value="00:00">',
  async script(page, note) {
    for (const [index, key] of ['ArrowUp', 'ArrowDown'].entries()) {
      for (let count = 0; count < 2; count++) {
        await page.locator('input').nth(index).press(key);
        await note(page.locator('input').nth(index).inputValue());
      }
    }
  },
  notes: ['12:00', '13:00', '23:00', '22:00'],
});

sameAsPlaywright('a key scrolls the nearest box that has room in its direction', {
  pages: `<style>div { overflow: auto; width: 100px; height: 200px }</style>
    <div id="outer"><div id="wide" tabindex="0" style="height: 50px"><p style="width: 500px; margin: 0">Wide</p></div>
    <div id="tall" tabindex="0" style="height: 40px"><p style="height: 500px">Tall</p></div><p style="height: 500px"></p></div>`,
  async script(page, note, evaluate) {
    // The browser's own scrolling is animated.
    const scrolled = (offset: string) =>
      evaluate(`new Promise(function check(resolve) {
        if (${offset} >= 40) resolve(Math.round(${offset}));
        else setTimeout(check, 20, resolve);
      })`);
    await page.locator('#wide').press('ArrowRight');
    await note(scrolled('wide.scrollLeft'));
    await evaluate('tall.scrollTop = 1000');
    await page.locator('#tall').press('ArrowDown');
    await note(scrolled('outer.scrollTop'));
  },
  notes: [40, 40],
});

sameAsPlaywright('actions wait for what is inert or read-only', {
  pages: `<div inert><button>Go</button><input type="date"><select><option>a<option>b</select></div>
    <div inert><template shadowrootmode="open"><input type="range"></template></div>
    <div role="textbox" contenteditable aria-readonly="true"><p>Locked</p></div>
    <div role="group" aria-disabled="true"><input id="off"><b>Text</b></div>`,
  async script(page, note) {
    await note(page.locator('button').click(BRIEFLY));
    await note(page.locator('[type=date]').fill('2031-06-05', BRIEFLY));
    await note(page.locator('[type=range]').fill('5', BRIEFLY));
    await note(page.locator('select').selectOption('b', BRIEFLY));
    await note(page.locator('[contenteditable]').fill('x', BRIEFLY));
    await note(page.locator('#off').fill('x', BRIEFLY));
    await page.locator('b').click();
    await note(page.locator('p').textContent());
  },
  notes: [...Array(6).fill('times out'), 'Locked'],
});

sameAsPlaywright('Tab goes on from a click, and other keys that the browser acts on', {
  pages: `<input id="before"><p>Text</p><input id="after" value="old" onfocus="this.setSelectionRange(1, 1)">
    <input type="radio" name="r" id="one"><input type="radio" name="r" hidden><input type="radio" name="r" id="three">
    <button oncontextmenu="this.textContent = 'Menu'; return false">Go</button><div contenteditable></div>`,
  async script(page, note) {
    await page.locator('p').click();
    for (const key of ['Tab', 'x']) await page.locator('body').press(key);
    await note(page.locator('#after').inputValue());
    await page.locator('#one').press('ArrowDown');
    await note(page.locator('#three').isChecked());
    await page.locator('button').press('ContextMenu');
    await note(page.locator('button').textContent());
    await page.locator('div').click();
    await page.locator('div').pressSequentially('one two');
    for (const key of ['Control+Backspace', 'Control+b', 'x']) await page.locator('div').press(key);
    await note(page.locator('b').textContent());
  },
  ignoredEvents: ['contextmenu'],
  notes: ['oxld', true, 'Menu', 'x'],
});
