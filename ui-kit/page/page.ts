import { FUNCTION, TEXT, checkArgument, type Rule } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { listen } from '../elements/listeners.js';
import { startTimer, callHandler, pageSingleton, untilSessionEnd, type Remover } from '../util/lifetime.js';
import { guardBack, guardClose, lockScroll } from './guards.js';
import { loadScript } from './scripts.js';

/** The helpers for the page as a whole. */
export interface PageHelpers {
  /** The width of the whole page, in CSS pixels. */
  pageWidth: () => number;
  /** The height of the whole page, in CSS pixels. */
  pageHeight: () => number;
  /** The width of the viewport, without a scroll bar. */
  visibleWidth: () => number;
  /** The height of the viewport, without a scroll bar. */
  visibleHeight: () => number;
  /** How far the page is scrolled to the right. */
  visibleLeft: () => number;
  /** How far the page is scrolled down. */
  visibleTop: () => number;
  /** Asks for confirmation before the page is left, if the person has interacted with it. Returns a remover. */
  preventPageClose: () => Remover;
  /** Undoes every `preventPageClose`. */
  allowPageClose: () => void;
  /** Disables the Back button, once the person has interacted with the page. Returns a remover. */
  disableBackButton: () => Remover;
  /** Undoes every `disableBackButton`. */
  enableBackButton: () => void;
  /** Keeps the person from scrolling the page. Returns a remover. */
  disableScroll: () => Remover;
  /** Undoes every `disableScroll`. */
  enableScroll: () => void;
  /** Runs `fn` after `ms` milliseconds, unless the session has ended. Returns at once, with a remover. */
  executeAfter: (ms: number, fn: () => unknown) => Remover;
  /** Writes to the page's console. */
  log: (...values: unknown[]) => void;
  /** Makes `fn` a global of the page. The remover puts back what was there. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- The page may pass anything.
  exposeGlobal: (name: string, fn: (...args: any[]) => unknown) => Remover;
  /** Loads a classic script, once for each address, and resolves when it has run. */
  loadScript: (url: string) => Promise<void>;
  /** Runs `fn` whenever the URL's hash changes to `hash`, and at once if it already matches. Returns a remover. */
  onHash: (hash: string, fn: () => unknown) => Remover;
}

const DELAY: Rule = ['milliseconds, 0 or more', (value) => typeof value === 'number' && value >= 0];

/** Makes the page helpers. */
export function pageHelpers(context: ModuleContext): PageHelpers {
  // In quirks mode (without a doctype), the scrolling element is the body and not the root.
  const page = (): Element => document.scrollingElement ?? document.documentElement;
  const [preventPageClose, allowPageClose] = guardHelpers(context, 'close', guardClose);
  const [disableBackButton, enableBackButton] = guardHelpers(context, 'back', guardBack);
  const [disableScroll, enableScroll] = guardHelpers(context, 'scroll', lockScroll);

  return {
    pageWidth: () => page().scrollWidth,
    pageHeight: () => page().scrollHeight,
    visibleWidth: () => page().clientWidth,
    visibleHeight: () => page().clientHeight,
    visibleLeft: () => scrollX,
    visibleTop: () => scrollY,
    preventPageClose,
    allowPageClose,
    disableBackButton,
    enableBackButton,
    disableScroll,
    enableScroll,
    executeAfter: (ms, fn) => executeAfter(context, ms, fn),
    log: (...values) => console.log(...values),
    exposeGlobal,
    loadScript: (url) => loadScript(context, url),
    onHash: (hash, fn) => onHash(context, hash, fn),
  };
}

/** Makes two helpers: one adds a guard, and the other removes all guards of that kind, whichever process added them. */
function guardHelpers(
  context: ModuleContext,
  kind: string,
  start: () => () => void,
): [() => Remover, () => void] {
  const removers = pageSingleton(context, `guards:${kind}`, () => new Set<Remover>());
  const addGuard = (): Remover => {
    const stop = start();
    const remove = untilSessionEnd(context, () => {
      removers.delete(remove);
      stop();
    });
    removers.add(remove);
    return remove;
  };
  const removeAll = (): void => {
    for (const remove of removers) remove();
  };
  return [addGuard, removeAll];
}

function executeAfter(context: ModuleContext, ms: number, fn: () => unknown): Remover {
  checkArgument(ms, DELAY, 'The delay of executeAfter()');
  checkArgument(fn, FUNCTION, 'The second argument of executeAfter()');
  const cancel = startTimer(ms, () => {
    remove();
    callHandler(fn);
  });
  const remove = untilSessionEnd(context, cancel);
  return remove;
}

function exposeGlobal(name: string, fn: unknown): Remover {
  checkArgument(name, TEXT, 'The name of exposeGlobal()');
  checkArgument(fn, FUNCTION, 'The second argument of exposeGlobal()');
  const before = Object.getOwnPropertyDescriptor(window, name);
  // A global that the page has declared with `var` or `function` is writable, but not configurable.
  const attributes = before?.configurable === false ? {} : { writable: true, configurable: true };
  const isSet = Reflect.defineProperty(window, name, { ...attributes, value: fn });
  checkArgument(name, ['one that the page lets be replaced', () => isSet], `The global "${name}"`);

  return () => {
    if (Reflect.get(window, name) !== fn) return;
    if (before) Object.defineProperty(window, name, before);
    else Reflect.deleteProperty(window, name);
  };
}

function onHash(context: ModuleContext, hash: string, fn: () => unknown): Remover {
  checkArgument(hash, TEXT, 'The hash of onHash()');
  checkArgument(fn, FUNCTION, 'The second argument of onHash()');
  // Percent-encode the hash as the browser does, so that the two can be compared.
  const wanted = Object.assign(new URL(location.href), { hash }).hash;
  const runIfMatches = (url: string): void => {
    if (new URL(url).hash === wanted) callHandler(fn);
  };

  const remove = listen(context, window, 'hashchange', (event) =>
    runIfMatches((event as HashChangeEvent).newURL),
  );
  runIfMatches(location.href);
  return remove;
}
