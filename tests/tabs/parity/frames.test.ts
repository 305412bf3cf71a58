import { BRIEFLY, sameAsPlaywright } from './compare.js';

const STYLE =
  '<style>body { margin: 0 } div, button { display: block; box-sizing: border-box; width: 100px; height: 60px }</style>';

sameAsPlaywright('locators find, read and fill in a frame', {
  pages: `<label>Card <input id="outer"></label><iframe id="pay" src="/pay" height="400"></iframe>`,
  frames: {
    '/pay': `<form><label>Card <input id="card"></label><select id="month"><option>May<option>June</select>
      <label><input id="save" type="checkbox"> Save</label><input type="file" id="scan" hidden>
      <input type="button" value="Send"><div aria-disabled="true"><button type="button">Off</button></div>
      <ul><li>Tea <b>hot</b><li>Milk</ul></form>
      <script>scan.onchange = () => (document.title = scan.files[0] instanceof File)</script>`,
  },
  async script(page, note) {
    const frame = page.frameLocator('#pay');
    await frame.getByLabel('Card').fill('4242');
    await frame.getByLabel('Card').pressSequentially('17');
    await page.getByLabel('Card').fill('outer');
    await frame.getByLabel('Card').press('Backspace');
    await note(frame.getByLabel('Card').inputValue());
    await note(page.getByLabel('Card').inputValue());
    await note(frame.getByRole('combobox').selectOption('June'));
    await frame.getByLabel('Save').check();
    await note(frame.getByLabel('Save').isChecked());
    await frame
      .locator('#scan')
      .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') });
    await note(frame.locator('title').textContent());
    await note(frame.getByText('Send').count());
    await note(frame.getByRole('button', { name: 'Off' }).isEnabled());
    await note(
      frame
        .locator('li')
        .filter({ has: frame.locator('b') })
        .allTextContents(),
    );
    await note(
      frame
        .locator('li')
        .filter({ hasNot: page.locator('b') })
        .allTextContents(),
    );
    await note(frame.owner().getAttribute('id'));
  },
  notes: ['424217', 'outer', ['June'], true, 'true', 1, false, ['Tea hot'], ['Milk'], 'pay'],
});

sameAsPlaywright('the pointer reaches into nested frames, with the coordinates of each', {
  moreEvents: ['pointerover', 'pointerout', 'mouseover', 'mouseout', 'mousemove'],
  moreFields: ['clientX', 'clientY'],
  pages: `${STYLE}<button id="top"></button><iframe id="outer" src="/outer" style="border: 4px solid; padding: 6px; margin: 10px"></iframe>`,
  frames: {
    '/outer': `${STYLE}<div id="blank"></div><iframe id="inner" src="/inner" width="200" height="70" style="border: 0"></iframe>`,
    '/inner': `${STYLE}<button id="deep" onclick="this.value++" value="0"></button>`,
  },
  async script(page, note) {
    const outer = page.locator('#outer').contentFrame();
    const deep = outer.frameLocator('#inner').getByRole('button');
    await page.locator('#top').click();
    await deep.click();
    await outer.locator('#blank').click();
    await page.locator('#top').click();
    await note(deep.getAttribute('value'));
    await note(deep.boundingBox());
  },
  notes: ['1', { x: 20, y: 140, width: 100, height: 60 }],
});

sameAsPlaywright('a finger reaches into a frame', {
  hasTouch: true,
  moreEvents: ['pointerover', 'pointerout', 'mouseover', 'mousemove', 'touchstart', 'touchend'],
  moreFields: ['clientX', 'clientY'],
  pages: `${STYLE}<div></div><iframe src="/inner"></iframe>`,
  frames: { '/inner': `${STYLE}<button onclick="this.value = event.pointerType"></button>` },
  async script(page, note) {
    const button = page.frameLocator('iframe').getByRole('button');
    await button.tap();
    await note(button.getAttribute('value'));
  },
  notes: ['touch'],
});

