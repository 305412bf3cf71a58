// Questions about the page's elements that several page modules ask.

import { isInput } from './input/dom.js';

/** Every element in the order of the document, also those in open shadow roots. */
export function allElements(root: ParentNode = document): Element[] {
  return Array.from(root.querySelectorAll('*')).flatMap((element) =>
    element.shadowRoot ? [element, ...allElements(element.shadowRoot)] : element,
  );
}

/** Whether an element is a password field. One that the person has unmasked is known by its `autocomplete`. */
export function isPassword(element: Element): element is HTMLInputElement {
  return (
    isInput(element) &&
    (element.type === 'password' || /-password\b/i.test(element.getAttribute('autocomplete') ?? ''))
  );
}
