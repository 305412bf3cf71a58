// DOM utilities. They never parse markup, so text stays text and they work under Trusted Types.

type Attributes = Record<string, string | boolean | undefined>;

let lastId = 0;

/** Makes an element. Attributes and children that are `false` or `undefined` are left out. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string | false | undefined)[]
): HTMLElementTagNameMap[Tag] {
  const element = createHtmlElement(tag) as HTMLElementTagNameMap[Tag];
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, value === true ? '' : value);
  }
  for (const child of children)
    if (child) element.appendChild(typeof child === 'string' ? new Text(child) : child);
  return element;
}

/** Like `document.createElement`, which in an SVG or XML document would not make an HTML element. */
export function createHtmlElement(tag: string): HTMLElement {
  return document.createElementNS('http://www.w3.org/1999/xhtml', tag);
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

/** Returns a function that focuses `element` with its caret where it is now, and says whether that worked. */
export function saveFocus(element: HTMLElement): () => boolean {
  const field = element as HTMLInputElement;
  const { selectionStart, selectionEnd, selectionDirection } = field;
  return () => {
    element.focus();
    // WebKit moves the caret to the start when a dialog opens.
    if (typeof selectionStart === 'number')
      field.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined);
    return focusedElement() === element;
  };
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
export function createStyleSheet(css: string, view: typeof window = window): CSSStyleSheet {
  // A sheet can be used only in the window that made it.
  const sheet = view === window ? new CSSStyleSheet() : new view.CSSStyleSheet();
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
