// The page module behind `tab.snapshot()`.

import { generateAriaTree, renderAriaTree } from 'ivya/aria';
import { getElementAccessibleName } from 'ivya/utils';
import { FRAME_SEPARATOR, type SnapshotApi } from '../../shared/pictures.js';
import { allElements, isPassword } from './elements.js';
import { queryDeep } from './input/dom.js';
import { documentIn, documentsOf, framesAround } from './input/frames.js';
import { withLabelIndex } from './locators/label-index.js';

/** A node for a frame has its element. See scripts/ivya.ts. */
type AriaNode = ReturnType<typeof generateAriaTree> & { frame?: Element };

/** Stands for a password of any length. */
const MASK = '••••••••';
const MAX_URL_LENGTH = 200;

export default function createSnapshot(): SnapshotApi {
  return {
    snapshot: (_query, maxLength) => {
      const text = renderAriaTree(withMaskedPasswords(() => withLabelIndex(() => treeOf(document))));
      return { text: text.slice(0, maxLength), fullLength: text.length };
    },
  };
}

function treeOf(page: Document): AriaNode {
  const tree = generateAriaTree(page.documentElement);
  fillInFrames(tree);
  // The root has the role `document`, which would only indent every line.
  const [root] = tree.children;
  return typeof root === 'object' && root.role === 'document' ? { ...tree, children: root.children } : tree;
}

/** Gives each frame its name and its content, with the way into it. One that cannot be read gets its address. */
function fillInFrames(node: AriaNode): void {
  const { frame } = node;
  if (!frame) {
    for (const child of node.children) if (typeof child === 'object') fillInFrames(child);
    return;
  }

  const inner = documentIn(frame);
  const url = (frame as HTMLIFrameElement).src.slice(0, MAX_URL_LENGTH);
  // A document that has only begun to load has no root.
  const children = inner?.firstElementChild ? treeOf(inner).children : [];
  // A frame that is empty and has no address stays as Playwright has it.
  if (inner && !url && !children.length) return;
  node.name = getElementAccessibleName(frame, false);
  node.children = children;
  if (!inner)
    node.props = { ...(url && { url }), content: 'not readable, since it is of another origin or sandboxed' };
  else if (node.children.length)
    node.props = { frame: framesAround(inner).reverse().map(selectorOf).join(FRAME_SEPARATOR) };
  else if (inner.URL === 'about:blank' && url.startsWith('http'))
    node.props = { url, content: 'not loaded yet' };
}

/** A CSS selector that finds this frame and no other in its document, and that YAML does not put in quotes. */
function selectorOf(frame: Element): string {
  const { localName, ownerDocument } = frame;
  const frames = queryDeep(ownerDocument, localName);
  const unique = ['id', 'name', 'title'].find((name) => {
    const value = frame.getAttribute(name) ?? '';
    return (
      /^[\p{L}\d _.-]+$/u.test(value) &&
      frames.filter((each) => each.getAttribute(name) === value).length === 1
    );
  });
  if (!unique)
    return frames.length > 1 ? `:nth-match(${localName}, ${frames.indexOf(frame) + 1})` : localName;
  const value = frame.getAttribute(unique) ?? '';
  return (
    localName + (unique === 'id' && CSS.escape(value) === value ? `#${value}` : `[${unique}='${value}']`)
  );
}

/**
 * Runs `work`, which must be synchronous, while each password field gives a mask as its `value`. Masking the finished
 * tree would not do, because a field's value is also part of the name of whatever it labels.
 */
function withMaskedPasswords<T>(work: () => T): T {
  // React keeps a `value` property of its own on each field.
  const fields = documentsOf(document)
    .flatMap((each) => allElements(each))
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
