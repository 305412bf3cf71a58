import type { Steps } from '../input/events.js';
import type { Obstacle } from './waiting.js';

/** How an action is done to an element that is ready for it. Making a plan sends no event. */
export interface Plan {
  /** Whether the element must have stopped moving. */
  needsStillness?: boolean;
  /** Where a drag ends. It must have stopped moving as well. */
  target?: Element;
  /** Brings the pointer or the focus to the element, which is safe to repeat. The page may react with an obstacle. */
  approach?: () => Steps<Obstacle | undefined>;
  /** The events that must not be sent twice. */
  steps: () => Steps;
  /** Whether the steps will still pause for longer than the page's microtasks. Default: never. */
  hasPausesAhead?: () => boolean;
  /** What the action resolves to. */
  value?: unknown;
  /** Throws if the events did not have their effect. */
  verify?: () => void;
}

/** The steps of an action that needs no pause between its events. */
export function once(work: () => void): () => Steps {
  return function* () {
    work();
    yield;
  };
}
