import type { ModuleContext } from '../../../shared/page-module.js';
import type { DateEntry } from './date-entry.js';
import type { ListCursor } from './options.js';
import type { Hovered } from './pointer.js';
import type { TypedAhead } from './type-ahead.js';
import type { UnreportedEdit } from './unreported-edit.js';

/** What simulated input remembers from one action to the next. */
export interface InputState {
  /** What the mouse is over. */
  readonly hovered: Hovered;
  /** The `pointerId` of the next finger. Each touch has a new one. */
  nextFingerId: number;
  /** For each document, the element that has the focus as far as events have told the page. */
  readonly announcedFocus: WeakMap<Document, Element | null>;
  /** What was last pressed or focused. Keys start from there while no element has the focus. */
  startingPoint?: Element | undefined;
  /** The popovers and dialogs that were open at the last look. Those that were found at one time share a list. */
  layers: Element[][];
  edit?: UnreportedEdit | undefined;
  date?: DateEntry | undefined;
  list?: ListCursor;
  typedAhead?: TypedAhead;
}

/** The page has one mouse, one touchscreen and one keyboard, whichever module or process uses them. */
export function inputStateOf({ shared }: ModuleContext): InputState {
  if (!shared.has('input')) {
    const hovered = { pointer: [], mouse: [] };
    shared.set('input', {
      hovered,
      nextFingerId: 2,
      layers: [],
      announcedFocus: new WeakMap(),
    } satisfies InputState);
  }
  return shared.get('input') as InputState;
}
