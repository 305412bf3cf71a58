import type { Excerpt } from '../../shared/pictures.js';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/snapshot.js';
import type { SnapshotOptions } from '../types/tabs.js';
import { checkOptions, isObject, type Rule } from '../util/checks.js';
import { cappedText } from '../util/printable.js';
import { WAITING_RULES } from './deadline.js';
import { WHOLE_PAGE } from './finders.js';
import { Operation } from './operation.js';
import type { PageTracker } from './page-tracker.js';

const readTree = new PageModule(SOURCE).function('snapshot');

const DEFAULT_MAX_LENGTH = 20_000;
/** A line is cut in its middle only if more than this much of it would be lost otherwise. */
const MAX_DROPPED = 200;

const LENGTH: Rule = [
  'a whole number from 1, or Infinity',
  (value) => value === Infinity || (Number.isSafeInteger(value) && (value as number) > 0),
];
const RULES: Record<keyof SnapshotOptions, Rule> = { ...WAITING_RULES, maxLength: LENGTH };

/** The accessibility tree of a tab's page, as text. */
export async function takeSnapshot(pages: PageTracker, options: SnapshotOptions = {}): Promise<string> {
  checkOptions(options, RULES, 'snapshot()');
  const { maxLength = DEFAULT_MAX_LENGTH } = options;
  const answer = await new Operation(pages, WHOLE_PAGE, 'snapshot', options).ask(readTree, maxLength);

  const excerpt: Partial<Record<keyof Excerpt, unknown>> = isObject(answer) ? answer : {};
  const text = cappedText(excerpt.text, maxLength);
  const fullLength = typeof excerpt.fullLength === 'number' ? excerpt.fullLength : 0;
  return fullLength > maxLength ? withCutNotice(text, fullLength) : text;
}

/** Replaces the end of a text with a line that says where it was cut. */
function withCutNotice(text: string, fullLength: number): string {
  const notice = (length: number): string =>
    `… cut after ${length} of ${fullLength} characters. Raise maxLength for more.`;
  const room = Math.max(0, text.length - notice(text.length).length - 1);
  const lineEnd = text.lastIndexOf('\n', room);
  const end = lineEnd > 0 && room - lineEnd <= MAX_DROPPED ? lineEnd : room;
  const kept = text.slice(0, end).replace(/[\ud800-\udbff]$/, '');
  return (kept && `${kept}\n`) + notice(kept.length);
}
