// Names elements in errors. It never shows a control's value, which may be a password.

import { isInput } from '../input/dom.js';

const MAX_LENGTH = 60;

/** Such as `<div#veil>`, `<li.row.odd>` or `<input type=date>`. */
export function describe(element: Element): string {
  // By attribute, since a form's `id` property is its control of that name.
  const id = element.getAttribute('id');
  const classes = Array.from(element.classList, (name) => `.${name}`).slice(0, 2);
  const type = isInput(element) ? ` type=${element.type}` : '';
  return `<${shorten(element.localName + (id ? `#${id}` : classes.join('')))}${type}>`;
}

/** Such as `<button#pay> "Pay now"`. Without a `name`, it takes the element's text. */
export function describeWithText(element: Element, name = ''): string {
  const content = element.localName === 'textarea' ? '' : element.textContent.replace(/\s+/g, ' ').trim();
  const text = name || content || (element.getAttribute('aria-label') ?? element.getAttribute('name'));
  return text ? `${describe(element)} ${JSON.stringify(shorten(text))}` : describe(element);
}

function shorten(text: string): string {
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
}
