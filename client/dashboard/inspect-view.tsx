import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { useFeed } from './feed.js';
import { Badges, Outage, nameOf } from './parts.js';
import { socketAddress } from './sockets.js';

/** DevTools on one tab, under a bar that says which tab that is and how it is doing. */
export function InspectView({ tabId }: { tabId: string }): VNode {
  const state = useFeed();
  const tab = state.tabs.get(tabId);
  const title = tab ? nameOf(tab) : 'Inspect';
  useEffect(() => void (document.title = `${title} – tabwire`), [title]);

  const ws = socketAddress(`inspect/${encodeURIComponent(tabId)}`);
  return (
    <div class="app">
      <header class="bar slim">
        <a href={location.pathname}>
          <img src="icon.svg" alt="All tabs" width={22} height={22} />
        </a>
        <h1>{title}</h1>
        {tab && <Badges tab={tab} />}
        <span class="hub" role="status">
          {tab && `${tab.device} · ${tab.url}`}
          {!tab &&
            state.status === 'up' &&
            'The tab is closed, or its page lacks the tag. Inspect goes on if it returns.'}
        </span>
      </header>
      <Outage state={state} />
      <main class="devtools">
        <iframe title="DevTools" src={`devtools/index.html?ws=${ws}`} />
      </main>
    </div>
  );
}
