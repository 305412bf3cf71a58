// chobitsu's entry is a bundle that hides its insides, so it is built from its separate files, which its package does
// not export. That is why its version is pinned. scripts/chobitsu.ts has the changes that the build makes to them.

import entry from 'chobitsu-files/index.js';
import { noteShadowRoot } from 'chobitsu-files/domains/DOM.js';
import { addEvent, rmEvent } from 'chobitsu-files/domains/DOMDebugger.js';
import observer from 'chobitsu-files/lib/mutationObserver.js';
import type { StopReporting } from '../../../shared/page-module.js';
import { stopAll, wrap } from '../wrappers/hooks.js';

export * as nodes from 'chobitsu-files/lib/nodeManager.js';

/** The protocol's dispatcher. */
export const chobitsu = entry.default;
/** Reports changes to the DOM, from `DOM.enable` on. */
export const mutationObserver = observer.default;

/** Tells chobitsu of new listeners and shadow roots, for the Elements panel. */
export function watchElements(): StopReporting {
  return stopAll([
    wrap(EventTarget.prototype, 'addEventListener', { after: ({ self, args }) => addEvent(self, ...args) }),
    wrap(EventTarget.prototype, 'removeEventListener', { after: ({ self, args }) => rmEvent(self, ...args) }),
    wrap(Element.prototype, 'attachShadow', {
      after: ({ self, result }) => noteShadowRoot.call(self, result),
    }),
  ]);
}
