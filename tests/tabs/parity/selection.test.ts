import { isChromium, isFirefox } from '../../support/browser.js';
import { sameAsPlaywright } from './compare.js';

/** Each character is 10 px wide, and each line 20 px high. */
const GRID = `<style>body, input, textarea { font: 16.6px/20px monospace; padding: 0; border: 0 }</style>`;
const at = (column: number, line = 0) => ({ position: { x: 10 * column + 2, y: 20 * line + 10 } });

sameAsPlaywright('clicks select words and paragraphs of plain text', {
  pages: `${GRID}<p id="first">one two-three <b>bo</b>ld</p><p id="second">next part<br>last line</p>
    <p id="fixed" style="user-select: none; -webkit-user-select: none"><i>fixed text</i></p>
    <p id="whole" style="user-select: all; -webkit-user-select: all">all of it</p>
    <p id="vetoed" onselectstart="return false">vetoed</p><button>A button</button>`,
  async script(page, note, evaluate) {
    const [first, second] = [page.locator('#first'), page.locator('#second')];
    for (const step of [
      () => first.dblclick(at(5)),
      () => first.click({ ...at(5), button: 'right' }),
      () => page.locator('b').dblclick(),
      () => page.locator('i').dblclick(),
      () => page.locator('#vetoed').dblclick(at(1)),
      () => page.locator('button').click(),
      () => second.click({ ...at(1), clickCount: 3 }),
      () => first.click(at(4)),
      () => first.click({ ...at(10), modifiers: ['Shift'] }),
      () => page.locator('#whole').click(at(1)),
    ]) {
      await step();
      await note(evaluate('String(getSelection()).trim()'));
    }
  },
  notes: ['two', 'two', 'bold', 'bold', 'bold', 'bold', 'next part', '', 'two-th', 'all of it'],
});

sameAsPlaywright('typing replaces what clicks have selected', {
  pages: `${GRID}<input id="line" value="one two-three"><input id="mail" type="email" value="ada+x@example">
    <textarea rows="4" cols="10">one\ntwo more words\nthree</textarea><div contenteditable><p>one two three</p></div>`,
  async script(page, note) {
    const [line, mail, area, editor] = ['#line', '#mail', 'textarea', 'p'].map((css) => page.locator(css));
    const type = (text: string) => page.locator('body').pressSequentially(text);
    await line.dblclick(at(5));
    await type('2');
    await line.click(at(1));
    await line.click({ ...at(3), modifiers: ['Shift'] });
    await type('h');
    await mail.dblclick(at(1));
    await type('eve');
    await area.dblclick(at(1, 2));
    await type('lines');
    await area.click({ ...at(1, 3), clickCount: 3 });
    await type('3');
    await editor.dblclick(at(5));
    await type('2');
    for (const field of [line, mail, area]) await note(field.inputValue());
    await note(editor.innerText());
  },
  // In Firefox, a script can only select all of an email address, or put the caret at its end.
  notes: [
    'oh 2-three',
    isFirefox ? 'ada+x@exampleeve' : 'eve+x@example',
    'one\ntwo more lines\n3',
    'one 2 three',
  ],
});

/** An input's attributes, and what it holds after a click past its text and the key 7. */
const HANDLERS = [
  ['onfocus="this.select()"', '7'],
  ['type="number" onfocus="this.select()"', '7'],
  ['type="number"', '2507'],
  ['onfocus="Promise.resolve().then(() => this.select())"', '7'],
  ['onfocus="this.setSelectionRange(0, 1)"', '750'],
  ['onfocus="this.setSelectionRange(1, 1)"', '2507'],
  ['onfocus="this.value = 1000"', '10007'],
  ['onfocus="this.blur()"', '250'],
  ['onmousedown="this.select()"', '2507'],
  ['onclick="this.select()"', '7'],
  ['onkeydown="this.select()"', '7'],
];

