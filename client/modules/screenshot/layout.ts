// Corrects the small errors in the layout of snapdom's copy that would move all that follows them.

/** The original of each node of the copy. */
export type Originals = Map<Partial<HTMLElement>, Node>;

type Side = 'top' | 'bottom';

/**
 * snapdom replaces each element outside the picture with an empty box, whose height it rounds. Far down a page the
 * roundings add up. It does not say which element a box stands for, so they are matched in order.
 */
export function restoreSpacers(copy: Element, originals: Originals, parent?: Element): void {
  // A copy that has no original is a wrapper, as around the content of a scrolled box.
  const original = (originals.get(copy) as Element | undefined) ?? parent;
  let next = original?.firstElementChild;
  for (const child of Array.from(copy.children) as HTMLElement[]) {
    const known = originals.get(child) as Element | undefined;
    if (known?.parentNode === original) next = known?.nextElementSibling;
    const { style } = child as Partial<HTMLElement>;
    if (known || style?.visibility !== 'hidden' || !style.maxHeight) {
      restoreSpacers(child, originals, original);
      continue;
    }

    for (const name of ['marginTop', 'marginBottom'] as const)
      if (style[name]) style[name] = exactly(parseFloat(style[name]));

    const rounded = parseFloat(style.maxHeight);
    const isMatch = (element: Element): boolean =>
      element.localName === child.localName && Math.abs(element.getBoundingClientRect().height - rounded) < 1;
    while (next && !isMatch(next)) next = next.nextElementSibling;
    if (!next) continue;
    style.height = style.minHeight = style.maxHeight = exactly(next.getBoundingClientRect().height);
    next = next.nextElementSibling;
  }
}

/**
 * Gives the copy of a block the margins that it has in the page. snapdom drops the top margin of a `<pre>`, those
 * that would collapse through its root, and those of the children of a box that it has emptied or given a height.
 */
export function restoreMargins(copy: CSSStyleDeclaration, original: Element): void {
  if (!isBlockInFlow(original) || copy.position === 'absolute') return;
  for (const side of ['top', 'bottom'] as const) {
    const name = `margin-${side}`;
    const margin = collapsedMargin(original, side);
    const present = parseFloat(
      copy.getPropertyValue(name) || getComputedStyle(original).getPropertyValue(name),
    );
    if (margin <= present) continue;
    copy.removeProperty(side === 'top' ? 'margin-block-start' : 'margin-block-end');
    copy.setProperty(name, `${margin}px`);
  }
}

/**
 * snapdom gives the copy of a fixed box its size, and positions it in the page instead of the window. A limit such as
 * a dialog's `max-height: 100%` would then refer to the page, which may be shorter or much longer.
 */
export function keepFixedSize(copy: CSSStyleDeclaration, original: Element): void {
  if (copy.position !== 'absolute' || getComputedStyle(original).position !== 'fixed') return;
  for (const side of ['width', 'height']) {
    copy.setProperty(`min-${side}`, '0', 'important');
    copy.setProperty(`max-${side}`, 'none', 'important');
  }
}

/** A style keeps six digits of a length, and layout rounds that down to 1/64 px. The extra keeps it from losing one. */
function exactly(length: number): string {
  return `${length + 0.005}px`;
}

function collapsedMargin(element: Element, side: Side): number {
  const own = parseFloat(getComputedStyle(element).getPropertyValue(`margin-${side}`));
  const children = Array.from((element.shadowRoot ?? element).children);
  const child = (side === 'top' ? children : children.reverse()).find(isBlockInFlow);
  // A child's margin has collapsed through its parent if their edges are in the same place.
  const offset = child && child.getBoundingClientRect()[side] - element.getBoundingClientRect()[side];
  const inner = child && Math.abs(offset ?? 0) < 0.01 ? collapsedMargin(child, side) : 0;
  return own >= 0 ? Math.max(own, inner) : own;
}

function isBlockInFlow(element: Element): boolean {
  const { display, position, float } = getComputedStyle(element);
  return (
    /^(block|list-item|flow-root|flex|grid|table)$/.test(display) &&
    !/absolute|fixed/.test(position) &&
    float === 'none'
  );
}
