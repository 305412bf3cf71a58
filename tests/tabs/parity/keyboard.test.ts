import { BRIEFLY, sameAsPlaywright } from './compare.js';

sameAsPlaywright('fill and clear', {
  pages: `<label>Name <input id="name" value="old"></label><textarea id="area"></textarea><input id="short" maxlength="3">
    <input id="amount" type="number"><input id="mail" type="email"><div id="rich" contenteditable>old <b>text</b></div>`,
  async script(page, note) {
    await page.getByText('Name').fill('Ada <b>');
    await note(page.locator('#name').inputValue());
    for (const [css, text] of [
      ['#area', 'two words'],
      ['#short', 'abcdef'],
      ['#amount', '1.5'],
      ['#mail', 'a@b.c'],
    ]) {
      await page.locator(css).fill(text);
      await note(page.locator(css).inputValue());
    }
    await page.locator('#rich').fill('new');
    await note(page.locator('#rich').innerText());
    await page.locator('#name').clear();
    await note(page.locator('#name').inputValue());
    await page.locator('#name').blur();
    await page.locator('#area').focus();
  },
  notes: ['Ada <b>', 'two words', 'abc', '1.5', 'a@b.c', 'new', ''],
});

sameAsPlaywright('fill sets dates, colors and ranges', {
  pages: ['date', 'time', 'datetime-local', 'color', 'range']
    .map((type) => `<input type="${type}">`)
    .join(''),
  async script(page, note) {
    for (const [index, text] of ['2031-06-05', '13:45', '2031-06-05T13:45', '#ff8800', '70'].entries()) {
      await page.locator('input').nth(index).fill(text);
      await note(page.locator('input').nth(index).inputValue());
    }
  },
  notes: ['2031-06-05', '13:45', '2031-06-05T13:45', '#ff8800', '70'],
});

sameAsPlaywright('what cannot be filled', {
  pages: `<input id="off" disabled><input id="fixed" readonly><input id="gone" hidden><input id="amount" type="number">
    <input id="box" type="checkbox"><select></select><p>Text</p>`,
  async script(page, note) {
    for (const css of ['#off', '#fixed', '#gone']) await note(page.locator(css).fill('x', BRIEFLY));
    for (const css of ['#amount', '#box', 'select', 'p']) await note(page.locator(css).fill('x'));
  },
  notes: [...Array(3).fill('times out'), ...Array(4).fill('is refused')],
});

sameAsPlaywright('an old page that reads keyCode, which and keypress, and saves on change and blur', {
  pages: `<input id="digits" onkeypress="return event.which >= 48 && event.which <= 57 || event.keyCode == 13"
      onkeydown="if (event.keyCode == 27) this.value = ''" onchange="out.value += ' saved ' + this.value">
    <input id="free" onblur="out.value += ' left ' + this.value"><output id="out"></output>`,
  async script(page, note) {
    const digits = page.locator('#digits');
    await digits.pressSequentially('9x');
    await digits.press('Escape');
    await digits.pressSequentially('4a2');
    await digits.press('Enter');
    await digits.press('Tab');
    await page.locator('#free').pressSequentially('Hi, é! 🎉', { delay: 1 });
    await page.locator('#free').press('Shift+Tab');
    await note(page.locator('output').textContent());
  },
  notes: [' saved 42 left Hi, é! 🎉'],
});

sameAsPlaywright('Enter reports a change once, also if its handler moves the focus', {
  pages: `<input id="code" onchange="amount.focus()"><input id="amount" onchange="this.blur()"><output></output>
    <script>document.addEventListener('change', ({ target }) => document.querySelector('output').append(target.value))</script>`,
  async script(page, note) {
    await page.locator('#code').pressSequentially('A');
    for (const key of ['Enter', '2', 'Enter']) await page.locator('body').press(key);
    await note(page.locator('output').textContent());
  },
  notes: ['A2'],
});

sameAsPlaywright('the keys that edit', {
  pages: '<input id="line"><textarea id="area"></textarea><input id="amount" type="number">',
  async script(page, note) {
    const line = page.locator('#line');
    await line.pressSequentially('one two');
    for (const keys of [
      ['Backspace', 'Home', 'Delete', 'ArrowRight', 'Shift+KeyX'],
      ['End', 'Shift+ArrowLeft', 'Shift+ArrowLeft', '+'],
      ['ControlOrMeta+a', 'Space', 'Digit1'],
    ]) {
      for (const key of keys) await line.press(key);
      await note(line.inputValue());
    }
    await page.locator('#area').pressSequentially('a\nb');
    await note(page.locator('#area').inputValue());
    await page.locator('#amount').pressSequentially('-1.5');
    await note(page.locator('#amount').inputValue());
  },
  notes: ['nXe tw', 'nXe +', ' 1', 'a\nb', '-1.5'],
});

