// chobitsu's entry is a bundle that hides its insides, so it is built from its separate files, which its package does
// not export. That is why its version is pinned. scripts/chobitsu.ts has the changes that the build makes to them.

import { noteWrappers } from './patches.js';
import entry from 'chobitsu-files/index.js';
import observer from 'chobitsu-files/lib/mutationObserver.js';

export * as nodes from 'chobitsu-files/lib/nodeManager.js';
export * as objects from 'chobitsu-files/lib/objManager.js';

/** The protocol's dispatcher. */
export const chobitsu = entry.default;
/** Reports changes to the DOM, from `DOM.enable` on. */
export const mutationObserver = observer.default;

noteWrappers();
