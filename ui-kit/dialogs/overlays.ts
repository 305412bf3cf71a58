// What is on show in a page, whichever process put it there.

import type { ModuleContext } from '../../shared/page-module.js';
import { pageBody } from '../elements/find.js';
import { pageSingleton } from '../util/lifetime.js';

/** An open dialog or form, as any kit of the page may work it. */
export interface OpenForm {
  readonly data: () => Promise<Record<string, unknown>>;
  readonly submit: () => Promise<boolean>;
  readonly dismiss: () => void;
}

/** An open dialog. */
export interface OpenDialog extends OpenForm {
  readonly element: HTMLDialogElement;
  /** What gets the focus when it closes. */
  opener: HTMLElement | null;
}

/** The dialogs, forms and notices of a page. */
export interface Overlays {
  /** From the bottom to the top. */
  readonly dialogs: OpenDialog[];
  /** The forms in the page. The one that was used last is last. */
  readonly forms: Set<OpenForm>;
  /** Where the notices are, while there are any. */
  tray?: { shell: HTMLElement; list: HTMLElement } | undefined;
}

/** The stage of the host's page. */
export function getOverlays(context: ModuleContext): Overlays {
  return pageSingleton<Overlays>(context, 'stage', () => ({ dialogs: [], forms: new Set() }));
}

/** The top dialog, or with none the form that was used last. */
export function currentForm({ dialogs, forms }: Overlays): OpenForm | undefined {
  return dialogs.at(-1) ?? [...forms].at(-1);
}

/** Puts the notices on top. They go inside the top dialog, since all outside it is inert. */
export function raiseTray({ tray, dialogs }: Overlays): void {
  if (!tray) return;
  const parent = dialogs.at(-1)?.element ?? pageBody();
  if (tray.shell.parentNode === parent) return;
  parent.append(tray.shell);
  if (tray.shell.isConnected) (tray.list as Partial<HTMLElement>).showPopover?.();
}
