import { isFirefox } from '../../support/browser.js';
import { BRIEFLY, sameAsPlaywright } from './compare.js';

// prettier-ignore
const DRAG = {
  moreEvents: [
    'pointerover', 'pointermove', 'pointerout', 'pointercancel', 'gotpointercapture', 'lostpointercapture', 'mouseover',
    'mousemove', 'mouseout', 'dragstart', 'drag', 'dragenter', 'dragover', 'dragleave', 'drop', 'dragend',
  ],
  moreFields: ['clientX', 'clientY'],
};

const STYLE =
  '<style>body { margin: 0 } div, input, a { display: block; box-sizing: border-box; width: 200px; height: 120px; margin: 0 }</style>';
const source = (more = '') =>
  `<div id="from" draggable="true" ondragstart="event.dataTransfer.setData('text', 'tea'); ${more}"
    ondragend="window.ended = event.dataTransfer.dropEffect"></div>`;
const zone = (more = '') =>
  `<div id="to" ondragover="event.preventDefault(); ${more}"
    ondrop="event.preventDefault(); window.dropped = event.dataTransfer.getData('text')"></div>`;

for (const [name, body, steps, notes] of [
  ['drops its data on a target that takes it', source() + zone(), 1, ['tea', 'copy']],
  ['crosses elements in steps', source() + '<div id="between"></div>' + zone(), 6, ['tea', 'copy']],
  ['ends without a drop on a target that does not', `${source()}<div id="to"></div>`, 1, [null, 'none']],
  [
    'has the effect that its source allows',
    source(`event.dataTransfer.effectAllowed = 'move'`) + zone(),
    1,
    ['tea', 'move'],
  ],
  [
    'ends without a drop if the effects do not agree',
    source(`event.dataTransfer.effectAllowed = 'move'`) + zone(`event.dataTransfer.dropEffect = 'link'`),
    1,
    [null, 'none'],
  ],
  ['is a plain drag if the page cancels dragstart', source('return false') + zone(), 2, [null, null]],
] as const) {
  sameAsPlaywright(`drag and drop ${name}`, {
    ...DRAG,
    pages: STYLE + body,
    async script(page, note, evaluate) {
      await page.locator('#from').dragTo(page.locator('#to'), { steps });
      await note(evaluate('[window.dropped ?? null, window.ended ?? null]'));
    },
    notes: [notes],
  });
}

sameAsPlaywright('a link brings its address, and a field takes what is dropped on it', {
  pages: `${STYLE}<a id="from" href="http://shop.test/tea">Tea</a><input id="to">`,
  async script(page, note) {
    await page.locator('#from').dragTo(page.locator('#to'));
    await note(page.locator('#to').inputValue());
  },
  notes: ['http://shop.test/tea'],
});

sameAsPlaywright('an editor takes text that is dropped on one of its paragraphs', {
  // The event of a real drop has no `data`.
  ignoredEvents: ['beforeinput', 'input'],
  pages: `${STYLE}${source()}<div contenteditable><p id="to"><br></p></div>`,
  async script(page, note) {
    await page.locator('#from').dragTo(page.locator('#to'));
    await note(page.locator('#to').textContent());
  },
  notes: ['tea'],
});

sameAsPlaywright('a style decides what can be dragged', {
  skip: isFirefox,
  pages: `${STYLE}<a href="/tea" style="-webkit-user-drag: none"></a>${zone()}
    ${source().replace('draggable="true"', 'style="-webkit-user-drag: element"')}`,
  async script(page, note, evaluate) {
    for (const css of ['a', '#from']) {
      await page.locator(css).dragTo(page.locator('#to'));
      await note(evaluate('window.dropped ?? null'));
    }
  },
  notes: [null, 'tea'],
});

sameAsPlaywright('a frame gets the moves of a mouse that was pressed outside it', {
  pages: `${STYLE}<div id="from"></div><iframe src="/frame"></iframe>`,
  frames: { '/frame': `${STYLE}<div onmousemove="this.title = event.buttons"></div>` },
  async script(page, note) {
    const inner = page.frameLocator('iframe').locator('div');
    await inner.waitFor();
    await page.locator('#from').dragTo(page.locator('iframe'), { steps: 4 });
    await note(inner.getAttribute('title'));
  },
  notes: ['1'],
});

sameAsPlaywright('a pointer drag goes to the element that has captured it', {
  ...DRAG,
  pages: `${STYLE}<div id="from" style="user-select: none" onpointerdown="this.setPointerCapture(event.pointerId)"
    onpointermove="this.title = event.clientY"></div><div id="to"></div>`,
  async script(page, note) {
    const positions = { sourcePosition: { x: 10, y: 10 }, targetPosition: { x: 40, y: 70 } };
    await page.locator('#from').dragTo(page.locator('#to'), { ...positions, steps: 3 });
    await note(page.locator('#from').getAttribute('title'));
  },
  notes: ['190'],
});

sameAsPlaywright('a drag moves the thumb of a slider, and selects text', {
  pages: `${STYLE}<input id="volume" type="range" max="4" value="0"><p style="font: 20px monospace"><b>one</b> two <i>three</i></p>
    <input id="field" value="one two" style="font: 20px monospace; padding: 0; border: 0">`,
  async script(page, note, evaluate) {
    const [slider, field] = [page.locator('#volume'), page.locator('#field')];
    await slider.dragTo(slider, {
      sourcePosition: { x: 8, y: 60 },
      targetPosition: { x: 146, y: 60 },
      steps: 3,
    });
    await note(slider.inputValue());
    const start = { x: 1, y: 10 };
    await page
      .locator('b')
      .dragTo(page.locator('i'), { sourcePosition: start, targetPosition: start, steps: 2 });
    await note(evaluate('getSelection().toString()'));
    await field.dragTo(field, {
      sourcePosition: { x: 1, y: 60 },
      targetPosition: { x: 36, y: 60 },
      steps: 2,
    });
    await note(evaluate('[field.selectionStart, field.selectionEnd]'));
  },
  notes: ['3', 'one two ', [0, 3]],
});

sameAsPlaywright('a drag waits for its source, and is strict about it', {
  pages: `<p hidden id="from">From</p><p id="to">To</p>`,
  async script(page, note) {
    await note(page.locator('#from').dragTo(page.locator('#to'), BRIEFLY));
    await note(page.locator('p').dragTo(page.locator('#to')));
  },
  notes: ['times out', 'is ambiguous'],
});
