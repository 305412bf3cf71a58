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
 * keeps a spare. A duplicated tab gets a copy of the spare, and only the hub can tell the two apart.
 */
export class TabSecret {
  value = '';
  /**
   * The same in all pages that have handed the secret to each other. A page that takes the spare starts a new lineage,
   * and the hub refuses it while a page of another is connected.
   */
  lineage = randomSecret();

  readonly #key: string;
  readonly #spareKey: string;
  /** Keeps a frame's spare. It is `null` under a parent of another origin. */
  readonly #frameElement = (window === top ? null : window.frameElement) as Record<symbol, string> | null;
  #isTaken = false;

  constructor(hubUrl: string) {
    // Frames share the storage of their tab, so each has keys of its own.
    const frame = window === top ? '' : ` ${window.name} ${location.pathname}`;
    this.#key = `tabwire ${hubUrl}${frame}`;
    // A window starts with a copy of its opener's storage.
    const opened = window.opener ? ' opened' : '';
    this.#spareKey = `tabwire ${hubUrl} spare${opened}${this.#frameElement ? '' : positionOf(window)}`;
  }

  /** Moves the secret out of the storage, or else takes the spare, or creates one. */
  take(): void {
    this.#isTaken = true;
    const inElement = this.#frameElement?.[Symbol.for(this.#spareKey)];
    withStorage((storage) => {
      const [value, lineage = this.lineage] = storage.getItem(this.#key)?.split(' ') ?? [];
      storage.removeItem(this.#key);
      // Another frame may have left its secret at this address.
      if (value && value === (inElement ?? value)) Object.assign(this, { value, lineage });
      else if (!this.#frameElement && !isNewWindow()) this.value ||= storage.getItem(this.#spareKey) ?? '';
    });
    this.value ||= inElement ?? randomSecret();
  }

  /** Keeps the spare, once the hub has accepted the secret. */
  keepSpare(): void {
    if (this.#frameElement) this.#frameElement[Symbol.for(this.#spareKey)] = this.value;
    else withStorage((storage) => storage.setItem(this.#spareKey, this.value));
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
    withStorage((storage) => storage.setItem(this.#key, `${this.value} ${this.lineage}`));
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

/** Whether this is the first page of its window, and is loaded for the first time. Any spare is then its opener's. */
function isNewWindow(): boolean {
  const { wasDiscarded } = document as { wasDiscarded?: boolean };
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Safari 14 has no other way to tell.
  return window === top && history.length < 2 && !performance.navigation.type && !wasDiscarded;
}

/** Such as `/0/2` for the third frame in the first one. A page may have made `parent` a variable of its own. */
function positionOf(frame: Window): string {
  const parent = frame.parent as Window | null | undefined;
  if (frame === top || !parent || parent === frame) return '';
  const siblings = Array.from({ length: parent.length }, (_, index) => parent[index]);
  return `${positionOf(parent)}/${siblings.indexOf(frame)}`;
}
