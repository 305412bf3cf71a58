import { documentIn, framesAround, isInPage } from '../input/frames.js';
import { nextTask, sleep } from '../timing.js';
import { NavigationWatcher } from './watcher.js';

/** A frame does not learn that its navigation has ended in a download or a 204, so the wait has a limit. */
const LEAVING_WAIT = 10_000;
const POLL_INTERVAL = 10;

/** Notices when one of the frames around an element starts to load another page, from its construction until `stop`. */
export class FrameNavigations {
  readonly #watched: { frame: Element; shown: Document | undefined; watcher: NavigationWatcher }[];

  constructor(element: Element) {
    this.#watched = framesAround(element.ownerDocument).map((frame) => {
      const shown = documentIn(frame);
      return { frame, shown, watcher: new NavigationWatcher(shown) };
    });
  }

  /** Resolves when each frame that is leaving shows its next page, so that the next step does not act on the old one. */
  async follow(stop: () => boolean): Promise<void> {
    const end = performance.now() + LEAVING_WAIT;
    await Promise.all(
      this.#watched.map(async ({ frame, shown, watcher }) => {
        const isLeaving = await watcher.isLeaving();
        const isWaiting = (): boolean => {
          const now = isInPage(frame) ? documentIn(frame) : undefined;
          return now === shown ? isLeaving : now?.readyState === 'loading';
        };
        // In a hidden tab, Chromium slows a chain of timers to one a minute. The task between them breaks the chain.
        while (isWaiting() && !stop() && performance.now() < end) await sleep(POLL_INTERVAL).then(nextTask);
      }),
    );
  }

  stop(): void {
    for (const { watcher } of this.#watched) watcher.stop();
  }
}
