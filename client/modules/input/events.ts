/**
 * Simulated input, as a generator that pauses between events. After a real event the page's microtasks run, and
 * frameworks render in them. A step that yields a number asks for a pause of that many milliseconds.
 */
export type Steps<Result = void> = Generator<number | undefined, Result>;

/** The modifier keys that are held down. */
export type Modifiers = Pick<EventModifierInit, 'altKey' | 'ctrlKey' | 'metaKey' | 'shiftKey'>;

/** What most events of a person's input have in common. */
export function uiEventInit(target: Element): UIEventInit {
  return { bubbles: true, cancelable: true, composed: true, view: target.ownerDocument.defaultView };
}

type InputClass = typeof Event | typeof InputEvent;

/** Tells the page that the value of a control has been picked, as from a list or a calendar. */
export function sendInputAndChange(control: Element, Class?: InputClass): void {
  sendInput(control, Class);
  sendChange(control);
}

export function sendInput(control: Element, Class: InputClass = Event): void {
  control.dispatchEvent(new Class('input', { bubbles: true, composed: true }));
}

export function sendChange(control: Element): void {
  control.dispatchEvent(new Event('change', { bubbles: true }));
}

/** Adds a capturing listener for several types of event, and returns its remover. */
export function capture(target: EventTarget, types: string[], listener: (event: Event) => void): () => void {
  for (const type of types) target.addEventListener(type, listener, true);
  return () => {
    for (const type of types) target.removeEventListener(type, listener, true);
  };
}

/** Runs `work`, and says whether an event of this type reached `target` meanwhile. */
export function firesDuring(target: EventTarget, type: string, work: () => void): boolean {
  let fired = false;
  const stop = capture(target, [type], () => (fired = true));
  try {
    work();
  } finally {
    stop();
  }
  return fired;
}
