// Keeps the kit's own elements and the page out of each other's way.

import { createStyleSheet } from '../util/dom.js';
import { STYLE } from './style.js';

const KEY_EVENTS = ['keydown', 'keypress', 'keyup'];

let sheet: CSSStyleSheet | undefined;

/** An element with `content` in its open shadow root, where the page's CSS does not reach. */
export function createShell(tag: string, content: HTMLElement): HTMLElement {
  const shell = document.createElement(tag);
  const root = shell.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [(sheet ??= createStyleSheet(STYLE))];
  root.append(content);
  return shell;
}

/**
 * Keeps the keys that `isOurs` claims from the page's listeners, and returns a remover. Seen from outside, a key
 * in a shadow root comes from no input, so the page's one-letter shortcuts would fire.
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
  // The window is ahead of the page's capturing listeners, but cannot see into a closed shadow root.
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
