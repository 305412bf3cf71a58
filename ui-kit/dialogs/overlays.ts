// Tracks the dialogs, forms and notices that are open in a page, across all the processes that drive it.

import type { ModuleContext } from '../../shared/page-module.js';
import { pageBody } from '../elements/find.js';
import { pageSingleton } from '../util/lifetime.js';

/** An open form, in a dialog or in the page. The kit of any process can operate it. */
export interface OpenForm {
  readonly data: () => Promise<Record<string, unknown>>;
  readonly submit: () => Promise<boolean>;
  readonly dismiss: () => void;
}

/** An open dialog. */
export interface OpenDialog extends OpenForm {
  readonly element: HTMLDialogElement;
  /** The element that gets the focus back when the dialog closes. */
  opener: HTMLElement | null;
}

/** The dialogs, forms and notices of a page. */
export interface Overlays {
  /** The stack of open dialogs. The top one is last. */
  readonly dialogs: OpenDialog[];
  /** The forms that are not in a dialog. The most recently used one is last. */
  readonly forms: Set<OpenForm>;
  /** The container of the notices, while there are any. */
  tray?: { shell: HTMLElement; list: HTMLElement } | undefined;
}

/** Returns the page's overlays, which all its kits share. */
export function getOverlays(context: ModuleContext): Overlays {
  return pageSingleton<Overlays>(context, 'stage', () => ({ dialogs: [], forms: new Set() }));
}

/** The top dialog or, if no dialog is open, the most recently used form. */
export function currentForm({ dialogs, forms }: Overlays): OpenForm | undefined {
  return dialogs.at(-1) ?? [...forms].at(-1);
}

/** Keeps the notices on top. They move into the top dialog, since everything outside a modal dialog is inert. */
export function raiseTray({ tray, dialogs }: Overlays): void {
  if (!tray) return;
  const parent = dialogs.at(-1)?.element ?? pageBody();
  if (tray.shell.parentNode === parent) return;
  parent.append(tray.shell);
  if (tray.shell.isConnected) (tray.list as Partial<HTMLElement>).showPopover?.();
}
