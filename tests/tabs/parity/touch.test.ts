import type { Page } from 'playwright-core';
import { BRIEFLY, sameAsPlaywright } from './compare.js';

// prettier-ignore
const TOUCH = {
  hasTouch: true,
  moreEvents: [
    'pointerover', 'pointerenter', 'pointermove', 'pointerout', 'pointerleave', 'pointercancel', 'gotpointercapture',
    'lostpointercapture', 'touchstart', 'touchmove', 'touchend', 'touchcancel', 'mouseover', 'mouseout', 'mousemove',
  ],
  moreFields: ['clientX', 'clientY', 'pointerId', 'isPrimary', 'pressure', 'width'],
};

const STYLE =
  '<style>body { margin: 0 } div, button, input, label { display: block; box-sizing: border-box; width: 200px; height: 100px; margin: 0 }</style>';

/** Moves a real finger through the points. Chromium merges the moves of one frame, so each waits for the next. */
async function drawFinger(page: Page, [x, y]: number[], [toX, toY]: number[], steps: number) {
  const protocol = await page.context().newCDPSession(page);
  const send = async (
    type: 'touchStart' | 'touchMove' | 'touchEnd',
    ...touchPoints: { x: number; y: number }[]
  ) => {
    await protocol.send('Input.dispatchTouchEvent', { type, touchPoints });
    await page.evaluate(
      'new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))',
    );
  };
  await send('touchStart', { x, y });
  for (let step = 1; step <= steps; step++)
    await send('touchMove', { x: x + ((toX - x) * step) / steps, y: y + ((toY - y) * step) / steps });
  await send('touchEnd');
}

sameAsPlaywright('a tap sends the events of a finger, and then those of a click', {
  ...TOUCH,
  pages: `${STYLE}<button id="pay" onclick="this.textContent = 'Paid'">Pay</button><input id="name">
    <div><input id="terms" type="checkbox" style="width: 20px; height: 20px"></div>`,
  async script(page, note) {
    await page.locator('#pay').tap();
    await note(page.locator('#pay').textContent());
    await page.locator('#name').tap({ position: { x: 10, y: 20 } });
    await note(page.locator(':focus').getAttribute('id'));
    await page.locator('#terms').tap();
    await note(page.locator('#terms').isChecked());
  },
  notes: ['Paid', 'name', true],
});

sameAsPlaywright(
  'a page that cancels a touch gets no click, and one that cancels pointerdown only the click',
  {
    ...TOUCH,
    pages: `${STYLE}<button id="touchstart"></button><button id="touchend"></button><button id="pointerdown"></button>
    <script>
      const clicked = [];
      for (const button of document.querySelectorAll('button')) {
        button.addEventListener(button.id, (event) => event.preventDefault());
        button.onclick = () => clicked.push(button.id);
      }
    </script>`,
    async script(page, note, evaluate) {
      for (const id of ['touchstart', 'touchend', 'pointerdown']) await page.locator(`#${id}`).tap();
      await note(evaluate('clicked'));
    },
    notes: [['pointerdown']],
  },
);

sameAsPlaywright('a finger can be released from its capture until it has left', {
  ...TOUCH,
  pages: `${STYLE}<div></div><script>
    const held = [];
    for (const type of ['pointerup', 'lostpointercapture', 'pointerleave'])
      document.querySelector('div').addEventListener(type, ({ target, pointerId }) => {
        const hadIt = target.hasPointerCapture(pointerId);
        if (type !== 'pointerup') target.releasePointerCapture(pointerId);
        held.push(hadIt);
      });
  </script>`,
  async script(page, note, evaluate) {
    await page.locator('div').tap();
    await note(evaluate('held'));
  },
  notes: [[true, false, false]],
});

sameAsPlaywright('a tap waits as a click does, and holds its modifiers', {
  hasTouch: true,
  pages: `<button id="off" disabled>Off</button><button id="hidden" hidden>Hidden</button>
    <button id="far" style="margin-top: 2000px" onclick="this.textContent += event.shiftKey"></button>`,
  async script(page, note) {
    await note(page.locator('#off').tap(BRIEFLY));
    await note(page.locator('#hidden').tap(BRIEFLY));
    await page.locator('#far').tap({ modifiers: ['Shift'] });
    await note(page.locator('#far').textContent());
  },
  notes: ['times out', 'times out', 'true'],
});

for (const [name, setup, scrolls] of [
  ['scrolls, and takes the pointer away', '', true],
  [
    'is left to a page that cancels touchmove',
    `list.addEventListener('touchmove', (event) => event.preventDefault())`,
    false,
  ],
  [
    'is left to a page that cancels touchstart',
    `list.addEventListener('touchstart', (event) => event.preventDefault())`,
    false,
  ],
  ['is left to a page by its touch-action', `list.style.touchAction = 'pan-x'`, false],
] as const) {
  const hasScrolled = `list.scrollTop > 0`;
  sameAsPlaywright(`a swipe ${name}`, {
    ...TOUCH,
    // While it scrolls, Chromium sends a touchmove only now and then.
    ignoredEvents: scrolls ? ['touchmove'] : [],
    pages: `${STYLE}<div id="list" style="height: 400px; overflow: auto"><div id="item" style="width: auto; height: 2000px"></div></div>
      <script>${setup}</script>`,
    async script(page, note, evaluate) {
      await page.locator('#list').swipe('up', { position: { x: 50, y: 300 }, distance: 200 });
      await note(evaluate(hasScrolled));
    },
    async theirScript(page, note, evaluate) {
      await drawFinger(page, [50, 300], [50, 100], 10);
      await note(evaluate(hasScrolled));
    },
    notes: [scrolls],
  });
}

sameAsPlaywright('a finger that is released from its capture enters the elements that it crosses', {
  ...TOUCH,
  pages: `${STYLE}<div id="from" style="touch-action: none" onpointerdown="this.releasePointerCapture(event.pointerId)"></div>
    <div id="to" onpointerup="this.textContent = 'here'"></div>`,
  async script(page, note) {
    await page.locator('#from').dragTo(page.locator('#to'), { touch: true, steps: 4 });
    await note(page.locator('#to').textContent());
  },
  async theirScript(page, note) {
    await drawFinger(page, [100, 50], [100, 150], 4);
    await note(page.locator('#to').textContent());
  },
  notes: ['here'],
});
