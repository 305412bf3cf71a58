// Finds the characters, words and paragraphs of a text.

/** A place between two characters or nodes. */
export type Position = [node: Node, offset: number];

export type TextUnit = 'word' | 'paragraph';

/** For a browser without `Intl.Segmenter`. */
const PATTERNS = { word: /[\p{L}\p{M}\p{N}_']+| +|./gsu, grapheme: /.\p{M}*/gsu };

/** Splits a text into characters as a person sees them, or into words and what is between them. */
export function segmentsOf(text: string, granularity: keyof typeof PATTERNS): string[] {
  if (!(Intl as Partial<typeof Intl>).Segmenter) return text.match(PATTERNS[granularity]) ?? [];
  return Array.from(new Intl.Segmenter(undefined, { granularity }).segment(text), ({ segment }) => segment);
}

/** The word or paragraph at `offset`. At the end of a paragraph, that is its last word. */
export function offsetsAround(text: string, offset: number, unit: TextUnit): [start: number, end: number] {
  const lineStart = text.slice(0, offset).lastIndexOf('\n') + 1;
  const line = /.*/.exec(text.slice(lineStart))?.[0] ?? '';
  let start = lineStart;
  let end = lineStart;
  for (const segment of unit === 'word' ? segmentsOf(line, 'word') : [line]) {
    [start, end] = [end, end + segment.length];
    if (end > offset) break;
  }
  return [start, end];
}

/** The same in the page, where a word may span several nodes. */
export function positionsAround(position: Position, unit: TextUnit): [...Position, ...Position] {
  const [node, offset] = position;
  const nodes = paragraphOf(node);
  if (!nodes.length) return [...position, ...position];
  const texts = nodes.map(shownText);
  const before = texts.slice(0, nodes.indexOf(node as Text)).join('');
  const [start, end] = offsetsAround(texts.join(''), before.length + offset, unit);
  return [...positionIn(nodes, start, true), ...positionIn(nodes, end, false)];
}

/** The text nodes on either side of `node`, as far as the next block or line break. */
function paragraphOf(node: Node): Text[] {
  if (node.nodeType !== Node.TEXT_NODE) return [];
  const isInline = (element: Element): boolean =>
    /^(inline|contents|ruby)$/.test(getComputedStyle(element).display);
  let block = node.parentNode as Node;
  while (block.nodeType === Node.ELEMENT_NODE && isInline(block as Element) && block.parentNode)
    block = block.parentNode;

  const flatten = (each: Node): (Text | 'break')[] => {
    if (each.nodeType === Node.TEXT_NODE) return [each as Text];
    if (each.nodeType !== Node.ELEMENT_NODE || getComputedStyle(each as Element).display === 'none')
      return [];
    const continues = isInline(each as Element) && (each as Element).localName !== 'br';
    return continues ? Array.from(each.childNodes).flatMap(flatten) : ['break'];
  };
  const items = Array.from(block.childNodes).flatMap(flatten);
  const index = items.indexOf(node as Text);
  const end = items.indexOf('break', index);
  return items.slice(items.lastIndexOf('break', index) + 1, end < 0 ? undefined : end) as Text[];
}

/** In most text, a line break in the markup shows as a space. */
function shownText({ data, parentElement }: Text): string {
  const keepsBreaks = parentElement && /pre|break/.test(getComputedStyle(parentElement).whiteSpace);
  return keepsBreaks ? data : data.replace(/\n/g, ' ');
}

/** Between two nodes, a start belongs to the second and an end to the first. */
function positionIn(nodes: Text[], offset: number, isStart: boolean): Position {
  let rest = offset;
  for (const node of nodes.slice(0, -1)) {
    if (rest < node.length || (rest === node.length && !isStart)) return [node, rest];
    rest -= node.length;
  }
  return [nodes.at(-1) as Text, rest];
}
