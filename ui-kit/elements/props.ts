// Gives a new element its properties and children.

import { usageError } from '../../shared/errors.js';
import { FUNCTION, OBJECT, checkArgument, isObject } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { callHandler } from '../util/lifetime.js';
import { isNode } from './find.js';
import { listen } from './listeners.js';

/** Handlers by their property's name, such as `onclick`. */
export type Handlers = {
  [K in keyof HTMLElementEventMap as `on${K}` | `on${Capitalize<K>}`]?: (
    event: HTMLElementEventMap[K],
  ) => unknown;
};

/** Properties, attributes, paths such as `'style.fontWeight'`, and handlers. */
export type Props = Handlers & Record<string, unknown>;

type OneChild = Node | string | number | null | undefined | false;

/** A string is text. `null`, `undefined` and `false` are left out. */
export type Child = OneChild | readonly OneChild[];

/** Sets `props` on the element and appends `children`. */
export function populate(context: ModuleContext, element: Element, props: unknown, children: Child[]): void {
  props ??= {};
  checkArgument(isNode(props) ? undefined : props, OBJECT, 'The second argument, the props,');
  const entries = Object.entries(props as Props).filter(([, value]) => value !== undefined && value !== null);

  // `value` is set last: a select needs its options first, and a range input its `min` and `max`.
  const isSetLast = ([key]: [string, unknown]): boolean => key === 'value' || key === 'selectedIndex';
  for (const [key, value] of entries.filter((entry) => !isSetLast(entry)))
    setProp(context, element, key, value);
  appendChildren(element, children);
  for (const [key, value] of entries.filter(isSetLast)) setProp(context, element, key, value);
}

function appendChildren(element: Element, children: readonly unknown[]): void {
  for (const child of children) {
    if (Array.isArray(child)) appendChildren(element, child);
    else if (isNode(child)) element.appendChild(child);
    else if (typeof child === 'string' || typeof child === 'number')
      element.appendChild(new Text(String(child)));
    else if (child) throw usageError('A child must be an element, a string or a number.');
  }
}

function setProp(context: ModuleContext, element: Element, key: string, value: unknown): void {
  if (/^on/i.test(key) && (typeof value === 'function' || key.toLowerCase() in element)) {
    if (value === false) return;
    checkArgument(value, FUNCTION, `The handler "${key}"`);
    const type = key.toLowerCase() in element || /^on[A-Z][a-z]*$/.test(key) ? key.toLowerCase() : key;
    listen(context, element, type.slice(2), wrapHandler(value as EventListener));
  } else if ((key === 'style' || key === 'dataset') && isObject(value)) {
    for (const [name, each] of Object.entries(value)) setPath(element, [key, name], each);
  } else if (key.includes('.') || key === '__proto__') {
    setPath(element, key.split('.'), value);
  } else if (!(key in element && Reflect.set(element, key, value))) {
    // Most of SVG's properties, and some of HTML's, can only be set as attributes.
    if (value === false && !/^(aria|data)-/.test(key)) return;
    element.setAttribute(key === 'className' ? 'class' : key, String(value));
  }
}

function wrapHandler(handler: EventListener): EventListener {
  return function (this: unknown, event) {
    callHandler(() => handler.call(this, event));
  };
}

function setPath(element: Element, path: string[], value: unknown): void {
  const name = path.at(-1) ?? '';
  const holder = path
    .slice(0, -1)
    .reduce<unknown>((object, key) => (isObject(object) ? object[key] : undefined), element);
  if (!isObject(holder) || path.some((key) => /^(__proto__|prototype|constructor)$/.test(key))) {
    const message = `The path "${path.join('.')}" leads to no property of <${element.localName}>.`;
    throw usageError(message);
  }

  if (holder instanceof CSSStyleDeclaration && name.includes('-')) holder.setProperty(name, String(value));
  else holder[name] = value;
}
