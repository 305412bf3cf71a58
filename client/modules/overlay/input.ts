// Takes the input that is meant for our UI away from the page. To the page's focus traps, scroll locks and shortcuts
// it would look like input outside their own dialog.

import type { ModuleContext } from '../../../shared/page-module.js';
import { capture } from '../input/events.js';

const FOCUS_EVENTS = ['focus', 'blur', 'focusin', 'focusout'];
const INPUT_EVENTS =
  `keydown keypress keyup beforeinput input compositionstart compositionupdate compositionend
  pointerdown pointerup pointercancel pointermove pointerover pointerout pointerenter pointerleave
  mousedown mouseup mousemove mouseover mouseout mouseenter mouseleave click dblclick auxclick contextmenu
  touchstart touchmove touchend touchcancel wheel cut copy paste dragstart dragenter dragover dragleave drop`.split(
    /\s+/,
  );

/** The events that may follow when a key or a pointer has gone down. */
const REST_OF_PRESS = 'keydown keypress keyup mousedown mouseup touchend auxclick click'.split(' ');
/** A browser sends the mouse events of a tap up to 350 ms after it. */
const TAP_DELAY = 500;

/** Says which events a piece of our UI wants, and gets them. The browser still acts on them, unless they are cancelled. */
export interface InputClaim {
  readonly owns: (event: Event) => boolean;
  readonly handle: (event: Event) => void;
}

/** The claims of all page modules, and the press that they are following. */
interface Claims {
  /** The newest is last, and has the first say. */
  list: InputClaim[];
  /** A press that we took and that is not over, by its `keydown` or `pointerdown`. */
  press?: { event: Event; owner: InputClaim } | undefined;
  /** Ends {@link swallowRestOf}. */
  stopSwallowing?: () => void;
  /** Whether the last `pointerdown` was ours. */
  ownsPointer?: boolean;
}

/**
 * Gives events to `claim` in place of the page, until the returned function is called. It listens on the window, where an
 * event starts. The window cannot see into a closed shadow root, so UI that may be in one also passes its `host`.
 */
export function claimInput(context: ModuleContext, claim: InputClaim, host?: Element): () => void {
  const claims = (context.shared.get('inputClaims') as Claims | undefined) ?? { list: [] };
  context.shared.set('inputClaims', claims);
  const release = addClaim(claims, claim, host ? [window, host] : [window]);
  return () => {
    release();
    const { press } = claims;
    if (press?.owner !== claim) return;
    claims.press = undefined;
    if (press.event.isTrusted) swallowRestOf(claims, press.event);
  };
}

/** Runs `change`, and keeps the page from hearing that it moves the focus. */
export function hideFocusChange(change: () => void): void {
  const stop = capture(window, FOCUS_EVENTS, (event) => event.stopImmediatePropagation());
  try {
    change();
  } finally {
    stop();
  }
}

function addClaim(claims: Claims, claim: InputClaim, targets: EventTarget[]): () => void {
  claims.list.push(claim);
  // Whichever claim's listener runs first dispatches for all of them.
  const stops = targets.map((target) =>
    capture(target, [...INPUT_EVENTS, ...FOCUS_EVENTS], (event) => dispatch(claims, event)),
  );
  return () => {
    claims.list = claims.list.filter((each) => each !== claim);
    for (const stop of stops) stop();
  };
}

function dispatch(claims: Claims, event: Event): void {
  // A drag that began in the page stays with the page, or it would never end.
  if (continuesDrag(event) && !claims.ownsPointer) return;
  const isNewPress = startsPress(event);
  if (isNewPress) claims.stopSwallowing?.();

  const owner = claims.list.filter((claim) => claim.owns(event)).pop();
  // A key that we took may have sent the focus to the page.
  const isRestOfKey = !isNewPress && event.type.startsWith('key') && claims.press?.event.type === 'keydown';

  if (event.type === 'pointerdown') claims.ownsPointer = owner !== undefined;
  if (isNewPress) claims.press = owner && { event, owner };
  else if (event.type === endOf(claims.press?.event)) claims.press = undefined;

  if (owner ?? isRestOfKey) event.stopImmediatePropagation();
  owner?.handle(event);
}

/** Our UI often closes in the middle of a press. The rest of that, such as a held Escape, must not reach what is below. */
function swallowRestOf(claims: Claims, press: Event): void {
  const end = endOf(press);
  const rest: InputClaim = {
    owns: (event) => event.isTrusted && REST_OF_PRESS.includes(event.type),
    handle: (event) => {
      if (event.cancelable) event.preventDefault();
      if (event.type === end) stop();
    },
  };
  const stop = (claims.stopSwallowing = addClaim(claims, rest, [window]));
  if (press.type === 'pointerdown') setTimeout(stop, TAP_DELAY);
}

function startsPress(event: Event): boolean {
  return event.type === 'pointerdown' || (event.type === 'keydown' && !(event as KeyboardEvent).repeat);
}

/** The type of the last event of a press. */
function endOf(press: Event | undefined): string | undefined {
  return press && (press.type === 'keydown' ? 'keyup' : 'click');
}

function continuesDrag(event: Event): boolean {
  const isDragMove = /^(pointer|mouse)move$/.test(event.type) && (event as MouseEvent).buttons > 0;
  return isDragMove || /^(pointer|mouse)up$/.test(event.type);
}
