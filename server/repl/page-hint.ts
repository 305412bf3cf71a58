// Newcomers type a page's code at the prompt, where it runs in Node.

const PAGE_GLOBALS = new Set(
  `window document location history navigator screen localStorage sessionStorage indexedDB caches self top
  innerWidth innerHeight outerWidth outerHeight devicePixelRatio visualViewport scrollX scrollY scrollTo scrollBy
  alert confirm prompt getComputedStyle getSelection matchMedia requestAnimationFrame addEventListener
  customElements Element HTMLElement Image XMLHttpRequest CSS $ $$`.split(/\s+/),
);

/** A line that points to `.page`, if this error is about a name that a page has and Node lacks. */
export function pageHint(error: unknown): string | undefined {
  const missing = error instanceof ReferenceError && /^(\S+) is not defined$/.exec(error.message)?.[1];
  if (!missing || !PAGE_GLOBALS.has(missing)) return undefined;
  return `This line ran in Node, and ${missing} is the page's. Type .page to work in the page, or put .js before a line.`;
}
