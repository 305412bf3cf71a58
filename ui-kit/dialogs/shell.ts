// A shell is the shadow host around a dialog, a form or the notices. It isolates them from the page's CSS.

import { createHtmlElement, createStyleSheet } from '../util/dom.js';
import { STYLE } from './style.js';

let sheet: CSSStyleSheet | undefined;

/** Makes a shell with `content` in its open shadow root. */
export function createShell(tag: string, content: HTMLElement): HTMLElement {
  const shell = createHtmlElement(tag);
  const root = shell.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [(sheet ??= createStyleSheet(STYLE))];
  root.append(content);
  return shell;
}

/** Calls `check` whenever the page may have moved or removed `shell` or its content. Returns a remover. */
export function watchRemoval(shell: HTMLElement, check: () => void): () => void {
  const observer = new MutationObserver(check);
  for (const root of [document, shell.getRootNode(), shell.shadowRoot as ShadowRoot]) {
    observer.observe(root, { childList: true, subtree: true });
  }
  return () => observer.disconnect();
}
