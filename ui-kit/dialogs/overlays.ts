// Tracks the dialogs, forms and notices that are open in a page, across all the processes that drive it.

import { findHolders } from '../../client/modules/overlay/holders.js';
import { hideFocusChange } from '../../client/modules/overlay/input.js';
import type { Layer } from '../../client/modules/overlay/layer.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { pageBody } from '../elements/find.js';
import { focusedElement } from '../util/dom.js';
import type { Tray } from './tray.js';

/** An open form, in a dialog or in the page. The kit of any process can operate it. */
export interface OpenForm {
  readonly data: () => Promise<Record<string, unknown>>;
  readonly submit: () => Promise<boolean>;
  readonly dismiss: () => void;
}

/** An open dialog. */
export interface OpenDialog extends OpenForm {
  readonly element: HTMLDialogElement;
  readonly layer: Layer;
  /** Shows it again in one of these places, with the focus where it was. */
  readonly reopen: (places: Element[]) => void;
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
  tray?: Tray | undefined;
}

/** Returns the page's overlays. The kits of all its sessions share them, since a notice may outlast its session. */
export function getOverlays({ lasting }: ModuleContext): Overlays {
  if (!lasting.has('overlays')) lasting.set('overlays', { dialogs: [], forms: new Set() });
  return lasting.get('overlays') as Overlays;
}

/** The top dialog or, if no dialog is open, the most recently used form. */
export function currentForm({ dialogs, forms }: Overlays): OpenForm | undefined {
  return dialogs.at(-1) ?? [...forms].at(-1);
}

/** Where a dialog or the tray may go, with the best place first. */
export function placesInPage(): Element[] {
  // Some pages hide their body until they are ready.
  return [...findHolders(), pageBody(), document.documentElement];
}

/** Puts the dialogs and the notices above whatever the page has opened since they were shown. */
export function raiseAll(overlays: Overlays): void {
  const { dialogs } = overlays;
  hideFocusChange(() => {
    // With ours closed, the focus shows which of the page's dialogs is on top.
    for (const { layer } of [...dialogs].reverse()) layer.hide();
    const places = placesInPage();
    if (dialogs[0]) dialogs[0].opener = focusedElement();
    for (const dialog of dialogs) dialog.reopen(places);
  });
  raiseTray(overlays);
}

/** Keeps the notices on top. They move into the top dialog, since everything outside a modal dialog is inert. */
export function raiseTray({ tray, dialogs }: Overlays): void {
  const top = dialogs.at(-1);
  tray?.show(top ? [top.element] : placesInPage());
}
