// Runs a script on playwright-core and on tabwire, and compares its results and the events that the page saw.
// Only the slow tier runs Playwright, in Chromium. Other runs check the script's notes, which Playwright confirms there.

import type { Page as PlaywrightPage } from 'playwright-core';
import { expect } from 'vitest';
import type { Tab } from 'tabwire';
import { isChromium } from '../../support/browser.js';
import { test } from '../../support/rig.js';
import { isSlowTier } from '../../support/tier.js';
import { servePages, tagOf, type Pages } from '../fixtures.js';

/** Notes the value of a step, or the way in which it failed. */
export type Note = (step: Promise<unknown>) => Promise<void>;

interface Scenario {
  /** The body of the only page, or the pages of a site. */
  pages: string | Pages;
  /** `page` is a Playwright page in one run, and a tab in the other. */
  script: (
    page: Omit<Tab, 'id' | 'info' | 'session' | 'run' | 'send' | 'with'>,
    note: Note,
    evaluate: Evaluate,
  ) => Promise<void>;
  /** What the script is to note. It keeps a script that fails in the same way on both from passing. */
  notes: unknown[];
  /** Events to compare besides the usual ones. */
  moreEvents?: string[];
  /** Events whose order is left to chance, also on Playwright. */
  ignoredEvents?: string[];
  /** Pages for frames, which have no tag. Their events are compared too. */
  frames?: Record<string, string>;
  /** Fields to compare besides the usual ones. */
  moreFields?: string[];
  /** Gives Playwright's page a touchscreen. */
  hasTouch?: boolean;
  /** What Playwright runs in place of `script`, for a method that it lacks. */
  theirScript?: (page: PlaywrightPage, note: Note, evaluate: Evaluate) => Promise<void>;
  /** Set where the browser lacks the feature. */
  skip?: boolean;
}

/** Gives the value of an expression in the page. */
export type Evaluate = (expression: string) => Promise<unknown>;

/** A step that is meant to time out does so after this long. */
export const BRIEFLY = { timeout: 300 };

// prettier-ignore
const EVENTS = [
  'pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click', 'dblclick', 'auxclick', 'contextmenu',
  'focus', 'blur', 'focusin', 'focusout', 'keydown', 'keypress', 'keyup', 'beforeinput', 'input', 'change', 'submit',
];

// prettier-ignore
const FIELDS = [
  'key', 'code', 'keyCode', 'charCode', 'which', 'location', 'button', 'buttons', 'detail', 'inputType', 'data',
  'shiftKey', 'ctrlKey', 'altKey', 'metaKey', 'pointerType', 'bubbles', 'cancelable', 'composed',
];

/** Keeps a line for each event, across the pages of the tab. */
function recorder(types: string[], fields: string[]): string {
  return `<script>
    var seen = window === top ? JSON.parse(sessionStorage.seen ?? '[]') : top.seen;
    if (window === top) addEventListener('pagehide', () => (sessionStorage.seen = JSON.stringify(seen)));
    const nameOf = (node) => node.localName + (/^[a-z]+$/.test(node.id) ? '#' + node.id : '');
    for (const type of ${JSON.stringify(types)}) document.addEventListener(type, (event) => {
      const target = event.composedPath()[0];
      if (!target.localName) return;
      const fields = ${JSON.stringify(fields)}.filter((key) => event[key]).map((key) => key + '=' + event[key]);
      if (event.relatedTarget) fields.push('related=' + nameOf(event.relatedTarget));
      if (event instanceof MouseEvent && event.view !== window) fields.push('no view');
      if (!(event instanceof Event)) fields.push('of another window');
      for (const list of event.touches ? ['touches', 'targetTouches', 'changedTouches'] : [])
        fields.push(list + '=' + Array.from(event[list], (each) => [each.identifier, nameOf(each.target), each.clientX, each.pageY]));
      const data = type.startsWith('dr') && event.dataTransfer;
      if (data) fields.push([data.effectAllowed, data.dropEffect, data.types, data.getData('text')].join('|'));
      seen.push([type, nameOf(target), event.constructor.name, ...fields].join(' '));
    }, { capture: true, passive: false });
    addEventListener('error', (event) => seen.push('error ' + event.message));
  </script>`;
}

function failureOf(error: Error & { code?: string }): string {
  if (error.name === 'TimeoutError' || error.code === 'TIMEOUT') return 'times out';
  if (error.message.includes('strict mode violation') || error.code === 'AMBIGUOUS') return 'is ambiguous';
  return error.code === undefined || error.code === 'INVALID_ARGUMENTS' ? 'is refused' : error.code;
}

async function notesOf(
  script: (page: any, note: Note, evaluate: Evaluate) => Promise<void>,
  page: unknown,
  evaluate: Evaluate,
): Promise<unknown[]> {
  const notes: unknown[] = [];
  const note: Note = async (step) => void notes.push(await step.catch(failureOf));
  await script(page, note, evaluate);
  return notes;
}

/** Declares a test of one script. */
export function sameAsPlaywright(name: string, scenario: Scenario): void {
  test.skipIf(scenario.skip)(name, async ({ rig, browsers }) => {
    const { moreEvents = [], ignoredEvents = [], moreFields = [], frames = {}, hasTouch } = scenario;
    const types = [...EVENTS, ...moreEvents].filter((type) => !ignoredEvents.includes(type));
    const head = recorder(types, [...FIELDS, ...moreFields]);
    const pages = {
      ...(typeof scenario.pages === 'string' ? { '/': scenario.pages } : scenario.pages),
      ...Object.fromEntries(
        Object.entries(frames).map(([path, body]) => [path, `<!doctype html>${head}<body>${body}`]),
      ),
    };

    const hub = await rig.hub();
    const { page, session } = await rig.open(hub, await servePages(rig, pages, head + tagOf(hub.url)));
    expect(await notesOf(scenario.script, session.tab, (code) => session.tab.run(code))).toEqual(
      scenario.notes,
    );
    const ours = await session.tab.run<string[]>('seen');
    expect(ours.filter((line) => line.startsWith('error'))).toEqual([]);
    if (!isSlowTier || !isChromium) return;

    const theirPage = await (await browsers.playwright()).newPage({ viewport: page.viewport(), hasTouch });
    rig.after(() => theirPage.close());
    await theirPage.goto(await servePages(rig, pages, head));
    const theirNotes = await notesOf(scenario.theirScript ?? scenario.script, theirPage, (code) =>
      theirPage.evaluate(code),
    );
    expect(theirNotes, "Playwright's notes").toEqual(scenario.notes);
    expect(ours).toEqual(await theirPage.evaluate('seen'));
  });
}
