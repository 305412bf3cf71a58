// A handle knows only a short name for its object, such as `[Storage]`. To print the contents, the page is asked.

import { types } from 'node:util';
import { PageModule } from '../code/page-module.js';
import { SOURCE } from '../generated/previews.js';
import { PageHandle, type Previews } from '../rpc/handle.js';
import type { Outcome } from '../types/sessions.js';
import { cappedText, printable } from '../util/printable.js';
import { MAX_DEPTH, MAX_ENTRIES } from './format.js';

const preview = new PageModule(SOURCE).function('preview');

/** For each value. The handles after these keep their short names. */
const MAX_HANDLES = 100;
const MAX_OBJECTS_SEARCHED = 10_000;
const MAX_PREVIEW_LENGTH = 10_000;
/** A page that is frozen or away must not hold back a result that has already arrived. */
const TIMEOUT = 5000;

/** Whether a value shows any handle when it is printed. */
export function hasHandles(value: unknown): boolean {
  return handlesIn(value).length > 0;
}

/** Fetches the contents of the handles in these values. It never rejects: a handle that fails has no preview. */
export async function fetchPreviews(values: unknown[]): Promise<Previews> {
  const previews: Previews = new Map();
  const calls = values.flatMap(handlesIn).map(async (handle) => {
    const text = cappedText(await handle.run(preview), MAX_PREVIEW_LENGTH);
    if (text) previews.set(handle, printable(text));
  });

  let timer: NodeJS.Timeout | undefined;
  await Promise.race([Promise.allSettled(calls), new Promise((done) => (timer = setTimeout(done, TIMEOUT)))]);
  clearTimeout(timer);
  return previews;
}

/** What a tab returned or threw. */
export function resultOf(outcome: Outcome): unknown {
  return outcome.status === 'fulfilled' ? outcome.value : outcome.reason;
}

function handlesIn(value: unknown): PageHandle[] {
  const seen = new Set<object>();
  const handles: PageHandle[] = [];
  const visit = (item: unknown, depth: number): void => {
    if (typeof item !== 'object' || item === null || types.isProxy(item) || seen.has(item)) return;
    if (handles.length === MAX_HANDLES || seen.size === MAX_OBJECTS_SEARCHED) return;
    seen.add(item);
    if (item instanceof PageHandle) handles.push(item);
    else if (depth <= MAX_DEPTH) for (const child of childrenOf(item)) visit(child, depth + 1);
  };
  visit(value, 0);
  return handles;
}

/** The contents of the containers that can come from a page. A value at the prompt may have getters, which are not run. */
function childrenOf(value: object): unknown[] {
  if (Array.isArray(value)) return value.slice(0, MAX_ENTRIES);
  if (types.isMap(value)) return [...value].slice(0, MAX_ENTRIES).flat();
  if (types.isSet(value)) return [...value].slice(0, MAX_ENTRIES);
  if (![Object.prototype, null].includes(Reflect.getPrototypeOf(value))) return [];
  return Object.keys(value).map((key): unknown => Reflect.getOwnPropertyDescriptor(value, key)?.value);
}
