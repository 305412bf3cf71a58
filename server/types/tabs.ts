import type {
  ARIA_ROLES,
  DragSettings,
  ElementState,
  OptionFilter,
  PointerSettings,
  RoleOptions,
  SwipeDirection,
  SwipeSettings,
} from '../../shared/locators.js';
import type { SessionInfo } from '../../shared/protocol.js';
import type { RecordFilter, RecordList, TabRecord } from './records.js';
import type { Session, SessionTarget } from './sessions.js';
import type { Arguments, InPageAll, Received, Untyped } from './values.js';

/** A role that `getByRole` takes. */
export type AriaRole = (typeof ARIA_ROLES)[number];

/** The options of every method of a tab or a locator that waits. */
export interface WaitingOptions {
  /** Milliseconds to wait, in place of the hub's `timeout`. `0` and `Infinity` mean no limit. */
  timeout?: number | undefined;
  /** Ends the wait. */
  signal?: AbortSignal | undefined;
}

/** The options of an action that waits for its element to be ready. */
export interface ActionOptions extends WaitingOptions {
  /** Acts without waiting for the element to be still, enabled and uncovered. */
  force?: boolean | undefined;
}

/** The options of `click`. */
export interface ClickOptions extends ActionOptions, PointerSettings {
  /** Waits until the element is ready and moves the pointer there, with the `modifiers` held, but does not click. */
  trial?: boolean;
}

/** The options of `tap`. */
export type TapOptions = Omit<ClickOptions, 'button' | 'clickCount' | 'delay'>;

/** The options of `dragTo`. */
export interface DragOptions extends ActionOptions, DragSettings {
  /** Waits until both elements are ready, but does not drag. */
  trial?: boolean;
}

/** The options of `swipe`. */
export interface SwipeOptions extends ActionOptions, SwipeSettings {
  /** Waits until the element is ready, but does not touch it. */
  trial?: boolean;
}

/** The options of `snapshot`. */
export interface SnapshotOptions extends WaitingOptions {
  /** How many characters to return at most. Default: 20,000. */
  maxLength?: number | undefined;
}

/** The options of `screenshot`. */
export interface ScreenshotOptions extends WaitingOptions {
  /** A file on this machine to write the PNG to. Its folder is made if it is missing. */
  path?: string | undefined;
  /** Draws the whole page in place of the viewport. */
  fullPage?: boolean | undefined;
  /** The most pixels that the width and the height may each have. A larger picture is scaled down. */
  maxSize?: number | undefined;
  /** Is told if the picture was scaled down, or lacks something that the page shows. Default: the hub's logger. */
  onWarning?: ((message: string) => void) | undefined;
}

/** The options of `filter`. Every one that is given must match. */
export interface LocatorFilter {
  /** Text anywhere inside the element. A string matches any part of it, in any case. */
  hasText?: string | RegExp;
  hasNotText?: string | RegExp;
  /** A locator of the same tab that matches something inside the element. */
  has?: Locator;
  hasNot?: Locator;
  visible?: boolean;
}

/** A file for `setInputFiles` that is not on the disk. */
export interface FilePayload {
  name: string;
  mimeType: string;
  buffer: Uint8Array;
}

/**
 * The ways to find elements, in a tab or inside the elements of a locator. They see into open shadow roots.
 * A string matches any part of a text, in any case, unless `exact` is set.
 */
export interface Finders {
  /** By a CSS selector. */
  locator(selector: string, filter?: LocatorFilter): Locator;
  /** By ARIA role, and usually by accessible name: as a person who uses a screen reader finds it. */
  getByRole(role: AriaRole, options?: RoleOptions): Locator;
  /** A control, by its `<label>`, `aria-label` or `aria-labelledby`. */
  getByLabel(text: string | RegExp, options?: { exact?: boolean }): Locator;
  /** The innermost element that has this text. */
  getByText(text: string | RegExp, options?: { exact?: boolean }): Locator;
  getByPlaceholder(text: string | RegExp, options?: { exact?: boolean }): Locator;
  getByAltText(text: string | RegExp, options?: { exact?: boolean }): Locator;
  getByTitle(text: string | RegExp, options?: { exact?: boolean }): Locator;
  /** By the whole value of `data-testid`. */
  getByTestId(id: string | RegExp): Locator;
  /** The content of the `<iframe>` that a CSS selector finds. */
  frameLocator(selector: string): FrameLocator;
}

/**
 * The content of a frame that has the origin of the tab's page. It needs no script tag, and is looked for again at each
 * use. For a frame of another origin, its locators reject with `INVALID_ARGUMENTS`.
 */
