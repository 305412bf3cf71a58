import { isWebKit } from '../../support/browser.js';
import { BRIEFLY, sameAsPlaywright } from './compare.js';

sameAsPlaywright('clicks of every kind', {
  pages: `<button id="go" oncontextmenu="return false" onclick="out.value += event.detail">Go</button><output id="out"></output>
    <div id="pad" style="width: 90px; height: 90px; border: 5px solid" onclick="out.value = [event.offsetX, event.offsetY]"></div>`,
  async script(page, note) {
    const button = page.getByRole('button');
    await button.click();
    await button.dblclick();
    await button.click({ clickCount: 3, delay: 5 });
    await button.click({ button: 'right' });
    await button.click({ button: 'middle' });
    await button.click({ modifiers: ['Shift'] });
    await note(page.locator('output').textContent());
    await page.locator('#pad').click({ position: { x: 10, y: 20 } });
    await note(page.locator('output').textContent());
  },
  // WebKit counts an offset from the outside of the border.
  notes: ['1121231', isWebKit ? '15,25' : '10,20'],
});

sameAsPlaywright('the pointer enters and leaves', {
  pages: `<nav id="menu" onmouseenter="item.style.opacity = 1"><p id="title">Menu</p><p id="item" style="opacity: 0">Item</p></nav>
    <p id="other">Other</p>`,
  moreEvents: ['pointer', 'mouse'].flatMap((kind) =>
    ['over', 'enter', 'move', 'out', 'leave'].map((end) => kind + end),
  ),
  async script(page, note) {
    await page.getByText('Menu').hover();
    await note(page.getByText('Item').getAttribute('style'));
    await page.getByText('Item').click();
    await page.getByText('Other').hover();
  },
  notes: ['opacity: 1;'],
});

sameAsPlaywright('a click moves the focus, and a field that is left reports its change', {
  pages: `<input id="field" onchange="out.value += this.value"><button id="save"><span>Save</span></button><p>Plain</p>
    <div id="keep" onmousedown="return false">Keep</div><div id="mute" onpointerdown="return false">Mute</div>
    <label for="field">Label</label><div id="card" tabindex="-1"><b>Card</b></div><output id="out"></output>`,
  async script(page, note) {
    for (const text of ['Save', 'Plain', 'Keep', 'Mute', 'Card']) {
      await page.locator('input').fill(text);
      await page.getByText(text, { exact: true }).first().click();
    }
    await page.getByText('Label').click();
    await note(page.locator(':focus').getAttribute('id'));
    await note(page.locator('output').textContent());
  },
  notes: ['field', 'SavePlainCard'],
});

// Stillness is tested in ../failures.test.ts, since on a busy machine Playwright may click an element that is moving.
sameAsPlaywright('a click waits until its element is there, visible, enabled and uncovered', {
  pages: `<button id="start">Start</button><output id="out"></output>
    <script>
      const pause = () => new Promise((resolve) => setTimeout(resolve, 60));
      start.onclick = async () => {
        await pause();
        document.body.insertAdjacentHTML('beforeend', '<button id="late" hidden disabled>Late</button>');
        late.onclick = () => (out.value = out.dataset.stage);
        await pause();
        late.hidden = false;
        await pause();
        late.disabled = false;
        document.body.insertAdjacentHTML('beforeend', '<div id="veil" style="position: fixed; inset: 0"></div>');
        await pause();
        veil.remove();
        out.dataset.stage = 'settled';
      };
    </script>`,
  async script(page, note) {
    await page.getByText('Start').click();
    await page.getByText('Late').click();
    await note(page.locator('output').textContent());
  },
  notes: ['settled'],
});

sameAsPlaywright('what cannot be clicked times out, unless it is forced', {
  pages: `<button disabled onclick="out.value += 'off'"><span>Off</span></button><button hidden>Hidden</button>
    <button aria-disabled="true" onclick="out.value += 'aria'">Aria</button>
    <p style="position: relative"><button>Under</button><i id="veil" style="position: absolute; inset: 0" onclick="out.value += 'veil'"></i></p>
    <button style="pointer-events: none">Ghost</button><output id="out"></output>`,
  async script(page, note) {
    for (const text of ['Off', 'Hidden', 'Aria', 'Under', 'Ghost', 'Missing']) {
      await note(page.getByText(text).click(BRIEFLY));
    }
    await page.getByRole('button', { name: 'Under' }).click({ force: true });
    await page.getByRole('button', { name: 'Aria' }).click({ force: true });
    await note(page.locator('output').textContent());
  },
  notes: [...Array(6).fill('times out'), 'veilaria'],
});

sameAsPlaywright('a click scrolls to its element, also from under a sticky header', {
  pages: `<style>html { scroll-behavior: smooth } button { display: block; margin: 900px 0 }</style>
    <header style="position: fixed; top: 0; height: 400px; width: 100%"></header>
    <main onclick="out.value += event.target.textContent"><button>a</button>
    <div style="height: 100px; overflow: auto"><button>b</button></div>
    <p style="width: 7ch; font-family: monospace">..... <a href="#c">c c</a></p></main><output id="out"></output>`,
  async script(page, note) {
    for (const name of ['b', 'a']) await page.getByRole('button', { name }).click();
    await page.getByRole('link').click();
    await note(page.locator('output').textContent());
  },
  notes: ['bac c'],
});

