// The rules for roles, names and states that Playwright has and ivya lacks. scripts/ivya.ts makes ivya call them.

export { labelsOf } from './label-index.js';

/** A part of a computed `content`: a string, an `attr()`, the slash before the alternative text, or anything else. */
const CONTENT_PART = /"((?:[^"\\]|\\.)*)"|attr\(([\w-]+)\)|\/|[^\s"/]+/g;
const CSS_ESCAPE = /\\(?:([\da-f]{1,6}) ?|(.))/gi;

const REQUIRABLE_ROLE =
  /^(checkbox|(combo|list|search|text)box|(column|row)header|gridcell|radiogroup|spinbutton|switch|tree(grid)?)$/;

/** The role of a `<th>`. Without a `scope`, it heads its row if there is data beside it. */
export function headerRole(cell: Element): 'columnheader' | 'rowheader' | null {
  const scope = cell.getAttribute('scope');
  if (scope === 'col' || scope === 'colgroup') return 'columnheader';
  if (scope === 'row' || scope === 'rowgroup') return 'rowheader';

  const neighbors = [cell.previousElementSibling, cell.nextElementSibling].flatMap((each) => each ?? []);
  if (!neighbors.length && cell.closest('table')?.rows.length === 1) return null;
  const hasData = (each: Element): boolean =>
    each.localName === 'td' && (each.childElementCount > 0 || each.textContent.trim() !== '');
  return neighbors.some(hasData) ? 'rowheader' : 'columnheader';
}

/** The text that CSS puts before or after an element, or without `pseudo` in place of its children. */
export function generatedText(element: Element, pseudo?: '::before' | '::after'): string | undefined {
  // Firefox draws a label as generated content, which would give it twice.
  if (pseudo === '::before' && element.matches('option[label], optgroup[label]')) return undefined;
  const style = getComputedStyle(element, pseudo);
  const { content } = style;
  if (/^(none|normal|)$/.test(content) || style.display === 'none' || style.visibility === 'hidden')
    return undefined;

  const parts = Array.from(content.matchAll(CONTENT_PART));
  const slash = parts.findIndex(([part]) => part === '/');
  if (slash < 0 && !pseudo) return undefined;
  const texts = parts
    .slice(slash + 1)
    .map(([, text, attribute]) => (attribute ? (element.getAttribute(attribute) ?? '') : unescapeCss(text)));
  // A page cannot read what a counter or a quote stands for.
  if (texts.includes(undefined)) return undefined;
  return pseudo && style.display !== 'inline' ? ` ${texts.join('')} ` : texts.join('');
}

function unescapeCss(text: string | undefined): string | undefined {
  return text?.replace(CSS_ESCAPE, (_, hex: string | undefined, character: string) =>
    hex ? String.fromCodePoint(parseInt(hex, 16)) : character,
  );
}

/** The `label` of an `<option>` or an `<optgroup>`, which is shown in place of its text. */
export function optionLabel(element: Element): string | undefined {
  return element.matches('option, optgroup') ? element.getAttribute('label')?.trim() : undefined;
}

/** Whether the parent of a text leaves it out, although the parent itself is shown. */
export function isLeftOut({ parentElement: parent, assignedSlot }: Text): boolean {
  if (!parent) return false;
  if (parent.shadowRoot) return !assignedSlot;
  return parent.matches('details:not([open])') || (parent.localName === 'option' && !!optionLabel(parent));
}

/** Whether the nearest `aria-disabled`, on the element or around it, is true. */
export function isAriaDisabled(element: Element): boolean {
  const holder = element.closest('[aria-disabled=true i], [aria-disabled=false i]');
  if (holder) return holder.matches('[aria-disabled=true i]');
  const root = element.getRootNode() as Partial<ShadowRoot>;
  return root.nodeType === Node.DOCUMENT_FRAGMENT_NODE && !!root.host && isAriaDisabled(root.host);
}

/** Whether a field with this role must be filled in. */
export function isRequired(element: Element, role: string): boolean {
  const selector = ':is(input, select, textarea)[required], [aria-required=true i]';
  return REQUIRABLE_ROLE.test(role) && element.matches(selector);
}

/** The element to ask whether this one is drawn. WebKit says that the options of a list box never are. */
export function drawnBy(element: Element): Element {
  const select = /^opt(ion|group)$/.test(element.localName) ? element.closest('select') : null;
  if (!select || !(select.multiple || select.size > 1)) return element;
  const isUndisplayed = (each: Element | null): boolean =>
    !!each && getComputedStyle(each).display === 'none';
  return isUndisplayed(element) || isUndisplayed(element.parentElement) ? element : select;
}
