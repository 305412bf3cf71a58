// Short waits for page modules.

/** The longest wait for an animation frame. A window that is covered may get none, although it counts as visible. */
const FRAME_TIMEOUT = 100;

/** The milliseconds of one frame, on most screens. */
const FRAME_TIME = 16;

/** Enough turns for a framework to render in its chain of promises. */
const MICROTASK_TURNS = 16;

/** Lets the microtasks that the page has queued run. The page cannot unload meanwhile. */
export async function runMicrotasks(): Promise<void> {
  for (let turn = 0; turn < MICROTASK_TURNS; turn++) await Promise.resolve();
}

/** Lets the tasks that the page has queued run. Unlike a timer, a message is not slowed down in a hidden tab. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Waits for the next animation frame, or in a hidden tab only for the next task. */
export function nextFrame(): Promise<void> {
  if (document.hidden) return nextTask();
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, FRAME_TIMEOUT);
    requestAnimationFrame(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/** Waits for the next animation frame, or in a hidden tab for as long as one takes. A timer there may take a second. */
export async function timeOfFrame(): Promise<void> {
  const end = performance.now() + FRAME_TIME;
  do await nextFrame();
  while (document.hidden && performance.now() < end);
}