sameAsPlaywright('check and uncheck', {
  pages: `<label><input type="checkbox" id="gift"> Gift, <a href="#terms">on these terms</a></label><input type="checkbox" id="stuck" onclick="return false">
    <input type="radio" name="r" id="post" checked><input type="radio" name="r" id="van"><p>Text</p>
    <b role="checkbox" aria-checked="false" onclick="this.ariaChecked = this.ariaChecked !== 'true'">Aria</b>`,
  async script(page, note) {
    await page.getByLabel('Gift').check();
    await page.getByLabel('Gift').check();
    await note(page.getByLabel('Gift').isChecked());
    await page.getByText('Gift').uncheck();
    await page.locator('#van').check();
    await page.getByText('Aria').check();
    for (const css of ['#gift', '#post', '#van', 'b']) await note(page.locator(css).isChecked());
    await note(page.locator('#van').uncheck());
    await note(page.locator('#stuck').check());
    await note(page.locator('p').check());
  },
  notes: [true, false, false, true, true, 'is refused', 'is refused', 'is refused'],
});

sameAsPlaywright('a list that renders again under the pointer', {
  pages: `<ul id="list"></ul><output id="out"></output>
    <script>
      let active;
      const render = () => {
        list.innerHTML = ['one', 'two'].map((name) => '<li class="' + (name === active) + '">' + name).join('');
      };
      list.onmouseover = ({ target }) => {
        if (target.localName !== 'li' || active === target.textContent) return;
        active = target.textContent;
        render();
      };
      list.onclick = ({ target }) => (out.value += target.textContent + ' ');
      render();
    </script>`,
  async script(page, note) {
    for (const name of ['two', 'one']) await page.getByRole('listitem').filter({ hasText: name }).click();
    await note(page.locator('output').textContent());
  },
  notes: ['two one '],
});

sameAsPlaywright('an element that is replaced between the press and the release', {
  pages: `<div id="row" onmousedown="this.innerHTML = '<b>After</b>'" onclick="out.value = 'clicked'"><b>Before</b></div>
    <output id="out"></output>`,
  async script(page, note) {
    await page.getByText('Before').click();
    await note(page.locator('b').textContent());
  },
  notes: ['After'],
});

sameAsPlaywright('an element that captures the pointer gets its later events', {
  pages: `<main onclick="out.value += ' ' + event.target.id">
    <p id="handle" onpointerdown="track.setPointerCapture(event.pointerId); out.value += track.hasPointerCapture(event.pointerId)">Handle</p>
    <p id="track" onclick="out.value += ' ' + this.hasPointerCapture(event.pointerId)">Track</p>
    <p id="fickle" onpointerdown="track.setPointerCapture(this.pointer = event.pointerId)" onmousedown="track.releasePointerCapture(this.pointer)">Fickle</p>
    <p id="remover" onpointerdown="gone.setPointerCapture(event.pointerId)" onmousedown="gone.remove()">Remover</p><p id="gone"></p>
    </main><output id="out"></output>`,
  moreEvents: [
    'gotpointercapture',
    'lostpointercapture',
    'pointerover',
    'pointerout',
    'mouseover',
    'mouseout',
  ],
  async script(page, note) {
    for (const text of ['Handle', 'Fickle', 'Remover']) await page.getByText(text, { exact: true }).click();
    await note(page.locator('output').textContent());
  },
  notes: ['true false track fickle remover'],
});

sameAsPlaywright('modifiers are down before the pointer arrives, also for a trial', {
  pages: `<button onmousemove="out.value += event.shiftKey + ' '" onclick="out.value += 'click'">Go</button>
    <input type="checkbox"><p><output id="out"></output></p>`,
  moreEvents: ['mouseover', 'mousemove'],
  async script(page, note) {
    await page.locator('button').click({ trial: true, modifiers: ['Shift'] });
    await page.locator('input').check({ trial: true });
    await note(page.locator('input').isChecked());
    await page.locator('button').click({ modifiers: ['Shift', 'Alt'] });
    await note(page.locator('output').textContent());
  },
  notes: [false, 'true true click'],
});

sameAsPlaywright('a click scrolls to a position deep in a large element', {
  pages: `<div style="height: 200px; overflow: auto"><p style="height: 9000px" onclick="out.value += event.offsetY + ' '"></p></div>
    <main style="height: 9000px" onclick="out.value += event.offsetY + ' '"></main><output id="out"></output>`,
  async script(page, note) {
    await page.locator('p').click({ position: { x: 5, y: 2000 } });
    await page.locator('main').click({ position: { x: 5, y: 2000 }, force: true });
    await note(page.locator('output').textContent());
  },
  notes: ['2000 2000 '],
});
