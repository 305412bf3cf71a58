// Guards keep a person from leaving or scrolling the page. Each function starts one and returns its remover.

import { isObject } from '../../shared/options.js';
import { adoptStyle } from '../util/dom.js';

/** Makes the browser ask for confirmation before the page is closed or left. */
export function guardClose(): () => void {
  const ask = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', ask);
  return () => removeEventListener('beforeunload', ask);
}

/** Keeps the page from scrolling. Each lock is a separate style sheet, so the page's own styles are not changed. */
export function lockScroll(): () => void {
  const root = document.documentElement;
  // If the root's overflow is `visible`, the viewport uses the body's. Locking the wrong one resets the scroll
  // position.
  const scroller = getComputedStyle(root).overflow === 'visible' ? 'body' : ':root';
  const gutter = innerWidth > root.clientWidth ? ':root{scrollbar-gutter:stable!important}' : '';
  // An `!important` rule in a layer overrides the page's own, however specific those are.
  return adoptStyle(`@layer tabwire{${scroller}{overflow:hidden!important}${gutter}}`);
}

/** The state of the Back guard. It is stored on `history`, because it has to outlive sessions as the entries do. */
interface BackGuard {
  holders: number;
  /** The URL of the last duplicated history entry, until the person has gone back past it. */
  doubled?: string | undefined;
}

const BACK_GUARD = Symbol.for('tabwire.backGuard');
const MARKER = 'tabwireFloor';

/**
 * Disables the Back button by duplicating the current history entry and marking the earlier copy. A person who lands on
 * the marked entry is sent forward again or, if the guard has been removed, one step further back.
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
      // `pushState` would not work here: Chrome's Back button skips entries that were added without a user gesture.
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
