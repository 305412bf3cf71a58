import { setTimeout as delay } from 'node:timers/promises';
import type { RefusedPage } from '../../shared/dashboard.js';
import { refusalsOf } from '../hub/base-hub.js';
import type { AnyHub } from '../hub/types.js';
import { browserName } from '../printing/tabs.js';
import { printable } from '../util/printable.js';
import { MAX_REFUSALS, type Refusal } from '../util/refusals.js';

/** Anybody can cause refusals at any rate, so the hub does not announce them, and is asked this often. */
const POLL_INTERVAL = 1000;

/** Tells `onChange` which pages a hub has refused lately, whenever that changes, until the signal aborts. */
export async function followRefusedPages(
  hub: AnyHub,
  onChange: (pages: RefusedPage[]) => void,
  signal: AbortSignal,
): Promise<void> {
  let told = '[]';
  for (;;) {
    const refusals = await refusalsOf(hub);
    if (signal.aborted) return;
    // Each node of a cluster has a list of its own.
    const latest = refusals.sort((a, b) => b.time - a.time).slice(0, MAX_REFUSALS);
    // In this order a page does not move each time that it tries again.
    const pages = latest.map(toPage).sort((a, b) => sortKey(a).localeCompare(sortKey(b)));
    if (JSON.stringify(pages) !== told) onChange(pages);
    told = JSON.stringify(pages);
    await delay(POLL_INTERVAL, undefined, { signal }).catch(() => undefined);
  }
}

function toPage({ cause, page, userAgent, time }: Refusal): RefusedPage {
  return { cause: printable(cause), page: printable(page), device: browserName(userAgent), time };
}

function sortKey({ page, device, cause }: RefusedPage): string {
  return [page, device, cause].join(' ');
}
