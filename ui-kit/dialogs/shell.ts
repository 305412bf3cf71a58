// A shell is the shadow host around a dialog, a form or the notices. It isolates them from the page's CSS and keys.

import { createStyleSheet } from '../util/dom.js';
import { STYLE } from './style.js';

const KEY_EVENTS = ['keydown', 'keypress', 'keyup'];

let sheet: CSSStyleSheet | undefined;

/** Makes a shell with `content` in its open shadow root. */
export function createShell(tag: string, content: HTMLElement): HTMLElement {
  const shell = document.createElement(tag);
  const root = shell.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [(sheet ??= createStyleSheet(STYLE))];
  root.append(content);
  return shell;
}

/**
 * Hides the key events for which `ownsKey` is true from the page, and returns a remover. The page cannot see that an
 * event from a shadow root comes from an input, so typing would trigger its one-letter shortcuts.
 */
export function captureKeys(
  shell: HTMLElement,
  ownsKey: (path: EventTarget[]) => boolean,
  onKeyDown: (event: KeyboardEvent) => void,
): () => void {
  const listening = new AbortController();
  const listener = (event: Event): void => {
    if (!ownsKey(event.composedPath())) return;
    event.stopImmediatePropagation();
    if (event.type === 'keydown') onKeyDown(event as KeyboardEvent);
  };
  // A listener on the window runs before the page's own. The one on the shell is for a shell in a closed shadow root.
  for (const target of [window, shell]) {
    for (const type of KEY_EVENTS)
      target.addEventListener(type, listener, { capture: true, signal: listening.signal });
  }
  return () => listening.abort();
}

/** Calls `check` whenever the page may have moved or removed `shell` or its content. Returns a remover. */
export function watchRemoval(shell: HTMLElement, check: () => void): () => void {
  const observer = new MutationObserver(check);
  for (const root of [document, shell.getRootNode(), shell.shadowRoot as ShadowRoot]) {
    observer.observe(root, { childList: true, subtree: true });
  }
  return () => observer.disconnect();
}
