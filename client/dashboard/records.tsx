import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { RecordLine } from '../../shared/dashboard.js';
import type { History } from './feed.js';
import { useKeptState } from './kept-state.js';
import { Time, counted } from './parts.js';

const FILTERS = {
  All: () => true,
  Errors: ({ isProblem }) => isProblem,
  Console: ({ type }) => type === 'console',
  Requests: ({ type }) => type === 'request',
} satisfies Record<string, (line: RecordLine) => boolean>;

type FilterName = keyof typeof FILTERS;

interface Props {
  history: History | undefined;
  /** Addresses within it are shown as paths. */
  origin: string;
  /** The number on the tab's badge. */
  problems: number;
}

/** A tab's records. The list follows new ones, unless it is scrolled up. */
export function Records({ history, origin, problems }: Props): VNode {
  const [filter, setFilter] = useKeptState<FilterName>('filter', 'All');
  const list = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(true);

  const rows = useMemo(
    () =>
      history?.lines.filter(FILTERS[filter]).map(({ id, type, severity, time, text }) => (
        <li key={id} class={`${type} is-${severity}`}>
          <Time time={time} />
          <span>{type === 'console' ? text : text.replaceAll(`${origin}/`, '/')}</span>
        </li>
      )),
    [history, filter, origin],
  );
  const missing = filter === 'Errors' && rows ? Math.max(0, problems - rows.length) : 0;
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
      {missing > 0 && <p class="missing muted">Not shown: {counted(missing, 'earlier error')}.</p>}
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
        {rows?.length === 0 && !history?.error && !missing && <p class="nothing">None yet.</p>}
        <ol>{rows}</ol>
      </div>
    </>
  );
}
