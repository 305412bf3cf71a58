import { inspect, isDeepStrictEqual } from 'node:util';
import { usageError } from '../../shared/errors.js';
import type { Query, QueryStep, RoleOptions, TextStepKind } from '../../shared/locators.js';
import type { AriaRole, Finders, FrameLocator, Locator, LocatorFilter } from '../types/tabs.js';
import { COUNT, FLAG, checkOptions, invalidArgument, type Rule } from '../util/checks.js';
import type { PageTracker } from './page-tracker.js';

/** A locator as the page takes it, and as its user wrote it. */
export interface LocatorPath {
  readonly query: Query;
  readonly code: string;
}

/** The path of a tab itself, from which its locators start. */
export const WHOLE_PAGE: LocatorPath = { query: [], code: '' };

const PATTERN: Rule = [
  'a string or a RegExp',
  (value) => typeof value === 'string' || value instanceof RegExp,
];

const ROLE_RULES: Record<keyof RoleOptions, Rule> = {
  name: PATTERN,
  description: PATTERN,
  exact: FLAG,
  checked: FLAG,
  disabled: FLAG,
  expanded: FLAG,
  pressed: FLAG,
  selected: FLAG,
  level: COUNT,
  includeHidden: FLAG,
};

export function checkPattern(value: unknown, caller: string): void {
  if (!PATTERN[1](value)) throw invalidArgument(caller, PATTERN[0], value);
}

/** The methods that make a locator, which a tab, a frame and a locator have in common. */
export abstract class ElementFinder implements Finders {
  readonly #pages: PageTracker;
  readonly #path: LocatorPath;

  constructor(pages: PageTracker, path: LocatorPath) {
    this.#pages = pages;
    this.#path = path;
  }

  protected get pages(): PageTracker {
    return this.#pages;
  }

  protected get path(): LocatorPath {
    return this.#path;
  }

  protected abstract createLocator(path: LocatorPath): Locator;

  locator(selector: string, filter?: LocatorFilter): Locator {
    if (typeof selector !== 'string') throw invalidArgument('locator', 'a CSS selector', selector);
    const steps = this.filterSteps(filter, 'locator()');
    return this.extend('locator', [selector, filter], { kind: 'selector', selector }, ...steps);
  }

  getByRole(role: AriaRole, options?: RoleOptions): Locator {
    if (typeof role !== 'string') throw invalidArgument('getByRole', 'the name of a role', role);
    checkOptions(options ?? {}, ROLE_RULES, 'getByRole()');
    return this.extend('getByRole', [role, options], { kind: 'role', role, options: { ...options } });
  }

  getByLabel(text: string | RegExp, options?: { exact?: boolean }): Locator {
    return this.#byText('getByLabel', 'label', text, options);
  }

  getByText(text: string | RegExp, options?: { exact?: boolean }): Locator {
    return this.#byText('getByText', 'text', text, options);
  }

  getByPlaceholder(text: string | RegExp, options?: { exact?: boolean }): Locator {
    return this.#byText('getByPlaceholder', 'placeholder', text, options);
  }

  getByAltText(text: string | RegExp, options?: { exact?: boolean }): Locator {
    return this.#byText('getByAltText', 'altText', text, options);
  }

  getByTitle(text: string | RegExp, options?: { exact?: boolean }): Locator {
    return this.#byText('getByTitle', 'title', text, options);
  }

  getByTestId(id: string | RegExp): Locator {
    return this.#byText('getByTestId', 'testId', id, undefined);
  }

