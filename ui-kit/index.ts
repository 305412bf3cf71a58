// The entry point of the kit's bundle, which runs in the page.

import type { ModuleContext } from '../shared/page-module.js';
import { dialogHelpers, type DialogHelpers } from './dialogs/dialogs.js';
import { fileHelpers, type FileHelpers } from './dialogs/files.js';
import { noticeHelpers, type NoticeHelpers } from './dialogs/notices.js';
import { automationHelpers, type AutomationHelpers } from './elements/automation.js';
import { elementHelpers, type ElementHelpers } from './elements/elements.js';
import { pageHelpers, type PageHelpers } from './page/page.js';
import { youTubeHelpers, type YouTubeHelpers } from './youtube/player.js';

/** Every helper, as browser code calls it. */
export interface Kit
  extends
    ElementHelpers,
    AutomationHelpers,
    PageHelpers,
    DialogHelpers,
    NoticeHelpers,
    FileHelpers,
    YouTubeHelpers {}

/** Makes the helpers. A page calls this once for each process that uses the kit there. */
export default function createKit(context: ModuleContext): Kit {
  return {
    ...elementHelpers(context),
    ...automationHelpers(context),
    ...pageHelpers(context),
    ...dialogHelpers(context),
    ...noticeHelpers(context),
    ...fileHelpers(context),
    ...youTubeHelpers(context),
  };
}
