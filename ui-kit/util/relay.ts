// The events of dialogs and notices are stopped at the window, so that the page does not hear them. They reach the kit's
// own listeners wrapped in an event of another type.

/** Passes a stopped event on to the listeners that {@link listenRelayed} has added. */
export function relay(event: Event): void {
  const options = { detail: event, bubbles: event.bubbles, composed: true };
  event.composedPath()[0]?.dispatchEvent(new CustomEvent(`tabwire:${event.type}`, options));
}

/** Like `addEventListener`, but the listener also gets the events that were relayed. */
export function listenRelayed(
  target: EventTarget,
  type: string,
  listener: (event: Event) => void,
  options?: AddEventListenerOptions,
): void {
  target.addEventListener(type, listener, options);
  target.addEventListener(
    `tabwire:${type}`,
    (event) => listener((event as CustomEvent<Event>).detail),
    options,
  );
}