  frameLocator(selector: string): FrameLocator {
    if (typeof selector !== 'string') throw invalidArgument('frameLocator', 'a CSS selector', selector);
    const { code } = pathWith(this.#path, 'frameLocator', [selector]);
    return this.contentOf(this.locator(selector), code);
  }

  /** The content of the frame that `owner` finds. */
  protected contentOf(owner: Locator, code: string): FrameLocator {
    const query: Query = [...this.queryOf(owner, 'contentFrame'), { kind: 'frame' }];
    return new FrameFinder(this.#pages, { query, code }, owner, (path) => this.createLocator(path));
  }

  /** The steps of another locator, which has to be of the same tab. */
  protected queryOf(other: unknown, caller: string): Query {
    if (this.#isSibling(other)) return other.#path.query;
    throw invalidArgument(caller, 'a locator of the same tab', other);
  }

  /** A locator with more steps, which a call of `method` with `args` has added. */
  protected extend(method: string, args: unknown[], ...steps: QueryStep[]): Locator {
    return this.createLocator(pathWith(this.#path, method, args, ...steps));
  }

  protected filterSteps(filter: LocatorFilter | undefined, caller: string): QueryStep[] {
    if (filter === undefined) return [];
    const locator: Rule = ['a locator of the same tab', (value) => this.#isSibling(value)];
    const rules = { hasText: PATTERN, hasNotText: PATTERN, has: locator, hasNot: locator, visible: FLAG };
    checkOptions(filter, rules, caller);

    const steps: QueryStep[] = [];
    for (const kind of ['hasText', 'hasNotText'] as const) {
      const text = filter[kind];
      if (text) steps.push({ kind, text });
    }
    for (const kind of ['has', 'hasNot'] as const) {
      const inner = filter[kind];
      if (inner instanceof ElementFinder)
        steps.push({ kind, query: this.#withinFrame(inner.#path.query, caller) });
    }
    if (filter.visible !== undefined) steps.push({ kind: 'visible', visible: filter.visible });
    return steps;
  }

  #isSibling(value: unknown): value is ElementFinder {
    if (!(value instanceof ElementFinder) || value.#pages !== this.#pages) return false;
    const last = value.#path.query.at(-1);
    return last !== undefined && last.kind !== 'frame';
  }

  /** A filter looks inside the element. Its locator may begin with the way into the element's frame, which is left out. */
  #withinFrame(inner: Query, caller: string): Query {
    const wayIn = (query: Query): Query =>
      query.slice(0, query.findLastIndex(({ kind }) => kind === 'frame') + 1);
    const way = wayIn(inner);
    if (!way.length || isDeepStrictEqual(way, wayIn(this.#path.query))) return inner.slice(way.length);
    throw usageError(`${caller}: the locator of "has" or "hasNot" must be in the same frame as the element.`);
  }

  #byText(
    method: string,
    kind: TextStepKind,
    text: string | RegExp,
    options: { exact?: boolean } | undefined,
  ): Locator {
    checkPattern(text, method);
    checkOptions(options ?? {}, { exact: FLAG }, `${method}()`);
    return this.extend(method, [text, options], { kind, text, exact: options?.exact });
  }
}

/** The content of a frame. Users know it as {@link FrameLocator}. */
class FrameFinder extends ElementFinder implements FrameLocator {
  readonly #owner: Locator;
  readonly #create: (path: LocatorPath) => Locator;

  constructor(pages: PageTracker, path: LocatorPath, owner: Locator, create: (path: LocatorPath) => Locator) {
    super(pages, path);
    this.#owner = owner;
    this.#create = create;
  }

  owner(): Locator {
    return this.#owner;
  }

  first(): FrameLocator {
    return this.#owner.first().contentFrame();
  }

  last(): FrameLocator {
    return this.#owner.last().contentFrame();
  }

  nth(index: number): FrameLocator {
    return this.#owner.nth(index).contentFrame();
  }

  override toString(): string {
    return this.path.code;
  }

  [inspect.custom](): string {
    return this.toString();
  }

  protected createLocator(path: LocatorPath): Locator {
    return this.#create(path);
  }
}

/** A path with more steps, which a call of `method` with `args` has added. */
function pathWith(
  { query, code }: LocatorPath,
  method: string,
  args: unknown[],
  ...steps: QueryStep[]
): LocatorPath {
  const call = `${method}(${args.flatMap((arg) => (arg === undefined ? [] : printValue(arg))).join(', ')})`;
  return { query: [...query, ...steps], code: code ? `${code}.${call}` : call };
}

/** Prints an argument as code, on one line. */
function printValue(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true, maxStringLength: null });
}
