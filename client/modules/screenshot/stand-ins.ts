// What snapdom calls in place of the browser's functions. See scripts/snapdom.ts.

import { leaveUnrecorded } from './own-requests.js';

/** `cloneNode`, without inline handlers. The copy of an `<img onload>` would run the page's code again. */
export function copyNode(node: Node, isDeep: boolean): Node {
  const copy = node.cloneNode(isDeep);
  if (!(copy instanceof Element)) return copy;
  for (const element of [copy, ...copy.querySelectorAll('*')])
    for (const name of element.getAttributeNames()) if (name.startsWith('on')) element.removeAttribute(name);
  return copy;
}

/** `new Image()`, which is a name that pages use for classes of their own. */
export function createImage(): HTMLImageElement {
  return document.createElement('img');
}

/** `fetch`, for the images and fonts that go into the picture. */
export function unrecordedFetch(url: string, init?: RequestInit): Promise<Response> {
  leaveUnrecorded(new URL(url, document.baseURI).href.replace(/#.*/, ''));
  return fetch(url, init);
}
