import { inspect } from 'node:util';
import type { Action, ElementState, Property, SwipeDirection } from '../../shared/locators.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import type {
  ActionOptions,
  ClickOptions,
  DragOptions,
  FrameLocator,
  Locator,
  LocatorFilter,
  ScreenshotOptions,
  SwipeOptions,
  TapOptions,
  WaitingOptions,
} from '../types/tabs.js';
import { checkOptions, invalidArgument, type Rule } from '../util/checks.js';
import {
  ACTION_RULES,
  CHECK_RULES,
  CLICK_RULES,
  DBLCLICK_RULES,
  DRAG_RULES,
  HOVER_RULES,
  KEY_RULES,
  SWIPE_RULES,
  WAIT_FOR_RULES,
  checkDirection,
  checkText,
  optionFilters,
} from './action-options.js';
import { WAITING_RULES } from './deadline.js';
import { ElementFinder, type LocatorPath } from './finders.js';
import { loadFiles } from './input-files.js';
import { Operation } from './operation.js';
import { takeScreenshot } from './screenshot.js';

type Rules = Record<string, Rule>;

/** A way to find an element in a tab. Users know it as {@link Locator}, where its methods are documented. */
export class TabLocator extends ElementFinder implements Locator {
  readonly run = ((fn: unknown, ...args: unknown[]): Promise<unknown> => {
    suppressRejections(args);
    return this.#operation('run', {}, WAITING_RULES).run(fn, args);
  }) as Locator['run'];

  filter(filter?: LocatorFilter): Locator {
    return this.extend('filter', [filter], ...this.filterSteps(filter, 'filter()'));
  }

  first(): Locator {
    return this.extend('first', [], { kind: 'nth', index: 0 });
  }

  last(): Locator {
    return this.extend('last', [], { kind: 'nth', index: -1 });
  }

  nth(index: number): Locator {
    if (!Number.isSafeInteger(index)) throw invalidArgument('nth', 'a whole number', index);
    return this.extend('nth', [index], { kind: 'nth', index });
  }

  contentFrame(): FrameLocator {
    return this.contentOf(this, `${this.path.code}.contentFrame()`);
  }

  async click(options?: ClickOptions): Promise<void> {
    await this.#act('click', { kind: 'click' }, options, CLICK_RULES);
  }

  async dblclick(options?: ClickOptions): Promise<void> {
    await this.#act('dblclick', { kind: 'click', clickCount: 2 }, options, DBLCLICK_RULES);
  }

  async hover(options?: ClickOptions): Promise<void> {
    await this.#act('hover', { kind: 'hover' }, options, HOVER_RULES);
  }

  async tap(options?: TapOptions): Promise<void> {
    await this.#act('tap', { kind: 'tap' }, options, HOVER_RULES);
  }

  async dragTo(target: Locator, options?: DragOptions): Promise<void> {
    await this.#act('dragTo', { kind: 'drag', target: this.queryOf(target, 'dragTo') }, options, DRAG_RULES);
  }

  async swipe(direction: SwipeDirection, options?: SwipeOptions): Promise<void> {
    await this.#act('swipe', { kind: 'swipe', direction: checkDirection(direction) }, options, SWIPE_RULES);
  }

  async check(options?: ClickOptions): Promise<void> {
    await this.#act('check', { kind: 'check', checked: true }, options, CHECK_RULES);
  }

  async uncheck(options?: ClickOptions): Promise<void> {
    await this.#act('uncheck', { kind: 'check', checked: false }, options, CHECK_RULES);
  }

  async focus(options?: WaitingOptions): Promise<void> {
    await this.#act('focus', { kind: 'focus' }, options, WAITING_RULES);
  }

  async blur(options?: WaitingOptions): Promise<void> {
    await this.#act('blur', { kind: 'blur' }, options, WAITING_RULES);
  }

  async fill(value: string, options?: ActionOptions): Promise<void> {
    await this.#act('fill', { kind: 'fill', text: checkText(value, 'fill') }, options, ACTION_RULES);
  }

  async clear(options?: ActionOptions): Promise<void> {
    await this.#act('clear', { kind: 'fill', text: '' }, options, ACTION_RULES);
  }

  async press(key: string, options?: WaitingOptions): Promise<void> {
    await this.#act('press', { kind: 'press', text: checkText(key, 'press') }, options, KEY_RULES);
  }

  async pressSequentially(text: string, options?: WaitingOptions): Promise<void> {
    const method = 'pressSequentially';
    await this.#act(method, { kind: 'type', text: checkText(text, method) }, options, KEY_RULES);
  }

  async selectOption(values: unknown, options?: ActionOptions): Promise<string[]> {
    const action: Action = { kind: 'select', options: optionFilters(values) };
    return (await this.#act('selectOption', action, options, ACTION_RULES)) as string[];
  }

  async setInputFiles(files: unknown, options?: WaitingOptions): Promise<void> {
    await this.#act(
      'setInputFiles',
      { kind: 'setFiles', files: await loadFiles(files, this.pages.limits.messageBytes) },
      options,
      WAITING_RULES,
    );
  }

  textContent(options?: WaitingOptions): Promise<string | null> {
    return this.#read('textContent', options);
  }

  innerText(options?: WaitingOptions): Promise<string> {
    return this.#read('innerText', options);
  }

  inputValue(options?: WaitingOptions): Promise<string> {
    return this.#read('inputValue', options);
  }

  async getAttribute(name: string, options?: WaitingOptions): Promise<string | null> {
    return this.#read('getAttribute', options, checkText(name, 'getAttribute'));
  }

  isChecked(options?: WaitingOptions): Promise<boolean> {
    return this.#read('isChecked', options);
  }

  isEnabled(options?: WaitingOptions): Promise<boolean> {
    return this.#read('isEnabled', options);
  }

  boundingBox(options?: WaitingOptions): ReturnType<Locator['boundingBox']> {
    return this.#read('boundingBox', options);
  }

  isVisible(options?: WaitingOptions): Promise<boolean> {
    return this.#read('isVisible', options);
  }

  count(options?: WaitingOptions): Promise<number> {
    return this.#read('count', options);
  }

  allTextContents(options?: WaitingOptions): Promise<string[]> {
    return this.#read('allTextContents', options);
  }

  screenshot(options?: Omit<ScreenshotOptions, 'fullPage'>): Promise<Buffer> {
    return takeScreenshot(this.pages, this.path, options);
  }

  async waitFor(options: WaitingOptions & { state?: ElementState } = {}): Promise<void> {
    await this.#operation('waitFor', options, WAIT_FOR_RULES).waitFor(options.state ?? 'visible');
  }

  override toString(): string {
    return this.path.code;
  }

  [inspect.custom](): string {
    return this.toString();
  }

  protected createLocator(path: LocatorPath): Locator {
    return new TabLocator(this.pages, path);
  }

  #operation(method: string, options: WaitingOptions, rules: Rules): Operation {
    checkOptions(options, rules, `${method}()`);
    return new Operation(this.pages, this.path, method, options);
  }

  async #read<T>(property: Property, options: WaitingOptions = {}, argument?: string): Promise<T> {
    return (await this.#operation(property, options, WAITING_RULES).read(property, argument)) as T;
  }

  #act(method: string, base: Action, options: WaitingOptions = {}, rules: Rules): Promise<unknown> {
    const operation = this.#operation(method, options, rules);
    const forPage = Object.keys(rules).filter((name) => !(name in WAITING_RULES) && name in options);
    const settings = forPage.map((name): [string, unknown] => [name, Reflect.get(options, name)]);
    return operation.act({ ...Object.fromEntries(settings), ...base });
  }
}