sameAsPlaywright("the page's handlers have the last word on the selection", {
  pages: `${HANDLERS.map(([attributes]) => `<input value="250" ${attributes}>`).join('')}
    <div contenteditable onfocus="getSelection().selectAllChildren(this)">250</div><input id="plain" value="250">`,
  async script(page, note) {
    const clickAndType = async (css: string, index = 0) => {
      await page.locator(css).nth(index).click();
      await page.locator('body').press('7');
    };
    for (const index of HANDLERS.keys()) {
      await clickAndType('input', index);
      await note(page.locator('input').nth(index).inputValue());
    }
    // What was selected on an earlier visit is no handler's work.
    await page.locator('#plain').press('ControlOrMeta+a');
    await clickAndType('div');
    await clickAndType('#plain');
    await note(page.locator('div').textContent());
    await note(page.locator('#plain').inputValue());
  },
  notes: [...HANDLERS.map(([, value]) => value), '7', '2507'],
});

// React 16 and other libraries that delegate `focus` listen in this way, since it does not bubble.
sameAsPlaywright('so have the handlers that capture the focus event on its way to the field', {
  pages: `<input value="250"><div><template shadowrootmode="open"><input value="250"></template></div>
    <script>document.addEventListener('focus', (event) => event.composedPath()[0].select?.(), true)</script>`,
  async script(page, note) {
    for (const field of [page.locator('input').first(), page.locator('div input')]) {
      await field.click();
      await page.locator('body').press('7');
      await note(field.inputValue());
    }
  },
  notes: ['7', '7'],
});

sameAsPlaywright("the page's handlers have the last word on the focus", {
  pages: `<input id="other"><input id="early" onkeydown="other.focus()"><input id="late" onbeforeinput="other.focus()">
    <input id="passing" onfocus="other.focus()">`,
  // Chromium holds some of these back until an edit is over.
  ignoredEvents: ['focus', 'blur', 'focusin', 'focusout'],
  async script(page, note, evaluate) {
    await page.locator('#early').press('a');
    await page.locator('#late').press('b');
    await page.locator('#passing').press('c');
    await page.locator('#late').press('End');
    // An input that gets the focus for the keys has its caret at the start.
    await page.locator('#other').press('d');
    await note(evaluate('[other, early, late, passing].map(({ value }) => value)'));
  },
  notes: [['dac', '', 'b', '']],
});

sameAsPlaywright('a field in a closed shadow root that delegates the focus', {
  skip: !isChromium,
  pages: `<name-field id="host"></name-field>
    <script>const field = host.attachShadow({ mode: 'closed', delegatesFocus: true }).appendChild(document.createElement('input'))</script>`,
  async script(page, note, evaluate) {
    await page.locator('#host').click();
    await page.locator('#host').pressSequentially('Ada');
    await note(evaluate('field.value'));
  },
  notes: ['Ada'],
});

sameAsPlaywright('an editor with an EditContext', {
  skip: !isChromium,
  pages: `<div id="editor">Empty</div><script>
      const context = (editor.editContext = new EditContext());
      const updates = [];
      context.ontextupdate = (event) => {
        updates.push([event.updateRangeStart, event.updateRangeEnd, event.text, event.selectionEnd].join());
        editor.textContent = context.text;
      };
    </script>`,
  async script(page, note, evaluate) {
    const editor = page.locator('#editor');
    await editor.click();
    await editor.pressSequentially('one two👍🏽');
    await note(editor.textContent());
    for (const key of ['Backspace', 'Enter', 'Control+Backspace']) await editor.press(key);
    await evaluate('context.updateSelection(2, 0)');
    for (const key of ['A', 'Delete']) await editor.press(key);
    await note(evaluate('updates.slice(-4)'));
    await note(editor.fill('x'));
  },
  notes: ['one two👍🏽', ['7,11,,7', '4,7,,4', '0,2,A,1', '1,2,,1'], 'is refused'],
});