sameAsPlaywright('an action scrolls the page and the frame, and waits while the page covers the frame', {
  pages: `<iframe src="/long" style="margin-top: 2000px"></iframe>
    <div id="veil" style="position: fixed; inset: 0"></div>`,
  frames: { '/long': `<button style="margin-top: 1000px" onclick="this.textContent = 'Paid'">Pay</button>` },
  async script(page, note, evaluate) {
    const pay = page.frameLocator('iframe').getByRole('button');
    await note(pay.click(BRIEFLY));
    await evaluate('veil.remove()');
    await pay.click();
    await note(pay.textContent());
  },
  notes: ['times out', 'Paid'],
});

sameAsPlaywright('a frame that is scaled is hit where it shows', {
  pages: `${STYLE}<iframe src="/small" style="border: 0; transform: scale(0.5); transform-origin: 0 0"></iframe>`,
  frames: {
    '/small': `${STYLE}<div></div><button onclick="this.textContent = [event.clientX, event.clientY]"></button>`,
  },
  async script(page, note) {
    const button = page.frameLocator('iframe').getByRole('button');
    await button.click();
    await note(button.textContent());
    await note(button.boundingBox());
  },
  notes: ['50,90', { x: 0, y: 30, width: 50, height: 30 }],
});

sameAsPlaywright('Tab goes into a frame and out of it', {
  pages: `<input id="first"><iframe src="/fields"></iframe><input id="last">`,
  frames: { '/fields': `<input id="one"><input id="two">` },
  async script(page, note) {
    const frame = page.frameLocator('iframe');
    await page.locator('#first').press('Tab');
    await note(frame.locator(':focus').getAttribute('id'));
    await frame.locator('#two').press('Tab');
    await note(page.locator(':focus').getAttribute('id'));
    await page.locator('#last').press('Shift+Tab');
    await note(frame.locator(':focus').getAttribute('id'));
  },
  notes: ['one', 'last', 'two'],
});

for (const setup of ['document.body.contentEditable = true', `document.designMode = 'on'`]) {
  sameAsPlaywright(`a frame that is an editor keeps its caret while the focus is away: ${setup}`, {
    // In design mode, Playwright's `fill` takes the focus to the root element and back.
    ignoredEvents: ['focus', 'blur', 'focusin', 'focusout'],
    pages: `<input id="title"><iframe src="/editor"></iframe>`,
    frames: { '/editor': `<p>Old</p><script>${setup}; document.currentScript.remove()</script>` },
    async script(page, note) {
      const editor = page.frameLocator('iframe').locator('body');
      await editor.fill('Tea');
      await page.locator('#title').click();
      await editor.pressSequentially('s');
      await page.locator('#title').click();
      await editor.click();
      await editor.press('!');
      await note(editor.textContent());
    },
    notes: ['Teas!'],
  });
}

sameAsPlaywright('a frame is waited for, and followed through its pages', {
  pages: `<script>setTimeout(() => (document.body.innerHTML = '<iframe src="/one"></iframe>'), 100)</script>`,
  frames: { '/one': `<a href="/two">Next</a>`, '/two': `<h1>Two</h1>` },
  async script(page, note) {
    const frame = page.frameLocator('iframe');
    await frame.getByRole('link').click();
    await note(frame.getByRole('heading').textContent());
  },
  notes: ['Two'],
});

sameAsPlaywright('a frame locator is strict, and needs a frame', {
  pages: `<iframe src="/a"></iframe><iframe src="/b"></iframe><p></p>`,
  frames: { '/a': '<b>A</b>', '/b': '<b>B</b>' },
  async script(page, note) {
    await note(page.frameLocator('iframe').locator('b').textContent());
    await note(page.frameLocator('iframe').last().locator('b').textContent());
    await note(page.locator('body').frameLocator('iframe').nth(0).locator('b').textContent());
    await note(page.frameLocator('p').locator('b').textContent());
    await note(page.frameLocator('#none').locator('b').count());
    await note(page.frameLocator('#none').locator('b').isVisible());
  },
  notes: ['is ambiguous', 'B', 'A', 'is refused', 0, false],
});
