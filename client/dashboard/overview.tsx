import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { TabSummary } from '../../shared/dashboard.js';
import { Details } from './details.js';
import { useFeed } from './feed.js';
import { JoinSteps } from './join-steps.js';
import { useKeptState } from './kept-state.js';
import { Outage } from './parts.js';
import { RefusedPages } from './refused-pages.js';
import { TabGrid } from './tab-grid.js';

/** The main view: every tab, and the details of one. */
export function Overview(): VNode {
  const [selected, setSelected] = useKeptState<TabSummary | undefined>('selected', undefined);
  const state = useFeed(selected?.id);
  const { status, hubUrl, joining, tabs, refused, history } = state;
  const dialog = useRef<HTMLDialogElement>(null);

  // The details of a tab that has gone stay open, with what was last known of it.
  const current = selected && tabs.get(selected.id);
  useEffect(() => current && setSelected(current), [current]);
  const shown = current ?? (selected && { ...selected, state: 'gone' as const });

  // In a narrow window the details hide the cards, so a card can take the focus only once they have closed.
  const lastId = useRef(selected?.id);
  useLayoutEffect(() => {
    if (lastId.current && !selected)
      (document.getElementById(`tab-${lastId.current}`) ?? document.getElementById('search'))?.focus();
    lastId.current = selected?.id;
  }, [selected?.id]);

  return (
    <div class="app">
      <header class="bar">
        <img src="icon.svg" alt="" width={26} height={26} />
        <h1>tabwire</h1>
        <span class={`hub state ${status === 'up' ? 'connected' : 'gone'}`}>{hubUrl}</span>
        {tabs.size > 0 && (
          <button class="button" onClick={() => dialog.current?.showModal()}>
            Add a tab
          </button>
        )}
      </header>
      <Outage state={state} />
      <main class="columns">
        <div class="tabs">
          <RefusedPages pages={refused} />
          {tabs.size > 0 && (
            <TabGrid tabs={[...tabs.values()]} selectedId={selected?.id} onSelect={setSelected} />
          )}
          {!tabs.size && status === 'up' && joining && (
            <section class="empty">
              <h2>No tab is connected yet</h2>
              <p class="muted">A tab shows up here as soon as its page loads the script.</p>
              <JoinSteps joining={joining} />
            </section>
          )}
          {status === 'down' && <p class="nothing">Waiting for the hub…</p>}
        </div>
        {shown && status !== 'connecting' && (
          <Details
            key={shown.id}
            tab={shown}
            history={history?.tabId === shown.id ? history : undefined}
            onClose={() => setSelected(undefined)}
          />
        )}
      </main>
      <dialog ref={dialog} aria-labelledby="join-title">
        <div class="heading">
          <h2 id="join-title">Add a tab</h2>
          <button class="button small" onClick={() => dialog.current?.close()}>
            Close
          </button>
        </div>
        {joining && <JoinSteps joining={joining} />}
      </dialog>
    </div>
  );
}
