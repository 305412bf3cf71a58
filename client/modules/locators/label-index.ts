// A browser searches the whole document each time a control is asked for its `labels`. The selector engine asks
// every control, so its time would grow with the square of the page: two seconds for 3,000 fields.

/** The elements that a `<label>` can be for. A custom one has no `labels` to ask, even if it has some. */
const LABELABLE = /^(button|input|meter|output|progress|select|textarea)$|-/;

type LabelIndex = Map<Element | null, HTMLLabelElement[]>;

/** The index of each document or shadow root, while {@link withLabelIndex} runs. */
let indexes: Map<Node, LabelIndex> | undefined;

/** Runs `work`, which must be synchronous and must not change the page, with one search for labels in all. */
export function withLabelIndex<T>(work: () => T): T {
  indexes = new Map();
  try {
    return work();
  } finally {
    indexes = undefined;
  }
}

/** The `<label>` elements of a control. */
export function labelsOf(element: Element): HTMLLabelElement[] {
  if (!LABELABLE.test(element.localName)) return [];
  const root = element.getRootNode();
  const index = indexes?.get(root) ?? indexLabels(root as ParentNode);
  indexes?.set(root, index);
  return index.get(element) ?? [];
}

function indexLabels(root: ParentNode): LabelIndex {
  const index: LabelIndex = new Map();
  for (const label of root.querySelectorAll('label')) {
    const { control } = label;
    index.set(control, [...(index.get(control) ?? []), label]);
  }
  return index;
}
