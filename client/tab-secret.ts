/** How long it may take to show a prerendered page. */
const NAVIGATION_TIME = 2000;

/** Makes a secret with `getRandomValues`, which unlike `crypto.randomUUID` also exists on plain HTTP. */
export function randomSecret(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

/**
 * The secret behind the `tabId`. It is in `sessionStorage` only between two pages of the tab: a duplicated tab
 * copies the storage while a page is showing, finds nothing there, and makes a secret of its own.
 */
export class TabSecret {
  value = '';
  readonly #key: string;
  #isTaken = false;

  constructor(hubUrl: string) {
    // Frames share the storage of their tab, so each has a key of its own.
    const frame = window === top ? '' : ` ${window.name} ${location.pathname}`;
    this.#key = `tabwire ${hubUrl}${frame}`;
  }

  /** Moves the secret out of the storage, or creates one. */
  take(): void {
    this.#isTaken = true;
    try {
      this.value = sessionStorage.getItem(this.#key) ?? this.value;
      sessionStorage.removeItem(this.#key);
    } catch {
      // Without storage the id lasts as long as the page.
    }
    this.value ||= randomSecret();
  }

  /** Leaves the secret for a navigation that may yet be cancelled, or turn out to be a download. */
  putBackBriefly(): void {
    this.putBack();
    setTimeout(() => this.take(), NAVIGATION_TIME);
  }

  /** Leaves the secret for the next page. It does so only once, since that page may have taken it by the second time. */
  putBack(): void {
    if (!this.#isTaken) return;
    this.#isTaken = false;
    try {
      sessionStorage.setItem(this.#key, this.value);
    } catch {
      // Without storage, the next page gets a new id.
    }
  }
}
