// Small pieces that several views show.

import type { VNode } from 'preact';
import type { TabState, TabSummary } from '../../shared/dashboard.js';
import type { State } from './feed.js';

const STATE_NAMES: Record<TabState, string> = {
  connected: 'Connected',
  hidden: 'In background',
  away: 'Reconnecting',
  gone: 'Gone',
};

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

/** What a tab is called: its label, or else its page's title. */
export function nameOf({ label, title, id }: TabSummary): string {
  return label.trim() || title.trim() || `Tab ${id.slice(0, 4)}`;
}

/** A count with its noun, as in `1 error` and `2 errors`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** A time of day. */
export function Time({ time }: { time: number }): VNode {
  return <time>{CLOCK.format(time)}</time>;
}

/** A tab's state, whether it is a frame, and its errors if it has any. */
export function Badges({ tab }: { tab: TabSummary }): VNode {
  return (
    <span class="badges">
      <span class={`state ${tab.state}`}>{STATE_NAMES[tab.state]}</span>
      {tab.isFrame && <span class="frame">Frame</span>}
      {tab.problems > 0 && <span class="errors">{counted(tab.problems, 'error')}</span>}
    </span>
  );
}

/** Opens DevTools on a tab, in a browser tab of its own. */
export function InspectLink({ tab, isPrimary = false }: { tab: TabSummary; isPrimary?: boolean }): VNode {
  return (
    <a
      class={isPrimary ? 'button primary' : 'button small'}
      href={`?inspect=${encodeURIComponent(tab.id)}`}
      target="_blank"
      aria-label={`Inspect ${nameOf(tab)}`}
    >
      Inspect
    </a>
  );
}

/** Says that the hub or the dashboard has gone. It is always there, so that a screen reader notices the change. */
export function Outage({ state: { status, hubUrl } }: { state: State }): VNode {
  return (
    <div class="outage" role="alert">
      {status === 'down' && `The hub at ${hubUrl} has gone away. This page goes on when it is back.`}
      {status === 'stopped' && 'The dashboard has stopped. Start it again, and open its new link.'}
    </div>
  );
}
