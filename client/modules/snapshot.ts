// The page module behind `tab.snapshot()`.

import { generateAriaTree, renderAriaTree } from 'ivya/aria';
import type { SnapshotApi } from '../../shared/pictures.js';
import { allElements, isPassword } from './elements.js';
import { withLabelIndex } from './locators/label-index.js';

/** Stands for a password of any length. */
const MASK = '••••••••';

export default function createSnapshot(): SnapshotApi {
  return {
    snapshot: (_query, maxLength) => {
      const tree = withMaskedPasswords(() =>
        withLabelIndex(() => generateAriaTree(document.documentElement)),
      );
      // The root has the role `document`, which would only indent every line.
      const [root] = tree.children;
      const children = typeof root === 'object' && root.role === 'document' ? root.children : tree.children;
      const text = renderAriaTree({ ...tree, children });
      return { text: text.slice(0, maxLength), fullLength: text.length };
    },
  };
}

/**
 * Runs `work`, which must be synchronous, while each password field gives a mask as its `value`. Masking the finished
 * tree would not do, because a field's value is also part of the name of whatever it labels.
 */
function withMaskedPasswords<T>(work: () => T): T {
  // React keeps a `value` property of its own on each field.
  const fields = allElements()
    .filter(isPassword)
    .map((field) => ({ field, own: Object.getOwnPropertyDescriptor(field, 'value') }));
  try {
    for (const { field } of fields)
      Object.defineProperty(field, 'value', { value: field.value && MASK, configurable: true });
    return work();
  } finally {
    for (const { field, own } of fields) {
      if (own) Object.defineProperty(field, 'value', own);
      else Reflect.deleteProperty(field, 'value');
    }
  }
}
