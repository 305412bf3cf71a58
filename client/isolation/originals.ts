// Finds the browser's own version of something that the page has replaced.

export type Callable = (...args: unknown[]) => unknown;

const PageObject = {}.constructor as ObjectConstructor;

/** Classes whose instances user code receives, and which `structuredClone` can copy. */
const CLONEABLE = /^(Map|Set|Date|File|ArrayBuffer|\w+Array)$/;

let frame: HTMLIFrameElement | undefined;

/** A property of anything, also of `undefined`. */
export function read(holder: unknown, name: string): unknown {
  return (holder as Record<string, unknown> | null | undefined)?.[name];
}

/** Whether a value is one of the browser's own functions or namespaces, and has this name if one is given. */
export function isNative(value: unknown, name?: string): boolean {
  if (typeof value !== 'function') return {}.toString.call(value) === `[object ${name ?? ''}]`;
  return (
    value.name === (name ?? value.name) && /\[native code\]\s*\}\s*$/.test(isNative.toString.call(value))
  );
}

/** Reads a path of properties from the window of a new, empty frame. A sandboxed page cannot, and gets `undefined`. */
export function borrow(...path: string[]): unknown {
  try {
    frame ??= (document.firstElementChild as Element).appendChild(
      document.createElementNS('http://www.w3.org/1999/xhtml', 'iframe') as HTMLIFrameElement,
    );
    let value: unknown = frame.contentWindow?.document.defaultView;
    for (const name of path) value = read(value, name);
    return value;
  } catch {
    return undefined;
  }
}

/** Removes the frame, if one was needed. What was borrowed from it goes on working. */
export function removeFrame(): void {
  frame?.parentNode?.removeChild(frame);
  frame = undefined;
}

/** The original of a class. It is looked for in the page first, because `instanceof` fails with a frame's class. */
export function findClass(name: string): unknown {
  // eslint-disable-next-line @typescript-eslint/require-await -- A page cannot change what an async function returns.
  const promise = (async (): Promise<number> => 0)();
  for (const sample of [{}, [], '', 0, /./, promise, CLONEABLE.test(name) && cloneOfInstance(name)]) {
    if (isNative(sample?.constructor, name)) return sample?.constructor;
  }

  // `Node` is still the parent of `Element`, and `Event` that of `UIEvent`.
  for (const key of PageObject.getOwnPropertyNames(window)) {
    const child: unknown = /^[A-Z]/.test(key) && PageObject.getOwnPropertyDescriptor(window, key)?.value;
    const parent: unknown = typeof child === 'function' && PageObject.getPrototypeOf(child);
    if (isNative(parent, name)) return parent;
  }
  return borrow(name);
}

/** The clone of a frame's object is an instance of the page's own original class. */
function cloneOfInstance(name: string): object | undefined {
  try {
    const Borrowed = borrow(name) as new (...args: unknown[]) => object;
    return window.structuredClone(new Borrowed([], name === 'File' ? '' : undefined));
  } catch {
    return undefined;
  }
}

/** A reviver for a frame's `JSON.parse`, which turns the frame's arrays and objects into the page's. */
export function adopt(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || !value) return value;
  const sample = {}.toString.call(value) === '[object Array]' ? [] : {};
  return PageObject.setPrototypeOf(value, PageObject.getPrototypeOf(sample) as object);
}
