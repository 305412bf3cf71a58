import { inputStateOf } from '../../client/modules/input/state.js';
import { TabwireError } from '../../shared/errors.js';
import { FLAG, FUNCTION, TEXT, TIME, checkArgument, checkOptions } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { startTimer, callHandler, startTask, type Remover } from '../util/lifetime.js';
import type { HtmlElementOf } from './elements.js';
import { checkSelector, find, type ElementTarget } from './find.js';
import { click, fill, type FillValue } from './gestures.js';
import { listen } from './listeners.js';

type KnownEvents = HTMLElementEventMap & DocumentEventMap & WindowEventMap;

/** The class of the events that have this type, such as `KeyboardEvent` for `'keydown'`. */
export type EventOf<Type> = Type extends keyof KnownEvents ? KnownEvents[Type] : CustomEvent<unknown>;

/** The options of `ui.on`. */
export interface ListenerOptions {
  /** Handles only events from inside an element that matches, including elements that are added later. */
  selector?: string;
  /** Calls `preventDefault()` in the page. A handler on the server would run too late to do so. */
  preventDefault?: boolean;
}

/** The options of `ui.waitFor`. */
export interface WaitOptions {
  /** Milliseconds after which to give up, if the call's own timeout has not ended the wait. */
  timeout?: number;
}

/** The helpers that find and operate the elements of a page. */
export interface AutomationHelpers {
  /** The first element that matches, in `root` or the page, or `null`. */
  query: <S extends string>(selector: S, root?: ElementTarget) => HtmlElementOf<S> | null;
  /** All elements that match, in `root` or the page. */
  queryAll: <S extends string>(selector: S, root?: ElementTarget) => HtmlElementOf<S>[];
  /** The first element that matches, as soon as there is one. */
  waitFor: <S extends string>(selector: S, options?: WaitOptions) => Promise<HtmlElementOf<S>>;
  /** Clicks an element. */
  click: (element: ElementTarget) => void;
  /** Sets the value of a control and fires the events that the page expects, so it works with React and Vue. */
  fill: (element: ElementTarget, value: FillValue) => void;
  /** The text in an element, or the value of a control. */
  text: (element: ElementTarget) => string;
  /** Adds a listener and returns a remover. The handler also gets the element matching `selector`, or the target. */
  on: <Type extends string>(
    target: EventTarget | string,
    type: Type,
    handler: (event: EventOf<Type>, element: HTMLElement) => unknown,
    options?: ListenerOptions,
  ) => Remover;
}

/** Makes the automation helpers. */
export function automationHelpers(context: ModuleContext): AutomationHelpers {
  return {
    query: (selector, root) =>
      find(root ?? document, 'query').querySelector(checkSelector(selector, 'query')),
    queryAll: (selector, root) =>
      Array.from(
        find(root ?? document, 'queryAll').querySelectorAll(checkSelector(selector, 'queryAll')),
      ) as never,
    waitFor: (selector, options = {}) => waitFor(context, selector, options) as never,
    click: (element) => click(inputStateOf(context), find(element, 'click')),
    fill: (target, value) => {
      const element = find(target, 'fill');
      fill(
        inputStateOf(context),
        element,
        value,
        typeof target === 'string' ? `"${target}"` : `<${element.localName}>`,
      );
    },
    text: (target) => {
      const element = find(target, 'text');
      const isControl = /^(input|textarea|select)$/.test(element.localName);
      return isControl ? (element as HTMLInputElement).value : element.textContent;
    },
    on: (target, type, handler, options = {}) => on(context, target, type, handler as Handler, options),
  };
}

type Handler = (event: Event, element: EventTarget) => unknown;

function on(
  context: ModuleContext,
  given: unknown,
  type: string,
  handler: Handler,
  options: ListenerOptions,
): Remover {
  checkArgument(type, TEXT, 'The event type of on()');
  checkArgument(handler, FUNCTION, 'The handler of on()');
  checkOptions(options, { selector: TEXT, preventDefault: FLAG }, 'on()');
  const { selector, preventDefault } = options;
  if (selector !== undefined) checkSelector(selector, 'on');
  const target = findEventTarget(given);

  const listener = (event: Event): void => {
    const path = event.composedPath();
    const matches = (each: EventTarget): boolean =>
      (each as Partial<Element>).matches?.(selector ?? '') === true;
    const element = selector ? path.slice(0, path.indexOf(target)).find(matches) : target;
    if (!element) return;
    if (preventDefault) event.preventDefault();
    callHandler(() => handler(event, element));
  };
  // Events such as `focus` do not bubble, so a delegated listener has to use the capture phase.
  const capture = Boolean(selector);
  return listen(context, target, type, listener, { capture, ...(preventDefault && { passive: false }) });
}

function findEventTarget(given: unknown): EventTarget {
  if (given === 'window') return window;
  if (given === 'document') return document;
  const target = given as Partial<EventTarget> | null | undefined;
  return typeof target?.addEventListener === 'function' ? (target as EventTarget) : find(given, 'on');
}

function waitFor(context: ModuleContext, selector: string, options: WaitOptions): Promise<Element> {
  return startTask(context, ({ resolve, reject, defer }) => {
    checkSelector(selector, 'waitFor');
    checkOptions(options, { timeout: TIME }, 'waitFor()');
    const { timeout = Infinity } = options;
    const check = (): void => {
      const element = document.querySelector(selector);
      if (element) resolve(element);
    };

    const observer = new MutationObserver(check);
    observer.observe(document, { subtree: true, childList: true, attributes: true });
    // States such as `:checked` change without a DOM mutation, so polling is needed too.
    const poll = setInterval(check, 100);
    defer(() => observer.disconnect());
    defer(() => clearInterval(poll));
    const message = `No element matched "${selector}" within ${timeout} ms.`;
    defer(startTimer(timeout, () => reject(new TabwireError('TIMEOUT', message))));
    check();
  });
}
