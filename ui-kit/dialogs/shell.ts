// A shell is the shadow host around a dialog, a form or the notices. It isolates them from the page's CSS.

import { createHtmlElement, createStyleSheet } from '../util/dom.js';
import { STYLE } from './style.js';

/** A form may be put into a frame, which needs a sheet of its own. */
const sheets = new WeakMap<Document, CSSStyleSheet>();

/** Makes a shell with `content` in its open shadow root. Call {@link styleShell} once it is in the page. */
export function createShell(tag: string, content: HTMLElement): HTMLElement {
  const shell = createHtmlElement(tag);
  shell.attachShadow({ mode: 'open' }).append(content);
  return shell;
}

/** Gives a shell its style sheet. WebKit applies one that was adopted outside the document a moment too late. */
export function styleShell(shell: HTMLElement): void {
  const { ownerDocument } = shell;
  if (!ownerDocument.defaultView) return;
  const sheet = sheets.get(ownerDocument) ?? createStyleSheet(STYLE, ownerDocument.defaultView);
  sheets.set(ownerDocument, sheet);
  (shell.shadowRoot as ShadowRoot).adoptedStyleSheets = [sheet];
}

/** Calls `check` whenever the page may have moved or removed `shell` or its content. Returns a remover. */
export function watchRemoval(shell: HTMLElement, check: () => void): () => void {
  const observer = new MutationObserver(check);
  for (const root of [document, shell.getRootNode(), shell.shadowRoot as ShadowRoot]) {
    observer.observe(root, { childList: true, subtree: true });
  }
  return () => observer.disconnect();
}
