import type { createKit } from '../../ui-kit/index.js';
import type { BrowserFunction } from '../functions/types.js';
import { defineKit } from './define.js';

type Kit = ReturnType<typeof createKit>;

/** The kit's helpers as browser functions, and under `local` as browser code calls them. */
export type Ui = { readonly [K in keyof Kit]: BrowserFunction<Kit[K]> } & { readonly local: Kit };

/** The UI kit: `await ui.pageWidth()` from the server, `ui.local.pageWidth()` in browser code. */
export const ui = defineKit({ pageWidth: {} }) as Ui;
