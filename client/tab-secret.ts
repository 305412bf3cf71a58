/**
 * The secret behind the `tabId`. It is in `sessionStorage` only between two pages of the tab: a duplicated tab
 * copies the storage while a page is showing, finds nothing there, and makes a secret of its own.
 */
export class TabSecret {
  value = '';
  readonly #key: string;

  constructor(hubUrl: string) {
    // Frames share the storage of their tab, so each has a key of its own.
    const frame = window === top ? '' : ` ${window.name} ${location.pathname}`;
    this.#key = `tabwire ${hubUrl}${frame}`;
  }

  /** Moves the secret out of the storage, or creates one. */
  take(): void {
    try {
      this.value = sessionStorage.getItem(this.#key) ?? this.value;
      sessionStorage.removeItem(this.#key);
    } catch {
      // Without storage the id lasts as long as the page.
    }
    // Unlike `crypto.randomUUID`, this exists on plain HTTP.
    this.value ||= crypto.getRandomValues(new Uint32Array(4)).join('-');
  }

  putBack(): void {
    try {
      sessionStorage.setItem(this.#key, this.value);
    } catch {
      // Without storage, the next page gets a new id.
    }
  }
}
