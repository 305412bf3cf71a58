// Unusual markup, canvases and video.

import { box, rows, tiles, type Scene } from './parts.js';

export const MARKUP: Record<string, Scene> = {
  'slots with boxes of their own': {
    body: `<div><template shadowrootmode="open"><div><template shadowrootmode="open">
      <slot style="display: block; padding: 30px; background: gold"></slot></template>
      <slot style="display: flex; gap: 20px; padding: 30px; background: navy"></slot></div></template>${tiles(3)}</div>`,
  },
  'attributes that XML forbids': {
    body: `<style>p { ${box('teal', 300, 40)} }</style><p class="note""></p><p @click="a" x-on:click="a" :class="a" #slot [a]="b" (c)="d"></p>
      <p 1a a,b a=1 ="x" xml:a:b xlink:href="a" xmlns:o="urn:o" xmlns="urn:x"></p><p hidden a"b></p><template a"b></template>
      <svg width="90" height="90" a"b xmlns:x=""><rect id="r" width="40" height="90" fill="red" @a /><use xlink:href="#r" x="50" /></svg>`,
  },
  'tags that XML forbids': {
    body: `<style>body > :not(style) { display: block; margin: 9px; ${box('teal', 300, 40)} }</style><o:p>a</o:p><a@b.c>b</a@b.c><x"y>c</x"y><a:b:c></a:b:c>
      <div><svg><sodipodi:namedview /><rect width="40" height="40" fill="red" /></svg></div>`,
  },
  'text and comments that XML forbids': {
    body: `<style>p::after { content: '\\1 ]]>' } /* \x01 */</style><!-- a -- b ---><?php echo 1 ?>${rows(3)}<p title="\x02">]]> <textarea hidden>\x03</textarea>`,
    prepare: `row0.append('\\0\\b\\ud800\\uffff'); row1.style.fontFamily = '"a\\uffff", serif'; row2.append(document.createProcessingInstruction('xml', 'a'))`,
  },
  'classes with the names that snapdom gives its own': {
    body: `<style>.c2{color:red}</style><p class="c1 c2 c3 c4">Text</p><div class="c1 c2 c3 c4">x</div>${rows(2)}`,
  },
  'animations that override a style attribute': {
    body: `<style>@keyframes a{to{transform:translateX(300px);background:blue}}</style><div style="${box('red', 150)};animation:a 10s -5s linear paused"></div><div id=w style="${box('red', 150)}"></div>`,
    prepare: `w.animate({opacity:0.2,marginLeft:'200px'},{duration:0,fill:'forwards'});0`,
  },
};

const CANVAS = '<canvas id="chart" width="300" height="200"></canvas>';
export const MEDIA: Record<string, Scene> = {
  'a shadow': {
    body: `<div style="margin: 90px; ${box('red', 150)} box-shadow: 20px 50px 4px #000"></div><div style="margin: -240px 0 0 320px; ${box('red', 150)} box-shadow: 0 50px #000"></div>`,
  },
  'a canvas with padding and a border': {
    body: CANVAS + '<style>canvas { padding: 20px; border: 10px solid red }</style>' + rows(1),
    prepare: `chart.getContext('2d').fillRect(10, 10, 250, 150)`,
  },
  'an offscreen canvas': {
    body: CANVAS,
    prepare: `chart.transferControlToOffscreen().getContext('2d').fillRect(10, 10, 250, 150); new Promise((done) => setTimeout(done, 300))`,
  },
  'a video that covers its box': {
    body: `<video id="video" muted style="width: 300px; height: 300px; object-fit: cover"></video>`,
    prepare: `source = document.createElement('canvas'); video.srcObject = source.captureStream();
      setInterval(() => { const pen = source.getContext('2d'); pen.fillStyle = '#888'; pen.fillRect(0, 0, 300, 150) }, 30); video.play()`,
  },
  'embedded SVG files': {
    body: `<object data="/logo.svg"></object><iframe src="/logo.svg" style="border: 0"></iframe><embed src="/logo.svg">`,
  },
};