export interface FrameLocator extends Finders {
  /** The `<iframe>` element. */
  owner(): Locator;
  first(): FrameLocator;
  last(): FrameLocator;
  /** The frame at this index among those that match, counted from 0. */
  nth(index: number): FrameLocator;
  /** The code that makes it, such as `frameLocator('#card')`. */
  toString(): string;
}

/** An `alert`, `confirm` or `prompt` of the page, which is stopped until the dialog is answered. */
export interface Dialog {
  type(): 'alert' | 'confirm' | 'prompt';
  /** As the page wrote it, so it may hold anything: escape it before it goes to a terminal or into HTML. */
  message(): string;
  /** The text that a prompt starts with. Otherwise it is empty. */
  defaultValue(): string;
  /** Presses OK. A prompt gets `promptText`, or else an empty string. It rejects if the answer comes too late. */
  accept(promptText?: string): Promise<void>;
  /** Presses Cancel. It rejects if the answer comes too late. */
  dismiss(): Promise<void>;
}

/** The listeners that `tab.on` takes. Each runs in the scope of the tab's session, if it has one. */
export interface TabEvents {
  /** The tab has a new `state`, `session` or `info`. */
  change: (tab: Tab) => unknown;
  /** One of its pages has logged, thrown, made a request or navigated. */
  record: (record: TabRecord, tab: Tab) => unknown;
  /** The page has called `alert`, `confirm` or `prompt`. The person sees the dialog only if no listener answers. */
  dialog: (dialog: Dialog, tab: Tab) => unknown;
}

/** The tabs that match a filter, now and later, on any node. It is for the front ends, and is not exported. */
export interface TabSet {
  on<E extends 'change' | 'record'>(event: E, listener: TabEvents[E]): () => void;
  /** Those that are not gone, in order of arrival. A tab that arrives later is announced by a `change`. */
  list(): Tab[];
}

/** A browser tab. It outlives its pages, each of which is a session. Between two pages, a call waits for the next. */
export interface Tab extends SessionTarget, Finders {
  /** The `tabId` of its sessions. */
  readonly id: string;
  /** What its latest page has reported. */
  readonly info: Readonly<SessionInfo>;
  /** The session of the page that it shows, or `undefined` between pages. */
  readonly session: Session | undefined;
  /**
   * It is `away` while its socket is down, and for 5 seconds after its page has ended. After that it is `gone`, as it
   * is once the hub has closed. A tab that comes back is `connected` again, as the same object.
   */
  readonly state: 'connected' | 'away' | 'gone';

  /** Adds a listener, which stays through the tab's pages. Returns a remover. */
  on<E extends keyof TabEvents>(event: E, listener: TabEvents[E]): () => void;

  /** Opens an address, which may be relative. Resolves when the new page is ready. */
  goto(url: string, options?: WaitingOptions): Promise<void>;
  reload(options?: WaitingOptions): Promise<void>;
  /** Resolves when the earlier page is ready. If there is none, the tab stays where it is. */
  goBack(options?: WaitingOptions): Promise<void>;
  goForward(options?: WaitingOptions): Promise<void>;
  /** Resolves when the tab's address contains the string, or matches the pattern. */
  waitForURL(url: string | RegExp, options?: WaitingOptions): Promise<void>;

  /** The accessibility tree as text, in the terms of `getByRole`. It says where it was cut, and masks passwords. */
  snapshot(options?: SnapshotOptions): Promise<string>;
  /** A PNG of the viewport. The page is drawn again from its DOM, so content of other origins may be missing. */
  screenshot(options?: ScreenshotOptions): Promise<Buffer>;
  /** Has the person point at an element. Resolves to `null` if they cancel. By default it has no time limit. */
  pick(message?: string, options?: WaitingOptions): Promise<Locator | null>;
  /** Its last 1,000 records, oldest first, also from its earlier pages. The hub needs `record: true`. */
  records<T extends TabRecord['type'] = TabRecord['type']>(
    filter?: RecordFilter<T>,
  ): Promise<RecordList<Extract<TabRecord, { type: T }>>>;
}

/** Runs a browser function, an inline function or a source string, with an element before its other arguments. */
export interface RunOnElement {
  <A extends unknown[], R>(
    fn: { readonly local: (element: never, ...args: A) => R },
    ...args: Arguments<A>
  ): Promise<Received<Awaited<R>>>;
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- It lets `fn` name a narrower element.
  <A extends unknown[], R, E extends Element = HTMLElement>(
    fn: ((element: E, ...args: InPageAll<A>) => R) & { readonly local?: undefined },
    ...args: A
  ): Promise<Received<Awaited<R>>>;
  <T = Untyped>(source: string, ...args: unknown[]): Promise<T>;
}

