/** Which tab `setDebugSession` chose. If several processes set it, the latest wins. */
export class DebugTab {
  tabId: string | undefined;
  /** When it was set. This never decreases, even if the processes' clocks disagree. */
  timestamp = 0;
  readonly #changed: () => void;

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  set(tabId: string | undefined): void {
    this.merge(Math.max(Date.now(), this.timestamp + 1), tabId);
  }

  /** Accepts another choice unless it is older. A tie is broken in the same way in every process. */
  merge(timestamp: number, tabId: string | undefined): void {
    const losesTie = timestamp === this.timestamp && (tabId ?? '') <= (this.tabId ?? '');
    if (timestamp < this.timestamp || losesTie) return;
    this.timestamp = timestamp;
    this.tabId = tabId;
    this.#changed();
  }
}
