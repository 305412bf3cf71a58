// Each program in this folder draws a long page, and defines `show(part)`, which opens a dialog, a drawer or a menu.

import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';

export const PRODUCTS = Array.from({ length: 16 }, (_, index) => `Product ${index}`);

export function showWithReact(Page, parts) {
  const root = createRoot(document.querySelector('main'));
  window.show = (part) => flushSync(() => root.render(<Page>{parts[part]}</Page>));
  window.show();
}
