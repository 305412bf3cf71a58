// What keeps a person from leaving or scrolling. Each function starts one guard, and returns what lifts it.

import { isObject } from '../../shared/options.js';
import { adoptStyle } from '../util/dom.js';

/** Has the browser ask before the page is closed or left. */
export function guardClose(): () => void {
  const ask = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', ask);
  return () => removeEventListener('beforeunload', ask);
}

/** Keeps the page from scrolling. Locks add up, and none of them touches the page's own styles. */
export function lockScroll(): () => void {
  const root = document.documentElement;
  // While the root has no overflow of its own, the body's is the viewport's. Changing that would lose the position.
  const scroller = getComputedStyle(root).overflow === 'visible' ? 'body' : ':root';
  const gutter = innerWidth > root.clientWidth ? ':root{scrollbar-gutter:stable!important}' : '';
  // In a layer, since there `!important` wins over the page's own, however specific that is.
  return adoptStyle(`@layer tabwire{${scroller}{overflow:hidden!important}${gutter}}`);
}

/** It outlives sessions, as the entries in the history do. */
interface BackGuard {
  holders: number;
  /** The address of the entry that was last doubled, until Back has gone past it. */
  doubled?: string | undefined;
}

const BACK_GUARD = Symbol.for('tabwire.backGuard');
const MARKER = 'tabwireFloor';

/**
 * Keeps Back from going behind the current entry of the history. The entry is doubled, and the lower one marked.
 * Whoever lands on that is sent forward again, or once the guard is lifted, on their way back.
 */
export function guardBack(): () => void {
  const guard = ((history as { [BACK_GUARD]?: BackGuard })[BACK_GUARD] ??= watchHistory());
  if (guard.doubled !== location.href) {
    const state: unknown = history.state;
    history.replaceState({ ...(isObject(state) && state), [MARKER]: { state } }, '');
    history.pushState(state, '');
    guard.doubled = location.href;
  }
  guard.holders++;
  return () => {
    guard.holders--;
  };
}

function watchHistory(): BackGuard {
  const guard: BackGuard = { holders: 0 };
  const onPop = (event: PopStateEvent): void => {
    const marker = isObject(event.state) && event.state[MARKER];
    if (!isObject(marker)) return;

    event.stopImmediatePropagation();
    if (guard.holders) {
      // Not a new entry: Chrome's Back button skips those that were made without a gesture.
      history.forward();
    } else {
      guard.doubled = undefined;
      history.replaceState(marker.state, '');
      history.back();
    }
  };
  addEventListener('popstate', onPop, true);
  return guard;
}
