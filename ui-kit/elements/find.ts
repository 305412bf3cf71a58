import { TabwireError } from '../../shared/errors.js';
import { invalidArgument } from '../../shared/options.js';

/** An element, or a CSS selector for one. */
export type ElementTarget = Element | string;

/** Whether a value is a node, of this frame or another. */
export function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null | undefined)?.cloneNode === 'function';
}

/** The element that `target` is or selects. `helper` is who asks, for the error. */
export function find(target: unknown, helper: string): Element {
  if (isNode(target)) return target as Element;
  if (typeof target !== 'string') throw invalidArgument(helper, 'an element or a CSS selector', target);

  const element = document.querySelector(checkSelector(target, helper));
  if (element) return element;
  const message = `${helper}() found no element that matches "${target}".`;
  throw new TabwireError('NOT_FOUND', `${message} If it comes later, use waitFor() first.`);
}

/** Throws unless the browser can read `selector`. */
export function checkSelector(selector: unknown, helper: string): string {
  try {
    if (typeof selector === 'string') {
      document.createDocumentFragment().querySelector(selector);
      return selector;
    }
  } catch {
    // The browser's own error has no code of ours, and names no helper.
  }
  const message = `${helper}() takes a CSS selector, and "${String(selector)}" is none.`;
  throw new TabwireError('INVALID_ARGUMENTS', message);
}

/** Where things go that have no parent. */
export function pageBody(): HTMLElement {
  return document.querySelector('body') ?? document.documentElement;
}
