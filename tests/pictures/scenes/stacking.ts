// Fixed and sticky boxes, dialogs and popovers.

import { LONG, box, fixed, rows, scrollAll, scroller, type Scene } from './parts.js';

export const STACKING: Record<string, Scene> = {
  'a fixed backdrop behind its sibling, in a fixed box': {
    body: `${rows(20)}<div style="position: fixed; inset: 0; z-index: 9">
      <div style="position: fixed; inset: 0; z-index: -1; background: #0008"></div><div style="margin: 90px; ${box('#fff', 200)}"></div></div>`,
    prepare: 'scrollTo(0, 300)',
  },
  'fixed and sticky boxes among other positioned boxes': {
    body: `<div style="position: sticky; top: 0; ${box('navy', 400, 80)}"></div>
      <div style="position: relative; z-index: 1">${fixed('red', 20, 20, 'z-index: 99')}</div>${fixed('green', 200, 150)}
      <div style="position: absolute; z-index: 2; left: 80px; top: 250px; ${box('gold', 150)}"></div>
      <div style="position: absolute; left: 260px; top: 220px; ${box('purple', 150, 250)}"></div>${rows(20)}`,
    prepare: 'scrollTo(0, 200)',
  },
  'what a fixed box gets from its ancestors': {
    body: `<style>.note { position: fixed; background: var(--tint); width: 200px; height: 90px } main .wide { width: 300px }</style>
      <main style="--tint: teal; font: bold 40px monospace; color: #fff" dir="rtl"><p class="note wide">██ a</p>
      <p class="note" style="top: 130px; background: var(--tint)"></p></main>
      <div style="opacity: 0.3">${fixed('#000', 10, 240)}</div><div style="clip-path: inset(0); height: 60px">${fixed('red', 0, 0)}</div>`,
  },
  'fixed boxes in a transformed box, and in a scrolled one': {
    body: `${rows(3)}<div style="transform: scale(0.8); overflow: hidden; ${box('#ddd', 200)}">${fixed('red', 100, 100)}</div>
      ${scroller('', rows(9) + fixed('green', 300, 50))}${rows(9)}`,
    prepare: `scrollTo(0, 220); ${scrollAll(0, 130)}`,
  },
  'sticky headings, a sticky footer and sticky cells': {
    body: `<style>h2 { position: sticky; top: 5px; margin: 0; ${box('#000', 200, 60)} } th { position: sticky; top: 0; background: navy } td, th { height: 50px; width: 150px }
      tr:nth-child(odd) { background: gold }</style><div style="display: flex"><div>${`<section><h2></h2>${rows(4)}</section>`.repeat(4)}</div>
      <table><tr><th></tr>${'<tr><td></tr>'.repeat(20)}</table></div><footer style="position: sticky; bottom: 0; ${box('red', 400, 40)}"></footer>`,
    prepare: 'scrollTo(0, 310)',
  },
  'dialogs and popovers that opened in another order than that of the page': {
    body: `<style>dialog, [popover] { border: 0; outline: 0; padding: 0; margin: 0 } dialog::backdrop { background: #0004 }</style>${LONG}
      <div style="opacity: 0.2; --tint: gold"><div id="d" popover="manual" style="inset: 190px; ${box('var(--tint)', 150)}"></div></div>
      <div id="c" popover="manual" style="inset: 130px; ${box('blue', 150)}"></div>
      <dialog id="b" style="inset: 70px; ${box('green', 150)}"></dialog><dialog id="a" style="inset: 10px; ${box('red', 150)}"></dialog>
      ${fixed('#000', 250, 100, 'z-index: 2147483647')}`,
    prepare:
      'scrollTo(0, 300); a.showModal(); b.showModal(); b.append(c, d.parentNode); c.before(d.parentNode); c.showPopover(); d.showPopover()',
  },
  'a popover at a place in the page, over a gradient backdrop': {
    body: `<style>::backdrop { background: linear-gradient(red, blue); opacity: 0.5 }</style>${rows(20)}
      <div id="tip" popover style="position: absolute; margin: 0; inset: 500px auto auto 50px; ${box('#000', 150)}"></div>`,
    prepare: 'scrollTo(0, 400); tip.showPopover()',
  },
  'a frosted header': {
    body: `<header style="position: fixed; inset: 0 0 auto; height: 150px; background: #fff4; backdrop-filter: blur(12px)"></header>${rows(20)}`,
    hasBackdropFilter: true,
    prepare: 'scrollTo(0, 400)',
  },
  'a sticky header over a body whose scrolling is locked': {
    body: `<style>body { overflow: hidden !important }</style>${LONG}`,
    prepare: 'scrollTo(0, 400)',
  },
  'a filter on the root': {
    body: `<style>html { filter: invert(1); background: #fff }</style>${LONG}`,
    prepare: 'scrollTo(0, 400)',
  },
  'the full page with fixed and sticky boxes': { body: LONG, prepare: 'scrollTo(0, 500)', fullPage: true },
  'boxes at an anchor': {
    body: `${rows(5)}<button style="anchor-name: --a">x</button><div id="p" popover style="margin:0; inset:auto; position-anchor: --a; position-area: bottom right; ${box('red', 100)}"></div><div style="position:fixed; position-anchor: --a; top: anchor(bottom); left: 200px; ${box('blue', 100)}"></div>${rows(9)}`,
    prepare: 'scrollTo(0, 250); p.showPopover()',
  },
  'a transformed root': {
    body: `<style>html{transform:scale(0.8);transform-origin:0 0}</style>${LONG}`,
    prepare: 'scrollTo(0, 300)',
  },
};
