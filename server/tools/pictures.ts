// Snapshots, screenshots and reports on elements, as the prompt and the command line give them.

import { format, parse, resolve } from 'node:path';
import { TabwireError } from '../../shared/errors.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/element-report.js';
import type { Outcome, Session } from '../types/sessions.js';
import type { Locator, ScreenshotOptions, WaitingOptions } from '../types/tabs.js';
import { cappedText, printable } from '../util/printable.js';
import { formatFailure, labelled, type Style } from './format.js';
import { tabName } from './tabs.js';

const report = new PageModule(SOURCE).function('report');

const MAX_REPORT_LENGTH = 20_000;

/** The whole snapshot of each tab. */
export function snapshotTabs(sessions: Session[], options: WaitingOptions = {}): Promise<Outcome<string>[]> {
  return inEach(sessions, ({ tab }) => tab.snapshot({ ...options, maxLength: Infinity }));
}

/** Saves a screenshot of each tab, and gives the paths. With several tabs, each file's name ends in its tab's id. */
export function screenshotTabs(sessions: Session[], options: ScreenshotOptions): Promise<Outcome<string>[]> {
  const file = resolve(options.path ?? `tabwire-${timestamp()}.png`);
  const { dir, name, ext } = parse(file);
  return inEach(sessions, async ({ id, tab }) => {
    const path = sessions.length > 1 ? format({ dir, name: `${name}-${encodeURIComponent(id)}`, ext }) : file;
    await tab.screenshot({ ...options, path });
    return path;
  });
}

/** Describes an element's box, markup and styles, and highlights it on the device for a moment. */
export async function inspectElement(element: Locator): Promise<string> {
  return printable(cappedText(await element.run(report), MAX_REPORT_LENGTH));
}

/** Formats one tab's text as it is, or its error. `isLabelled` puts the tab's name before each line. */
export function formatText(outcome: Outcome<string>, isLabelled: boolean, style: Style): string {
  const text =
    outcome.status === 'fulfilled' ? printable(outcome.value) : formatProblem(outcome.reason, style);
  return isLabelled ? labelled(tabName(outcome.session), text, style) : text;
}

/** One of our own errors says all in its message. */
function formatProblem(error: unknown, style: Style): string {
  return error instanceof TabwireError ? printable(error.message) : formatFailure(error, style);
}

function inEach<T>(sessions: Session[], work: (session: Session) => Promise<T>): Promise<Outcome<T>[]> {
  return Promise.all(
    sessions.map((session) =>
      work(session).then(
        (value): Outcome<T> => ({ session, status: 'fulfilled', value }),
        (reason: unknown): Outcome<T> => ({ session, status: 'rejected', reason }),
      ),
    ),
  );
}

/** The local time, as in `2031-05-06-142530`. */
function timestamp(): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace('T', '-').replaceAll(':', '');
}
