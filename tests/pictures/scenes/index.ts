// Pages whose screenshots are compared with the browser's own.

import { MARKUP, MEDIA } from './content.js';
import { DIALOG, LONG, rows, type Scene } from './parts.js';
import { SCROLLING, ZOOM } from './scrolling.js';
import { STACKING } from './stacking.js';

const FORM = `<h1>Checkout</h1>
  <form style="display: grid; gap: 10px; width: 280px; padding: 12px; background: #dde8f8">
    <label>Email <input id="email"></label>
    <label>Password <input type="password" value="secret"></label>
    <label><input type="checkbox" id="gift"> Gift</label>
    <select><option>Standard<option>Express</select>
    <textarea></textarea>
    <button style="background: #c22; color: #fff; border: 0; padding: 10px">Pay</button>
  </form>`;
const FILL_FORM = `email.value = 'ada@example.com'; gift.checked = true;
  document.querySelector('select').selectedIndex = 1; document.querySelector('textarea').value = 'Ring twice'`;

const WIDGETS = `<div id="list" style="height: 120px; width: 200px; overflow: hidden">${rows(10)}</div>
  <canvas id="chart" width="120" height="60"></canvas>
  <svg width="60" height="60"><circle cx="30" cy="30" r="28" fill="teal"/></svg>
  <img src="/logo.svg"><div id="host"></div><pre style="background: #fc6">code</pre>`;
const FILL_WIDGETS = `list.scrollTop = 200; chart.getContext('2d').fillRect(10, 10, 100, 40);
  host.attachShadow({ mode: 'open' }).innerHTML = '<style>p { background: purple; height: 50px }</style><p>Shadow</p>'`;

export const SCENES: Record<string, Scene> = {
  'a form': { body: FORM, prepare: FILL_FORM, hasControls: true },
  'a scrolled page': { body: LONG, prepare: 'scrollTo(0, 730)' },
  'margins that collapse through the body': {
    body: `<style>body { margin: 30px 50px; background: #ffd }</style><main><section style="margin-top: 70px">${rows(2)}</section></main>`,
  },
  'margins on the root': {
    body: `<style>html { margin: 25px 40px; background: #cde } body { background: #fff }</style>${rows(2)}`,
  },
  'a phone': {
    body: FORM,
    prepare: FILL_FORM,
    hasControls: true,
    viewport: { width: 360, height: 500, deviceScaleFactor: 3 },
  },
  'a dark colour scheme': { body: `<style>:root { color-scheme: dark }</style>${rows(2)}` },
  'a gradient behind a short page': {
    body: `<style>body { background: linear-gradient(90deg, #f80, #08f) }</style>${rows(1)}`,
  },
  'a fixed background image': {
    body: `<style>body { background: url(/logo.svg) 30px 10px no-repeat fixed #cfc; padding-left: 150px }</style>${rows(20)}`,
    prepare: 'scrollTo(0, 400)',
  },
  'an app that fills the window': {
    body: `<style>* { box-sizing: border-box } html, body { height: 100%; margin: 0; overflow: hidden; font-family: sans-serif }
      body { display: flex } nav { width: 30%; background: #234; color: #fff; padding: 1rem } td { border: 1px solid; padding: 6px }
      main { flex: 1; overflow: auto; scrollbar-width: none; padding: 0 20px } h2::before { content: '» ' }</style>
      <nav><a>Orders</a><ul><li>Open<li>Shipped</ul></nav><main>${rows(4)}<h2>Orders</h2>
      <p>${'Words that <b>wrap</b> over <a href="/">several</a> lines. '.repeat(4)}<table><tr><td>Tea<td>4.50</table>${rows(9)}</main>`,
    prepare: `document.querySelector('main').scrollTop = 250`,
  },
  'a page from right to left': {
    body: `<html dir="rtl"><div style="width: 900px; padding-right: 200px">${rows(3)}</div>`,
    prepare: 'scrollTo(-100, 0)',
  },
  'an article': {
    body: `<style>h2, p, li, blockquote { background: #9cf }</style>${'<section><h2>Title</h2><div><p>Text</p></div><ul><li><p>Item</p></ul><blockquote>Quote</blockquote></section>'.repeat(60)}`,
    prepare: 'scrollTo(0, 7000)',
  },
  'inner scrolling, a canvas, images and a shadow root': { body: WIDGETS, prepare: FILL_WIDGETS },
  'a modal dialog': {
    body: `${LONG}<dialog style="width: 200px; height: 100px">Sure?</dialog><style>::backdrop { background: #0008 }</style>`,
    prepare: `scrollTo(0, 300); document.querySelector('dialog').showModal(); document.activeElement.blur()`,
  },
  'a modal dialog that is taller than its page': {
    body: rows(1) + DIALOG,
    prepare: `document.querySelector('dialog').showModal()`,
  },
  'a modal dialog in a shadow root, in a box that clips': {
    body: `${rows(1)}<div id="host" style="height: 30px; overflow: hidden; transform: scale(1)">
      <template shadowrootmode="open">${DIALOG}</template></div>`,
    prepare: `host.shadowRoot.querySelector('dialog').showModal()`,
  },
  'a page that is wider than the window': {
    body: `<div style="width: 1200px; padding-left: 300px">${rows(12)}</div>`,
    prepare: 'scrollTo(200, 100)',
  },
  'the full page': { body: rows(14), prepare: 'scrollTo(0, 200)', fullPage: true },
  'an element far down': { body: `<body style="background: #cde">${rows(30)}`, element: '#row20' },
  'an element in a scrolled list': { body: WIDGETS, element: '#row6' },
  ...STACKING,
  ...SCROLLING,
  ...ZOOM,
  ...MARKUP,
  ...MEDIA,
};
