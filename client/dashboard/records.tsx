import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { RecordLine } from '../../shared/dashboard.js';
import type { History } from './feed.js';

const FILTERS = {
  All: () => true,
  Errors: ({ severity }) => severity === 'error',
  Console: ({ type }) => type === 'console',
  Requests: ({ type }) => type === 'request',
} satisfies Record<string, (line: RecordLine) => boolean>;

type FilterName = keyof typeof FILTERS;

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

/** A tab's records, with addresses within `origin` as paths. The list follows new ones, unless it is scrolled up. */
export function Records({ history, origin }: { history: History | undefined; origin: string }): VNode {
  const [filter, setFilter] = useState<FilterName>('All');
  const list = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(true);

  const rows = useMemo(
    () =>
      history?.lines.filter(FILTERS[filter]).map(({ key, type, severity, time, text }) => (
        <li key={key} class={`${type} is-${severity}`}>
          <time>{CLOCK.format(time)}</time>
          <span>{type === 'console' ? text : text.replaceAll(`${origin}/`, '/')}</span>
        </li>
      )),
    [history, filter, origin],
  );
  useLayoutEffect(() => {
    if (isAtEnd.current) list.current?.scrollTo(0, list.current.scrollHeight);
  }, [rows]);

  return (
    <>
      <div class="heading filters">
        <h3 id="records-title">Records</h3>
        {(Object.keys(FILTERS) as FilterName[]).map((name) => (
          <button key={name} aria-pressed={name === filter} onClick={() => setFilter(name)}>
            {name}
          </button>
        ))}
      </div>
      <div
        class="records"
        ref={list}
        role="group"
        aria-labelledby="records-title"
        tabIndex={0}
        onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) =>
          (isAtEnd.current = scrollHeight - scrollTop - clientHeight < 8)
        }
      >
        {history?.error && <p class="nothing">Only new records are shown. {history.error}</p>}
        {rows?.length === 0 && !history?.error && <p class="nothing">None yet.</p>}
        <ol>{rows}</ol>
      </div>
    </>
  );
}
