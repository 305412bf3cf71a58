/** How long it may take to show a prerendered page. */
const NAVIGATION_TIME = 2000;

/** Makes a secret with `getRandomValues`, which unlike `crypto.randomUUID` also exists on plain HTTP. */
export function randomSecret(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

/**
 * The secret behind the `tabId`. A page leaves it in `sessionStorage` when it unloads, and the next one takes it out.
 *
 * A page gets no chance to do that if it crashes or is discarded, or in WebKit if it is left while it loads. So it also
 * keeps a spare. A duplicated tab gets a copy of the spare, and only the hub can tell the two apart: by whether the
 * earlier page is still connected.
 */
export class TabSecret {
  value = '';
  /** Whether another tab may have the same secret. */
  mayBeShared = false;

  readonly #key: string;
  readonly #spareKey: string;
  /** Keeps a frame's spare. It is `null` under a parent of another origin. */
  readonly #frameElement = (window === top ? null : window.frameElement) as Record<
    symbol,
    string | undefined
  > | null;
  #isTaken = false;
  /** Whether the secret may be another tab's, and the hub has yet to say. */
  #isUnconfirmed = false;

  constructor(hubUrl: string) {
    // Frames share the storage of their tab, so each has keys of its own.
    const frame = window === top ? '' : ` ${window.name} ${location.pathname}`;
    this.#key = `tabwire ${hubUrl}${frame}`;
    // A window starts with a copy of its opener's storage.
    const opened = window.opener ? ' opened' : '';
    const position = window === top || this.#frameElement ? '' : positionOf(window);
    this.#spareKey = `tabwire ${hubUrl} spare${opened}${position}`;
  }

  /** Moves the secret out of the storage, or else takes the spare, or creates one. */
  take(): void {
    this.#isTaken = true;
    withStorage((storage) => {
      const left = storage.getItem(this.#key);
      storage.removeItem(this.#key);
      const spare = this.#frameElement ? null : storage.getItem(this.#spareKey);
      const found = left ?? (this.value ? null : spare);
      if (!found) return;
      this.value = found;
      // Another frame may have left it, and have gone on to another address.
      this.mayBeShared = this.#isUnconfirmed = !left || window !== top;
    });

    const own = this.#frameElement?.[Symbol.for(this.#spareKey)];
    if (own) this.#use(own);
    this.value ||= randomSecret();
  }

  /** The hub has accepted the secret. While this page is away from the hub, a duplicate may now pass for it. */
  confirm(): void {
    this.#isUnconfirmed = false;
    this.mayBeShared = true;
    if (this.#frameElement) this.#frameElement[Symbol.for(this.#spareKey)] = this.value;
    else withStorage((storage) => storage.setItem(this.#spareKey, this.value));
  }

  /** The hub has found that another tab has the secret. */
  replace(): void {
    this.#use(randomSecret());
  }

  /** Leaves the secret for a navigation that may yet be cancelled, or turn out to be a download. */
  putBackBriefly(): void {
    this.putBack();
    setTimeout(() => this.take(), NAVIGATION_TIME);
  }

  /** Leaves the secret for the next page. It does so only once, since that page may have taken it by the second time. */
  putBack(): void {
    if (!this.#isTaken || (this.#isUnconfirmed && window === top)) return;
    this.#isTaken = false;
    withStorage((storage) => storage.setItem(this.#key, this.value));
  }

  /** Takes a secret that no other tab has. */
  #use(secret: string): void {
    this.value = secret;
    this.mayBeShared = this.#isUnconfirmed = false;
  }
}

/** Without storage, an id lasts as long as its page. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(sessionStorage);
  } catch {
    // The browser refuses it in a sandbox, or when it is full.
  }
}

/** Such as `/0/2` for the third frame in the first one. A page may have made `parent` a variable of its own. */
function positionOf(frame: Window): string {
  const parent = frame.parent as Window | null | undefined;
  if (frame === top || !parent || parent === frame) return '';
  const siblings = Array.from({ length: parent.length }, (_, index) => parent[index]);
  return `${positionOf(parent)}/${siblings.indexOf(frame)}`;
}
