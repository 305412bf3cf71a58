// A browser searches the whole document each time a control is asked for its `labels`. The selector engine asks
// every control, so its time would grow with the square of the page: two seconds for 3,000 fields.

const LABELABLE = [HTMLInputElement, HTMLButtonElement, HTMLSelectElement, HTMLTextAreaElement];

type LabelIndex = Map<Element | null, HTMLLabelElement[]>;

/**
 * Runs `work` while `labels` is answered from an index. `work` must be synchronous and must send no event, so that
 * the browser's own getter is back before any code of the page runs.
 */
export function withLabelIndex<T>(work: () => T): T {
  const indexes = new Map<Node, LabelIndex>();
  function labels(this: Element): HTMLLabelElement[] {
    const root = this.getRootNode();
    const index = indexes.get(root) ?? indexLabels(root as ParentNode);
    indexes.set(root, index);
    return index.get(this) ?? [];
  }

  const originals = LABELABLE.map(({ prototype }) => {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, 'labels');
    // Where the page has frozen the prototype, the search is only slower.
    if (descriptor?.configurable) Object.defineProperty(prototype, 'labels', { get: labels });
    return { prototype, descriptor };
  });
  try {
    return work();
  } finally {
    for (const { prototype, descriptor } of originals) {
      if (descriptor?.configurable) Object.defineProperty(prototype, 'labels', descriptor);
    }
  }
}

function indexLabels(root: ParentNode): LabelIndex {
  const index: LabelIndex = new Map();
  for (const label of root.querySelectorAll('label')) {
    const { control } = label;
    index.set(control, [...(index.get(control) ?? []), label]);
  }
  return index;
}