sameAsPlaywright('the names and codes of keys', {
  pages: '<div tabindex="0" onkeydown="return false">Keys</div>',
  async script(page, note) {
    const keys =
      `F1 F12 Escape Insert PageUp PageDown ArrowUp CapsLock ContextMenu Shift ShiftRight Control Alt Meta
      NumpadEnter NumpadAdd Backquote Quote A Shift+a Control+Shift+KeyK Control++ Alt+ArrowLeft`.split(
        /\s+/,
      );
    for (const key of keys) await page.getByText('Keys').press(key);
    await page.getByText('Keys').pressSequentially('`~1!0)-_=+[{]}\\|;:\'",<.>/? zZ');
    await note(page.getByText('Keys').press('Entre'));
  },
  notes: ['is refused'],
});

sameAsPlaywright('the keys that work controls', {
  pages: `<button id="go" onclick="out.value += 'go '">Go</button><a id="link" href="#there" onclick="out.value += 'link '">Link</a>
    <input id="box" type="checkbox"><input id="one" type="radio" name="r" checked><input id="two" type="radio" name="r">
    <select id="size"><option>S<option disabled>M<option>L<option>XL</select><input id="level" type="range" step="10">
    <details><summary id="more">More</summary>Text</details><output id="out"></output>`,
  async script(page, note) {
    for (const key of ['Enter', 'Space']) await page.locator('#go').press(key);
    await page.locator('#link').press('Enter');
    await note(page.locator('output').textContent());
    await page.locator('#box').press('Space');
    await page.locator('#one').press('ArrowDown');
    for (const css of ['#box', '#two']) await note(page.locator(css).isChecked());
    for (const key of ['ArrowDown', 'x', 'Home']) {
      await page.locator('#size').press(key);
      await note(page.locator('#size').inputValue());
    }
    for (const key of ['ArrowRight', 'End']) {
      await page.locator('#level').press(key);
      await note(page.locator('#level').inputValue());
    }
    await page.locator('#more').press('Enter');
    await note(page.locator('details').getAttribute('open'));
  },
  notes: ['go go link ', true, true, 'L', 'XL', 'S', '60', '100', ''],
});

sameAsPlaywright('Tab follows the tab order, and Escape closes a modal dialog', {
  pages: `<input id="first"><input disabled><input hidden><input tabindex="-1"><a>Not a link</a><input id="second" value="old">
    <button id="open" onclick="modal.showModal()">Open</button>
    <dialog id="modal"><button id="yes">Yes</button><button id="no">No</button></dialog>`,
  async script(page, note) {
    const focused = page.locator(':focus');
    await page.locator('#first').focus();
    for (const key of ['Tab', 'x', 'Tab', 'Enter', 'Tab', 'Escape']) {
      await focused.press(key);
      await note(focused.getAttribute('id'));
    }
    await note(page.locator('#second').inputValue());
  },
  notes: ['second', 'second', 'open', 'yes', 'no', 'open', 'x'],
});

sameAsPlaywright('Enter submits a form as the browser does', {
  pages: `<main onsubmit="out.value += event.target.id + ' '; return false">
    <form id="buttoned"><input id="a"><input><button id="send">Send</button></form><form id="single"><input id="b"></form>
    <form id="double"><input id="c"><input></form><form id="locked"><input id="d"><button disabled>Send</button></form>
    </main><output id="out"></output>
    <script>document.addEventListener('submit', (event) => event.preventDefault())</script>`,
  async script(page, note) {
    for (const css of ['#a', '#b', '#c', '#d']) await page.locator(css).press('Enter');
    await note(page.locator('output').textContent());
  },
  notes: ['buttoned single '],
});

sameAsPlaywright('selectOption', {
  pages: `<label>Size <select id="size"><option value="s">Small<option value="m">Medium<option value="l">Large</select></label>
    <select id="many" multiple><option>a<option>b<option>c</select><select id="off" disabled><option>a</select><p>Text</p>`,
  async script(page, note) {
    const size = page.getByLabel('Size');
    for (const choice of ['m', 'Large', { label: 'Small' }, { index: 1 }, { value: 'l' }]) {
      await note(size.selectOption(choice));
    }
    await note(page.locator('#many').selectOption(['c', 'a']));
    await note(page.locator('#many').selectOption([]));
    await note(size.selectOption('Huge', BRIEFLY));
    await note(page.locator('#off').selectOption('a', BRIEFLY));
    await note(page.locator('p').selectOption('a'));
    await note(size.inputValue());
  },
  notes: [['m'], ['l'], ['s'], ['m'], ['l'], ['a', 'c'], [], 'times out', 'times out', 'is refused', 'l'],
});

sameAsPlaywright('setInputFiles', {
  pages: `<main onchange="out.value = Array.from(event.target.files, (file) => [file.name, file.type, file.size > 0])">
    <input id="one" type="file" hidden><input id="many" type="file" multiple></main><output id="out"></output>`,
  async script(page, note) {
    const file = { name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('hello') };
    const steps = [
      ['#one', 'package.json'],
      ['#many', [file, { ...file, name: 'b.txt' }]],
      ['#many', []],
    ] as const;
    for (const [css, files] of steps) {
      await page.locator(css).setInputFiles(files);
      await note(page.locator('output').textContent());
    }
    await note(page.locator('#one').setInputFiles([file, file]));
    await note(page.locator('main').setInputFiles(file));
  },
  notes: [
    'package.json,application/json,true',
    'note.txt,text/plain,true,b.txt,text/plain,true',
    '',
    'is refused',
    'is refused',
  ],
});
