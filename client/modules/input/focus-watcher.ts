// A browser sends no focus events while its window is in the background, so there they are sent from here.

import { focusedElement } from './dom.js';
import { capture, uiEventInit, type Steps } from './events.js';
import { override } from './override.js';
import type { InputState } from './state.js';
import { commitEdit } from './unreported-edit.js';

/** Follows the focus during an action, whether the action or the page moves it, and sends the missing events. */
export class FocusWatcher {
  readonly #state: InputState;
  readonly #document: Document;
  readonly #stops: (() => void)[] = [];
  /** `hasFocus()` is false in some windows that do get the events. */
  #browserSendsEvents = false;

  constructor(state: InputState, document: Document) {
    this.#state = state;
    this.#document = document;
    const focused = focusedElement(document);
    state.announcedFocus.set(document, focused);
    // The page or a person may have moved the focus since the last action.
    if (state.date?.input !== focused) state.date?.leave();
    const view = document.defaultView;
    if (!view || document.hasFocus()) return;

    const thenUpdate = (_: Element, __: unknown[], proceed: () => unknown): void => {
      proceed();
      this.update();
    };
    this.#stops.push(
      capture(view, ['focus', 'blur'], ({ isTrusted }) => (this.#browserSendsEvents ||= isTrusted)),
      // A label focuses its control, and then clicks it.
      capture(view, ['click'], () => this.update()),
      // The page's next statement expects that the handlers have run.
      ...[
        document.createElement('div'),
        document.createElementNS('http://www.w3.org/2000/svg', 'svg'),
      ].flatMap((sample) => ['focus', 'blur'].map((name) => override(sample, name, thenUpdate))),
      ...['input', 'textarea'].map((tag) => override(document.createElement(tag), 'select', thenUpdate)),
    );
  }

  /** Tells the page of a move since the last update. Each handler may move the focus again, which updates too. */
  update(): void {
    const state = this.#state;
    const document = this.#document;
    const { announcedFocus } = state;
    const from = announcedFocus.get(document) ?? null;
    const to = focusedElement(document);
    if (to === from) return;

    announcedFocus.set(document, null);
    if (state.date && state.date.input !== to) state.date.leave();
    if (from) {
      commitEdit(state, from);
      this.#send(from, 'blur', to);
      this.#send(from, 'focusout', to);
    }
    if (!to || to !== focusedElement(document) || to === announcedFocus.get(document)) return;
    announcedFocus.set(document, to);
    state.startingPoint = to;
    this.#send(to, 'focus', from);
    if (to === focusedElement(document)) this.#send(to, 'focusin', from);
  }

  stop(): void {
    this.update();
    for (const stop of this.#stops) stop();
  }

  #send(target: Element, type: string, relatedTarget: Element | null): void {
    if (this.#browserSendsEvents || this.#document.hasFocus() || !target.isConnected) return;
    const bubbles = type === 'focusin' || type === 'focusout';
    target.dispatchEvent(
      new FocusEvent(type, { ...uiEventInit(target), bubbles, cancelable: false, relatedTarget }),
    );
  }
}

/** Sends all the events at once, for a caller that cannot wait. */
export function runAtOnce(state: InputState, document: Document, steps: Steps): void {
  const watcher = new FocusWatcher(state, document);
  try {
    while (!steps.next().done) watcher.update();
  } finally {
    watcher.stop();
  }
}
