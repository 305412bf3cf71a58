import { inspect } from 'node:util';
import type { Query, QueryStep, RoleOptions, TextStepKind } from '../../shared/locators.js';
import type { AriaRole, Finders, Locator, LocatorFilter } from '../types/tabs.js';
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

/** The methods that make a locator, which a tab and a locator have in common. */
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

  /** A locator with more steps, which a call of `method` with `args` has added. */
  protected extend(method: string, args: unknown[], ...steps: QueryStep[]): Locator {
    const { query, code } = this.#path;
    const call = `${method}(${args.flatMap((arg) => (arg === undefined ? [] : printValue(arg))).join(', ')})`;
    return this.createLocator({ query: [...query, ...steps], code: code ? `${code}.${call}` : call });
  }

  protected filterSteps(filter: LocatorFilter | undefined, caller: string): QueryStep[] {
    if (filter === undefined) return [];
    const locator: Rule = [
      'a locator of the same tab',
      (value) =>
        value instanceof ElementFinder && value.#pages === this.#pages && value.#path.query.length > 0,
    ];
    const rules = { hasText: PATTERN, hasNotText: PATTERN, has: locator, hasNot: locator, visible: FLAG };
    checkOptions(filter, rules, caller);

    const steps: QueryStep[] = [];
    for (const kind of ['hasText', 'hasNotText'] as const) {
      const text = filter[kind];
      if (text) steps.push({ kind, text });
    }
    for (const kind of ['has', 'hasNot'] as const) {
      const inner = filter[kind];
      if (inner instanceof ElementFinder) steps.push({ kind, query: inner.#path.query });
    }
    if (filter.visible !== undefined) steps.push({ kind: 'visible', visible: filter.visible });
    return steps;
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

/** Prints an argument as code, on one line. */
function printValue(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true, maxStringLength: null });
}