/**
 * A way to find an element, which is looked for again at each use, on whichever page the tab then shows. A method
 * that needs one element waits for it, and rejects with `AMBIGUOUS` if several match. No action happens twice.
 */
export interface Locator extends Finders {
  filter(filter?: LocatorFilter): Locator;
  first(): Locator;
  last(): Locator;
  /** The match at this index, counted from 0. */
  nth(index: number): Locator;
  /** The content of the element, which is an `<iframe>`. */
  contentFrame(): FrameLocator;

  /** Waits until the element is visible, still, enabled and not covered, and clicks it. */
  click(options?: ClickOptions): Promise<void>;
  dblclick(options?: Omit<ClickOptions, 'clickCount'>): Promise<void>;
  /** Sends the events of a pointer that moves onto the element. The CSS `:hover` does not apply. */
  hover(options?: Omit<ClickOptions, 'button' | 'clickCount' | 'delay'>): Promise<void>;
  /** Like `click`, with a finger: touch events, and then the mouse events and the click that a phone adds. */
  tap(options?: TapOptions): Promise<void>;
  /** Presses on the element, moves to the target and lets go there. A `draggable` element gets HTML drag and drop. */
  dragTo(target: Locator, options?: DragOptions): Promise<void>;
  /** Draws a finger quickly across the element. `up` moves the finger up, and so scrolls down. */
  swipe(direction: SwipeDirection, options?: SwipeOptions): Promise<void>;
  /** Clicks a checkbox or a radio button, unless it is checked already. */
  check(options?: ActionOptions & Pick<ClickOptions, 'position' | 'trial'>): Promise<void>;
  uncheck(options?: ActionOptions & Pick<ClickOptions, 'position' | 'trial'>): Promise<void>;
  focus(options?: WaitingOptions): Promise<void>;
  blur(options?: WaitingOptions): Promise<void>;
  /** Replaces the text of a field or an editor, as by pasting. */
  fill(value: string, options?: ActionOptions): Promise<void>;
  clear(options?: ActionOptions): Promise<void>;
  /** Focuses the element and presses a key, such as `Enter`, `a` or `Control+a`. `delay` is how long it is held. */
  press(key: string, options?: WaitingOptions & { delay?: number }): Promise<void>;
  /** Focuses the element and types key by key, for a page that reacts to each. */
  pressSequentially(text: string, options?: WaitingOptions & { delay?: number }): Promise<void>;
  /** Picks options of a `<select>`, each by its value or its label. Resolves to the values that were picked. */
  selectOption(
    values: string | OptionFilter | readonly (string | OptionFilter)[] | null,
    options?: ActionOptions,
  ): Promise<string[]>;
  /** Gives a file input these files. A string is a path on this machine, and an empty list clears the input. */
  setInputFiles(
    files: string | FilePayload | readonly (string | FilePayload)[],
    options?: WaitingOptions,
  ): Promise<void>;

  textContent(options?: WaitingOptions): Promise<string | null>;
  innerText(options?: WaitingOptions): Promise<string>;
  inputValue(options?: WaitingOptions): Promise<string>;
  getAttribute(name: string, options?: WaitingOptions): Promise<string | null>;
  isChecked(options?: WaitingOptions): Promise<boolean>;
  isEnabled(options?: WaitingOptions): Promise<boolean>;
  /** The element's box in the page's viewport, also from within a frame, or `null` if it is not displayed. */
  boundingBox(
    options?: WaitingOptions,
  ): Promise<{ x: number; y: number; width: number; height: number } | null>;
  /** Waits until the element is visible, scrolls to it, and resolves to a PNG of its part of the page. */
  screenshot(options?: Omit<ScreenshotOptions, 'fullPage'>): Promise<Buffer>;
  /** Whether a visible element matches now. It does not wait for one. */
  isVisible(options?: WaitingOptions): Promise<boolean>;
  /** How many elements match now. */
  count(options?: WaitingOptions): Promise<number>;
  /** The text of each element that matches now. */
  allTextContents(options?: WaitingOptions): Promise<string[]>;

  /** Waits until the element is in a state, by default `visible`. */
  waitFor(options?: WaitingOptions & { state?: ElementState }): Promise<void>;
  /** Waits for the element, and runs a function in the page with the element as its first argument. */
  readonly run: RunOnElement;
  /** The code that makes this locator, such as `getByRole('button', { name: 'Pay' })`. */
  toString(): string;
}
