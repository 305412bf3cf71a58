import type { ModuleContext } from '../../../shared/page-module.js';
import type { DateEntry } from './date-entry.js';
import type { ListCursor } from './options.js';
import type { TypedAhead } from './type-ahead.js';
import type { UnreportedEdit } from './unreported-edit.js';

/** What simulated input remembers from one action to the next. */
export interface InputState {
  /** The element that the pointer is over, and all that enclose it. */
  hovered: Element[];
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

/** The page has one pointer and one keyboard, whichever module or process uses them. */
export function inputStateOf({ shared }: ModuleContext): InputState {
  if (!shared.has('input')) {
    shared.set('input', { hovered: [], layers: [], announcedFocus: new WeakMap() } satisfies InputState);
  }
  return shared.get('input') as InputState;
}
