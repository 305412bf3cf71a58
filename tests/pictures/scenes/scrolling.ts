// Scrolled and zoomed boxes.

import {
  DIALOG,
  LONG,
  TWO_COLUMNS,
  box,
  fixed,
  lines,
  rows,
  scrollAll,
  scroller,
  tiles,
  type Scene,
} from './parts.js';

export const SCROLLING: Record<string, Scene> = {
  'scrolled flex boxes and grids': {
    body:
      TWO_COLUMNS +
      scroller('display: flex; gap: 10px; align-items: center; padding: 8px', tiles(9)) +
      scroller('display: grid; grid-template-columns: repeat(5, 80px); gap: 6px', tiles(25)) +
      scroller('display: flex; flex-direction: column; align-items: end; gap: 20px', tiles(9)) +
      scroller('font-size: 24px', lines(30).join(' ')),
    prepare: scrollAll(110, 130),
  },
  'boxes that scroll backwards': {
    body:
      TWO_COLUMNS +
      scroller('display: flex; flex-direction: column-reverse', tiles(9)) +
      scroller('display: flex; direction: rtl', tiles(9)) +
      scroller('direction: rtl', `<div style="width: 500px; display: flex">${tiles(7)}</div>`),
    prepare: scrollAll(-110, -130),
  },
  'positioned boxes in scrolled boxes': {
    body:
      TWO_COLUMNS +
      scroller('', `<div style="position: sticky; top: 0; ${box('#000', 200, 50)}"></div>${rows(9)}`) +
      scroller(
        'position: relative',
        `${rows(9)}<div style="position: absolute; top: 350px; ${box('#000', 90)}"></div>`,
      ) +
      scroller('', `${rows(9)}<div style="position: absolute; top: 250px; ${box('#000', 90)}"></div>`) +
      scroller(
        'display: flex',
        `<div style="position: sticky; left: 0; flex: none; ${box('#000', 60, 150)}"></div>${tiles(9)}`,
      ),
    prepare: scrollAll(300, 330),
  },
  'absolute boxes in scrolled boxes that hold them without a position': {
    body:
      TWO_COLUMNS +
      ['will-change: transform', 'contain: strict', 'filter: opacity(1)', 'translate: 0 1px']
        .map((style) =>
          scroller(style, `${rows(9)}<div style="position: absolute; top: 250px; ${box('#000', 90)}"></div>`),
        )
        .join(''),
    prepare: scrollAll(0, 200),
  },
  'flex items that have shrunk, in scrolled boxes': {
    body:
      TWO_COLUMNS +
      scroller(
        'display: flex; flex-direction: column',
        `<div style="${box('#000', 200)} min-height: 90px"></div>${tiles(9)}`,
      ) +
      scroller(
        'display: flex; flex-direction: column',
        `<div style="${box('#000', 200)}"></div>${tiles(9)}`,
      ) +
      scroller(
        'display: flex',
        `<div style="flex: 1 1 300px; min-width: 90px; background: #000"></div>${tiles(9)}`,
      ),
    prepare: scrollAll(50, 50),
  },
  'sticky boxes that are slotted, wrapped or generated': {
    body: `${TWO_COLUMNS}<style>.bar, .generates::before { content: ''; display: block; position: sticky; top: 0; ${box('#000', 200, 60)} }</style>
      <div id="a"><template shadowrootmode="open">${scroller('', '<slot></slot>')}</template><div class="bar"></div>${rows(9)}</div>
      <div id="b"><template shadowrootmode="open"><slot style="display: block; overflow: hidden; height: 170px"></slot></template><div class="bar"></div>${rows(9)}</div>
      ${scroller('', `<div style="display: contents"><div class="bar"></div></div>${rows(9)}`)}
      <div class="scrolls generates" style="overflow: hidden; height: 170px">${rows(9)}</div>`,
    prepare: `${scrollAll(0, 400)}; for (const host of [a, b]) host.shadowRoot.firstElementChild.scrollTop = 400`,
  },
  'sections that are drawn only near the window': {
    body: `<section style="content-visibility: auto; contain-intrinsic-size: auto 440px">${rows(6)}</section>`.repeat(
      10,
    ),
    prepare:
      'scrollTo(0, 1500); new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))',
  },
  'columns that start above the picture': {
    body: `<div style="columns: 3">${rows(90)}</div>`,
    prepare: 'scrollTo(0, 1000)',
  },
  'a body that scrolls in place of the window': {
    body: `<style>html { overflow: hidden; height: 100% } body { overflow: auto; scrollbar-width: none; height: 100%; margin: 0 }</style>${LONG}`,
    prepare: 'document.body.scrollTop = 500',
  },
  'a scrolled textarea and input': {
    body: `<style>.scrolls { font: 24px/30px monospace; border: 2px solid; padding: 8px; resize: none; scrollbar-width: none; background: #ffd }</style>
      <textarea class="scrolls" style="width: 300px; height: 220px">${lines(30).join('\n')}</textarea>
      <input class="scrolls" style="width: 400px; font-size: 60px; line-height: normal" value="${lines(9).join(' ')}">`,
    prepare: scrollAll(170, 200),
  },
  'a scrolled list box': {
    body: `<select class="scrolls" size="9" style="font: 26px monospace; width: 300px; scrollbar-width: none">${lines(
      30,
    )
      .map((line) => `<option>${line}`)
      .join('')}</select>`,
    prepare: scrollAll(0, 200),
    hasControls: true,
  },
  'a long table whose widest cell is out of view': {
    body: `<style>td { background: teal; height: 30.3px } td + td { background: gold; width: 90px }</style>
      <table><tr><td>${'W'.repeat(18)}<td>${'<tr><td>a<td>'.repeat(90)}</table>`,
    prepare: 'scrollTo(0, 2000)',
  },
  'inline blocks and loose text above the picture': {
    body: `<div><h2>Title</h2>Text<h2>Title</h2>${`<span style="display: inline-block; padding: 12px; width: 300px; background: teal"><div>Buy</div></span> now<br>`.repeat(40)}</div>`,
    prepare: 'scrollTo(0, 900)',
  },
  'a scrolled frame with a fixed box and a dialog': {
    body: `${rows(1)}<iframe style="width: 400px; height: 260px; padding: 5px; border: 4px solid" srcdoc="${`<style>html { scrollbar-width: none }</style>${LONG}${DIALOG}`.replaceAll('"', '&quot;')}"></iframe>`,
    prepare: `frames[0].scrollTo(0, 500); frames[0].document.querySelector('dialog').showModal()`,
  },
  'a scrolled table with sticky cells': {
    body: scroller(
      'width: 400px; height: 300px',
      `<style>td,th{min-width:90px;height:40px} th{position:sticky;top:0;background:navy;z-index:1} td:first-child{position:sticky;left:0;background:red} tr:nth-child(odd){background:gold}</style><table style="border-collapse:collapse"><thead><tr>${'<th>a'.repeat(12)}<tbody>${`<tr>${'<td>b'.repeat(12)}`.repeat(50)}</table>`,
    ),
    prepare: scrollAll(430, 915),
  },
  'a scrolled dialog': {
    body: `${LONG}<dialog class="scrolls" style="scrollbar-width:none;outline:0;width:300px">${rows(20)}</dialog>`,
    prepare: `scrollTo(0,300);document.querySelector('dialog').showModal();${scrollAll(0, 415)}`,
  },
  'a page of vertical text': {
    body: `<style>html{writing-mode:vertical-rl}</style>${tiles(30, 'margin:9px')}`,
    prepare: 'scrollTo(-500, 0)',
  },
};

export const ZOOM: Record<string, Scene> = {
  'zoom on the root': { body: `<style>html { zoom: 1.25 }</style>${LONG}`, prepare: 'scrollTo(0, 900)' },
  'zoom on the body': {
    body: `<style>body { zoom: 0.8; background: #cde }</style>${LONG}`,
    prepare: 'scrollTo(0, 900)',
  },
  'zoom on elements': {
    body: `<div style="zoom: 1.5">${scroller('', rows(9))}</div><style>.small { zoom: 0.5 }</style><div class="small">${rows(3)}${fixed('red', 700, 100)}</div>`,
    prepare: scrollAll(0, 130),
  },
  'an element in a zoomed page': { body: `<style>html { zoom: 1.5 }</style>${rows(30)}`, element: '#row20' },
};
