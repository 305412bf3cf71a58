// What the scenes are made of.

export interface Scene {
  body: string;
  /** Runs in the page before the picture is taken. */
  prepare?: string;
  viewport?: { width: number; height: number; deviceScaleFactor?: number };
  fullPage?: boolean;
  /** Native controls are drawn in another shade, most of all in Firefox. */
  hasControls?: boolean;
  /** WebKit does not draw it, and the screenshot warns of that. */
  hasBackdropFilter?: boolean;
  /** The selector of the one element to take. */
  element?: string;
}

export const rows = (count: number) =>
  Array.from(
    { length: count },
    (_, index) =>
      `<p id="row${index}" style="height: 50px; margin: 20px 0; background: hsl(${index * 47} 70% 60%)">Row ${index}</p>`,
  ).join('');

export const LONG = `<header style="position: sticky; top: 0; height: 40px; background: #223; color: #fff">Shop</header>
  ${rows(30)}<div style="position: fixed; right: 20px; bottom: 20px; width: 60px; height: 60px; background: #000"></div>`;

export const DIALOG = `<dialog style="padding: 0; border: 0; outline: 0"><div style="width: 200px; height: 200px; background: #c22"></div></dialog>
  <style>::backdrop { background: #0008 }</style>`;

/** The style of a coloured box. */
export const box = (color: string, width: number, height = width) =>
  `width: ${width}px; height: ${height}px; background: ${color};`;
export const fixed = (color: string, left: number, top: number, more = '') =>
  `<div style="position: fixed; left: ${left}px; top: ${top}px; ${box(color, 150)} ${more}"></div>`;
export const scroller = (style: string, content: string) =>
  `<div class="scrolls" style="overflow: auto; scrollbar-width: none; ${box('#ddd', 220, 170)} ${style}">${content}</div>`;
export const scrollAll = (x: number, y: number) =>
  `document.querySelectorAll('.scrolls').forEach((each) => each.scrollTo(${x}, ${y}))`;
export const tiles = (count: number, style = '') =>
  Array.from(
    { length: count },
    (_, index) => `<div style="flex: none; ${box(`hsl(${index * 67} 70% 50%)`, 70)} ${style}"></div>`,
  ).join('');
export const lines = (count: number) =>
  Array.from({ length: count }, (_, index) => `${index} ${'█'.repeat(1 + ((index * 7) % 11))}`);
export const TWO_COLUMNS = '<style>body { display: grid; grid-template-columns: 1fr 1fr; gap: 10px }</style>';

export const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="80" height="60"><rect width="80" height="60" fill="#e60"/></svg>';
