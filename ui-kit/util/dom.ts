// DOM utilities. They never parse markup, so text stays text and they work under Trusted Types.

type Attributes = Record<string, string | boolean | undefined>;

let lastId = 0;

/** Makes an element. Attributes and children that are `false` or `undefined` are left out. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string | false | undefined)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, value === true ? '' : value);
  }
  for (const child of children)
    if (child) element.appendChild(typeof child === 'string' ? new Text(child) : child);
  return element;
}

/** An id that is unique within a shadow root of this kit. */
export function newId(): string {
  return `id${++lastId}`;
}

/** The element that has the focus, also inside shadow roots. */
export function focusedElement(): HTMLElement | null {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element as HTMLElement | null;
}

/** Focuses the first editable input or button in `root`. Returns whether there was one. */
export function focusFirst(root: Element, options?: FocusOptions): boolean {
  const first = root.querySelector<HTMLElement>(
    ':is(input:not([type=hidden]), select, textarea, button):enabled:not([readonly])',
  );
  // In a group of radio buttons, the checked one takes the focus.
  const choices = first?.matches('[type=radio]') ? first.closest('.choices') : null;
  (choices?.querySelector<HTMLElement>(':checked') ?? first)?.focus(options);
  return Boolean(first);
}

/** Makes a constructed style sheet, which a Content Security Policy does not block as it would a `<style>`. */
export function createStyleSheet(css: string): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  return sheet;
}

/** Applies CSS to the page, and returns a function that removes it. */
export function adoptStyle(css: string): () => void {
  const sheet = createStyleSheet(css);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  return () => {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((each) => each !== sheet);
  };
}
