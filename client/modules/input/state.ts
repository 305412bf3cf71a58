import type { ModuleContext } from '../../../shared/page-module.js';
import type { TextField } from './dom.js';

/** What simulated input remembers from one action to the next. */
export interface InputState {
  /** The element that the pointer is over, and all that enclose it. */
  hovered: Element[];
  /** The field that has been typed in since its last `change` event, and its value before that. */
  edit?: { field: TextField; valueBefore: string } | undefined;
}

/** The page has one pointer and one keyboard, whichever module or process uses them. */
export function inputStateOf({ shared }: ModuleContext): InputState {
  if (!shared.has('input')) shared.set('input', { hovered: [] } satisfies InputState);
  return shared.get('input') as InputState;
}
