import { TabwireError, usageError } from '../../shared/errors.js';
import { invalidArgument } from '../../shared/options.js';

/** An element, or a CSS selector for one. */
export type ElementTarget = Element | string;

/** Whether a value is a DOM node. Unlike `instanceof`, this also works for a node from another frame. */
export function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null | undefined)?.cloneNode === 'function';
}

/** Resolves an element or a selector to an element, or throws. `helper` names the caller in the error. */
export function find(target: unknown, helper: string): Element {
  if (isNode(target)) return target as Element;
  if (typeof target !== 'string') throw invalidArgument(helper, 'an element or a CSS selector', target);

  const element = document.querySelector(checkSelector(target, helper));
  if (element) return element;
  const message = `${helper}() found no element that matches "${target}".`;
  throw new TabwireError('NOT_FOUND', `${message} If it comes later, use waitFor() first.`);
}

/** Returns `selector` if it is a valid CSS selector, and throws otherwise. */
export function checkSelector(selector: unknown, helper: string): string {
  try {
    if (typeof selector === 'string') {
      document.createDocumentFragment().querySelector(selector);
      return selector;
    }
  } catch {
    // The browser's error has no tabwire code and does not name the helper, so it is replaced below.
  }
  const message = `${helper}() takes a CSS selector, and "${String(selector)}" is none.`;
  throw usageError(message);
}

/** The default parent for new elements: the body, or the root element if there is no body. */
export function pageBody(): HTMLElement {
  return document.querySelector('body') ?? document.documentElement;
}
