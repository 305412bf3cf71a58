// Loads YouTube's IFrame API, unless the page has already loaded it.

/// <reference types="youtube" preserve="true" />

import { TabwireError } from '../../shared/errors.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { addScript } from '../page/scripts.js';
import { pageSingleton, type Task } from '../util/lifetime.js';

const API_URL = 'https://www.youtube.com/iframe_api';
const API_TAGS = 'script[src*="youtube.com/iframe_api"], script[src*="youtube.com/player_api"]';

/** The `YT` global. It may be incomplete, because the API's first script only loads a second one. */
function globalApi(): (Partial<typeof YT> & { loading?: number }) | undefined {
  return (window as { YT?: typeof YT }).YT;
}

/**
 * Calls `ready` once the API has loaded, or rejects `task`. It polls, because the API's only callback,
 * `onYouTubeIframeAPIReady`, is a global that the page may overwrite at any time.
 */
export function whenApiLoads(context: ModuleContext, task: Task<YT.Player>, ready: () => void): void {
  if (globalApi()?.Player) {
    ready();
    return;
  }

  const timer = setInterval(() => {
    if (!globalApi()?.Player) return;
    clearInterval(timer);
    ready();
  }, 20);
  task.defer(() => clearInterval(timer));

  const tag = usableTags(context)[0] ?? addTag(context, task.reject);
  const fail = (): void => task.reject(abandonApiLoad(context, 'did not load'));
  tag.addEventListener('error', fail);
  task.defer(() => tag.removeEventListener('error', fail));
}

/** Marks the current load as failed, so that the next player tries again. Returns the error to reject with. */
export function abandonApiLoad(context: ModuleContext, what: string): TabwireError {
  for (const tag of usableTags(context)) failedTags(context).add(tag);
  // While `YT.loading` is set, the first script does not request the second one again.
  const api = globalApi();
  if (api?.loading && !api.Player) api.loading = 0;
  return new TabwireError(
    'LOAD_FAILED',
    `YouTube's script ${API_URL} ${what}. Check the network, content blockers and the page's script-src.`,
  );
}

function addTag(context: ModuleContext, onBlocked: (error: unknown) => void): Element {
  const { tag, loaded } = addScript(context, API_URL);
  // If the page blocked the tag from being added, no `error` event will follow, so fail here.
  loaded.catch(tag.isConnected ? () => undefined : onBlocked);
  return tag;
}

function usableTags(context: ModuleContext): Element[] {
  const tags = Array.from(document.querySelectorAll<HTMLScriptElement>(API_TAGS));
  return tags.filter((tag) => isExecutable(tag) && !failedTags(context).has(tag));
}

/** A consent manager holds a script back by giving it a type that the browser does not run, such as `text/plain`. */
function isExecutable({ type, noModule }: HTMLScriptElement): boolean {
  return !noModule && /^(|module|(text|application)\/(x-)?(java|ecma)script)$/i.test(type.trim());
}

function failedTags(context: ModuleContext): WeakSet<Element> {
  return pageSingleton(context, 'youtube', () => new WeakSet());
}
