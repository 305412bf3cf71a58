// snapdom draws an element as a picture by itself. These corrections make its copy of `<html>` look like the page.

import type { SnapdomPlugin } from '@zumer/snapdom';
import { spreadBackground } from './background.js';
import { originalsOf } from './copies.js';
import { restoreLayout, restoreSpacers } from './layout.js';
import { restoreScrolling } from './scrolling.js';
import { liftTopLayer } from './top-layer.js';
import { enclose, type ShownPage } from './window.js';
import { xmlText } from './xml.js';

export function pagePlugin(shown: ShownPage): SnapdomPlugin {
  let page: HTMLElement;
  return {
    name: 'page',

    afterClone(context) {
      const shell = context.clone as HTMLElement;
      const originals = originalsOf(context);
      restoreSpacers(shell, originals);
      const enclosed = enclose(shell, shown);
      ({ page } = enclosed);
      originals.delete(shell);
      originals.set(enclosed.html, shown.root);

      for (const [copy, original] of originals) {
        if (original.localName === 'style') weaken(copy);
        else if ('style' in copy) restoreLayout(copy.style, original);
      }
      restoreScrolling(originals);
      liftTopLayer(page, originals);
    },

    // By now the copy has the bytes of its images.
    beforeRender(context) {
      spreadBackground(page, originalsOf(context), shown);
      context.classCSS = xmlText(context.classCSS ?? '');
      context.fontsCSS = xmlText(context.fontsCSS ?? '');
    },
  };
}

/**
 * A style sheet of the page must not override the computed styles of the copy, since its selectors, variables and
 * units may mean something else there. In a layer it only adds what those lack, such as the parts of controls.
 */
function weaken(sheet: HTMLElement): void {
  sheet.textContent = `@layer { ${sheet.textContent.replace(/!\s*important/gi, '')} }`;
}
