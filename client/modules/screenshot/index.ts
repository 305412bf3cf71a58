// The page module behind `tab.screenshot()` and `locator.screenshot()`.

import type { ScreenshotApi } from '../../../shared/pictures.js';
import { areaOf, viewport, wholePage } from './area.js';
import { capture } from './capture.js';

export default function createScreenshot(): ScreenshotApi {
  return {
    capturePage: (_query, fullPage) => capture(fullPage ? wholePage : viewport),

    captureElement: async (query, locators, report) => {
      await locators.waitFor(query, 'visible', report);
      // The element's part of the page is drawn, so the picture has what is behind it and what covers it.
      return capture(() => areaOf(locators.element(query) as Element));
    },
  };
}
