// A browser sends no focus events while its window is in the background, so there they are sent from here.

import { capture, dispatch, uiEventInit, type Steps } from './events.js';
import { documentsOf, focusedInFrames, isInPage } from './frames.js';
import { override } from './override.js';
import type { InputState } from './state.js';
import { commitEdit } from './unreported-edit.js';

/** Follows the focus in a document and its frames, whether an action or the page moves it, and sends the missing events. */
export class FocusWatcher {
  readonly #state: InputState;
  readonly #document: Document;
  readonly #stops: (() => void)[] = [];
  /** `hasFocus()` is false in some windows that do get the events. */
  #browserSendsEvents = false;

  constructor(state: InputState, document: Document) {
    this.#state = state;
    this.#document = document;
    const focused = focusedInFrames(document);
    state.announcedFocus.set(document, focused);
    // The page or a person may have moved the focus since the last action.
    if (state.date?.input !== focused) state.date?.leave();
    if (!document.hasFocus()) for (const each of documentsOf(document)) this.#watch(each);
  }

  /** Tells the page of a move since the last update. Each handler may move the focus again, which updates too. */
  update(): void {
    const state = this.#state;
    const document = this.#document;
    const { announcedFocus } = state;
    const from = announcedFocus.get(document) ?? null;
    const to = focusedInFrames(document);
    if (to === from) return;

    announcedFocus.set(document, null);
    if (state.date && state.date.input !== to) state.date.leave();
    if (from) {
      commitEdit(state, from);
      this.#send(from, 'blur', to);
      this.#send(from, 'focusout', to);
    }
    if (!to || to !== focusedInFrames(document) || to === announcedFocus.get(document)) return;
    announcedFocus.set(document, to);
    state.startingPoint = to;
    this.#send(to, 'focus', from);
    if (to === focusedInFrames(document)) this.#send(to, 'focusin', from);
  }

  stop(): void {
    this.update();
    for (const stop of this.#stops) stop();
  }

  #watch(document: Document): void {
    const view = document.defaultView;
    if (!view) return;
    const thenUpdate = (_: Element, __: unknown[], proceed: () => unknown): void => {
      proceed();
      this.update();
    };
    this.#stops.push(
      // Even in the background, the windows themselves hear of a move between frames.
      capture(view, ['focus', 'blur'], ({ isTrusted, target }) => {
        this.#browserSendsEvents ||= isTrusted && target !== view && target !== document;
      }),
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

  #send(target: Element, type: string, other: Element | null): void {
    if (this.#browserSendsEvents || this.#document.hasFocus() || !isInPage(target)) return;
    const relatedTarget = other?.ownerDocument === target.ownerDocument ? other : null;
    const bubbles = type === 'focusin' || type === 'focusout';
    dispatch(target, FocusEvent, type, { ...uiEventInit(target), bubbles, cancelable: false, relatedTarget });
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
