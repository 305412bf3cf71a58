// Pages that hold the focus, the clicks, the scrolling or the top layer, each in its own way.
// A click on #open shows #theirs with the focus in #field, and `closeTheirs()` closes it.

import type { Page } from 'puppeteer';
import type { Rig } from '../support/rig.js';
import { nextSession } from '../support/rig.js';
import { app } from '../tabs/apps.js';
import { servePages, tagOf, type Pages } from '../tabs/fixtures.js';
import { Person } from './person.js';

const FIELD = '<input id="field">';

function opening(markup: string, open: string, close: string): Pages {
  const script = `document.querySelector('#open').onclick = async () => { ${open}; find('#field').focus() };
    window.closeTheirs = () => { ${close} }`;
  return { '/': `<button id="open">Open</button>${markup}<script>${script}</script>` };
}

/** Closes on any input outside #theirs, cancels that input, and takes the focus back. */
function trap(target: 'window' | 'document'): string {
  return `<script>
    for (const type of ['pointerdown', 'mousedown', 'touchstart', 'click', 'keydown', 'keyup', 'wheel', 'focusin'])
      ${target}.addEventListener(type, (event) => {
        if (theirs.hidden || event.composedPath().includes(theirs)) return;
        event.preventDefault();
        event.stopImmediatePropagation();
        if (type === 'focusin') field.focus();
        else theirs.hidden = true;
      }, { capture: true, passive: false });
    document.addEventListener('keyup', ({ key }) => key === 'Escape' && (theirs.hidden = true));
    new MutationObserver(() => {
      for (const other of document.body.children) other.inert = !theirs.hidden && other !== theirs;
    }).observe(document.body, { childList: true });
  </script>`;
}

export const HOLDERS = {
  'a Radix dialog': app('radix-dialog'),
  'a modal <dialog>': opening(
    `<dialog id="theirs" closedby="any">${FIELD}</dialog>`,
    'theirs.showModal()',
    'theirs.close()',
  ),
  'a modal <dialog> in a shadow root': opening(
    `<div id="host"><template shadowrootmode="open"><dialog id="theirs">${FIELD}</dialog></template></div>`,
    `find('#theirs').showModal()`,
    `find('#theirs').close()`,
  ),
  'a popover': opening(
    `<div id="theirs" popover>${FIELD}</div>`,
    'theirs.showPopover()',
    'theirs.hidePopover()',
  ),
  'a trap without a role': opening(
    `<div id="theirs" hidden>${FIELD}</div>${trap('document')}`,
    'theirs.hidden = false',
    'theirs.hidden = true',
  ),
  'a trap on the window': opening(
    `<div id="theirs" role="dialog" hidden>${FIELD}</div>${trap('window')}`,
    'theirs.hidden = false',
    'theirs.hidden = true',
  ),
} satisfies Record<string, Pages>;

export const FULLSCREEN = opening(
  `<div id="theirs" style="background: white">${FIELD}</div>`,
  'await theirs.requestFullscreen()',
  'document.exitFullscreen()',
);

const HEAD = `<meta name="viewport" content="width=device-width">
  <style>#theirs { position: fixed; inset: 40% auto auto 10px; margin: 0; background: #fed }</style>
  <script>
    window.find = (selector) => (window.host?.shadowRoot ?? document).querySelector(selector);
    window.isOpen = () => find('#theirs')?.checkVisibility() === true;
    window.hasFocus = () => isOpen() && find('#field').getRootNode().activeElement === find('#field');
  </script>`;

/** Opens a tab on one of those pages. */
export async function openHolderPage(rig: Rig, pages: Pages, { hasTouch = false } = {}) {
  const hub = await rig.hub();
  const site = await servePages(rig, pages, HEAD + tagOf(hub.url));
  const page = await rig.page();
  if (hasTouch) await page.setViewport({ width: 400, height: 700, hasTouch });
  const [session] = await Promise.all([nextSession(hub), page.goto(site)]);
  await page.waitForSelector('#open');
  return { page, session, person: new Person(page) };
}

/** Opens the page's own dialog by a real click. */
export async function openTheirs(page: Page) {
  await page.click('#open');
  await page.waitForFunction('hasFocus()');
}

/** The middle of an element of ours, once a pointer there would hit it. */
export async function reach(page: Page, selector: string): Promise<[x: number, y: number]> {
  const point = await page.waitForFunction(
    (selector: string) => {
      const roots: ParentNode[] = [document];
      for (const root of roots)
        for (const { shadowRoot } of root.querySelectorAll('*')) if (shadowRoot) roots.push(shadowRoot);
      const element = roots.flatMap((root) => [...root.querySelectorAll(selector)]).at(-1);
      if (!element) return false;
      const { x, y, width, height } = element.getBoundingClientRect();
      const middle = [x + width / 2, y + height / 2] as const;
      return element.contains((element.getRootNode() as ShadowRoot).elementFromPoint(...middle)) && middle;
    },
    {},
    selector,
  );
  return (await point.jsonValue()) as [number, number];
}
