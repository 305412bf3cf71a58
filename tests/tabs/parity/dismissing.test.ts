import { isChromium, isWebKit } from '../../support/browser.js';
import { sameAsPlaywright } from './compare.js';

const OPEN = "[...document.querySelectorAll(':popover-open, [open]')].map(({ id }) => id).join(' ')";

/** The browser takes the focus from what it has closed at its next frame. */
const FOCUS_EVENTS = ['focus', 'blur', 'focusin', 'focusout'];

sameAsPlaywright('a click outside a popover closes it, and so does Escape', {
  pages: `<button id="opener" popovertarget="menu">Menu</button><p id="outside" onpointerdown="return false">Outside</p>
    <div popover id="sub" style="inset: auto 0 0 auto">Sub</div>
    <div popover id="menu"><b>Title</b><button id="more" popovertarget="sub">More</button></div>
    <div popover="manual" id="toast" style="inset: 0 0 auto auto">Toast</div><script>toast.showPopover()</script>`,
  moreEvents: ['beforetoggle'],
  ignoredEvents: FOCUS_EVENTS,
  async script(page, note, evaluate) {
    for (const clicks of [
      '#opener #outside',
      '#opener #opener',
      '#opener #more #sub',
      'b',
      '#more #toast',
      '#opener #more',
    ]) {
      for (const css of clicks.split(' ')) await page.locator(css).click();
      await note(evaluate(OPEN));
    }
    for (let count = 0; count < 2; count++) {
      await page.locator('body').press('Escape');
      await note(evaluate(OPEN));
    }
  },
  notes: ['toast', 'toast', 'sub menu toast', 'menu toast', 'toast', 'sub menu toast', 'menu toast', 'toast'],
});

sameAsPlaywright('popovers in a shadow root close too', {
  pages: `<p>Outside</p><div id="host"><template shadowrootmode="open">
    <button popovertarget="menu">Menu</button><div popover id="menu"><slot></slot></div></template><b>Item</b></div>`,
  async script(page, note) {
    for (const css of ['button', 'b', 'p']) {
      await page.locator(css).click();
      await note(page.locator('b').isVisible());
    }
    await page.locator('button').click();
    await page.locator('button').press('Escape');
    await note(page.locator('b').isVisible());
  },
  notes: [true, true, false, false],
});

sameAsPlaywright('popovers that only a script has nested', {
  skip: !isChromium,
  pages: `<div popover id="sub" style="inset: auto 0 0 auto">Sub</div><script>onload = () => menu.showPopover()</script>
    <div popover id="menu"><b>Title</b><button onclick="sub.showPopover({ source: this })">More</button></div>`,
  async script(page, note, evaluate) {
    for (const css of ['button', '#sub', 'b']) {
      await page.locator(css).click();
      await note(evaluate(OPEN));
    }
  },
  notes: ['sub menu', 'sub menu', 'menu'],
});

sameAsPlaywright('hints, and dialogs with closedby', {
  skip: isWebKit,
  pages: `<p>Outside</p><dialog id="light" closedby="any"><b>Light</b><div popover="hint" id="tip" style="inset: 0 0 auto auto">Tip</div></dialog>
    <dialog id="keys" closedby="closerequest">Keys</dialog><dialog id="firm" closedby="none">Firm</dialog>
    <dialog id="vetoed" closedby="any" oncancel="return false">Vetoed</dialog>`,
  moreEvents: ['cancel'],
  ignoredEvents: FOCUS_EVENTS,
  async script(page, note, evaluate) {
    const clickOutside = () => page.locator('p').click({ force: true, position: { x: 5, y: 5 } });
    const escape = () => page.locator('body').press('Escape');
    for (const [setUp, step] of [
      ['light.showModal(), tip.showPopover()', () => page.locator('b').click()],
      ['tip.showPopover()', escape],
      ['', clickOutside],
      ['light.show()', clickOutside],
      ['keys.show()', clickOutside],
      ['', escape],
      ['vetoed.showModal()', clickOutside],
      ['firm.showModal()', escape],
    ] as const) {
      if (setUp) await evaluate(setUp);
      await step();
      await note(evaluate(OPEN));
    }
  },
  notes: ['light', 'light', '', '', 'keys', '', 'vetoed', 'firm vetoed'],
});
