// Takes a person's input away from the page. Scrolling still works, and so do the events that scripts send.

/** The page does not hear these, and the browser does not act on them. */
const CANCELLED = 'mousedown mouseup click dblclick auxclick contextmenu touchend dragstart keypress keyup';
/** The page does not hear these either, but the browser needs them to scroll and for its own shortcuts. */
const HIDDEN = `keydown touchstart touchmove touchcancel mousemove mouseover mouseout mouseenter mouseleave
  pointerdown pointerup pointercancel pointermove pointerover pointerout pointerenter pointerleave`;
/** The events with which a press ends, after the one that has picked the element. */
const END_OF_PRESS = /^(mouse(down|up)|(aux)?click|touchend|key(press|up))$/;
/** A browser sends the mouse events of a tap up to 350 ms after it. */
const END_OF_PRESS_WAIT = 500;

/** Sends the input to `handle` in place of the page, until the returned function is called. */
export function interceptInput(handle: (event: Event) => void): () => void {
  const cancelled = CANCELLED.split(' ');
  const types = [...cancelled, ...HIDDEN.split(/\s+/)];
  let isOver = false;

  const listener = (event: Event): void => {
    if (!event.isTrusted) return;
    const isRepeat = (event as Partial<KeyboardEvent>).repeat === true;
    if (isOver && !isRepeat && !END_OF_PRESS.test(event.type)) {
      // A new press belongs to the page.
      if (event.type === 'pointerdown' || event.type === 'keydown') stopListening();
      return;
    }
    event.stopImmediatePropagation();
    if (event.cancelable && (isOver || cancelled.includes(event.type))) event.preventDefault();
    if (!isOver) handle(event);
  };
  const stopListening = (): void => {
    for (const type of types) removeEventListener(type, listener, true);
  };

  for (const type of types) addEventListener(type, listener, { capture: true, passive: false });
  return () => {
    isOver = true;
    setTimeout(stopListening, END_OF_PRESS_WAIT);
  };
}
