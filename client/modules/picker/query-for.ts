// Writes the locator that a person would write for an element.

import { getAriaRole, getElementAccessibleName } from 'ivya/utils';
import { ARIA_ROLES, type Query, type QueryStep, type TextStepKind } from '../../../shared/locators.js';
import { isPassword } from '../elements.js';
import { pathOf } from '../input/dom.js';
import { labelsOf } from '../locators/label-index.js';
import { findAll } from '../locators/query.js';

/** A longer text is matched by its start. */
const MAX_TEXT_LENGTH = 60;
/** How many ancestors are tried as a scope. Each costs several searches of the page. */
const MAX_SCOPES = 6;

/** A query that matches this element and no other. */
export function queryFor(element: Element): Query {
  const steps = stepsFor(element);
  const alone = uniqueStep(element, steps, []);
  if (alone) return [alone];

  for (const ancestor of pathOf(element).slice(1, 1 + MAX_SCOPES)) {
    const scope = uniqueStep(ancestor, stepsFor(ancestor), []);
    const inner = scope && uniqueStep(element, steps, [scope]);
    if (inner) return [scope, inner];
  }

  const step = steps.find((each) => findAll([each]).includes(element)) ?? selector('*');
  return [step, { kind: 'nth', index: findAll([step]).indexOf(element) }];
}

function uniqueStep(element: Element, steps: QueryStep[], scope: Query): QueryStep | undefined {
  return steps.find((step) => {
    const matches = findAll([...scope, step]);
    return matches.length === 1 && matches[0] === element;
  });
}

/** The ways to name an element. Those that are most likely to survive a change of the page come first. */
function stepsFor(element: Element): QueryStep[] {
  const attribute = (name: string): string => element.getAttribute(name) ?? '';
  const byText = (kind: TextStepKind, whole: string): QueryStep[] =>
    variants(whole).map((variant) => ({ kind, ...variant }));

  const role = ARIA_ROLES.find((each) => each === getAriaRole(element) && !/^(generic|none|pres)/.test(each));
  const name = getElementAccessibleName(element, false);
  // A name includes the value of a field inside the element or its label.
  const passwords = Array.from(document.querySelectorAll('input')).filter(isPassword);
  const safeName = passwords.some(({ value }) => value && name.includes(value)) ? '' : name;
  const tag = CSS.escape(element.localName);
  const [id, testId] = [attribute('id'), attribute('data-testid')];

  const steps: (QueryStep[] | QueryStep | '' | undefined)[] = [
    testId && { kind: 'testId', text: testId },
    role &&
      variants(safeName).map(({ text, ...rest }) => ({
        kind: 'role',
        role,
        options: { name: text, ...rest },
      })),
    'labels' in element || labelsOf(element).length ? byText('label', safeName) : [],
    byText('placeholder', attribute('placeholder')),
    byText('altText', attribute('alt')),
    byText('title', attribute('title')),
    id && selector(`#${CSS.escape(id)}`),
    element.childElementCount > 2 ? [] : byText('text', element.textContent),
    role && { kind: 'role', role, options: {} },
    Array.from(element.classList, (each) => selector(`${tag}.${CSS.escape(each)}`)).slice(0, 3),
    selector(tag),
  ];
  return steps.flatMap((step) => (typeof step === 'object' ? step : []));
}

/** A text as a finder takes it: loosely, and then exactly. */
function variants(whole: string): { text: string; exact?: true }[] {
  const text = whole.replace(/\s+/g, ' ').trim();
  if (text.length <= MAX_TEXT_LENGTH) return text ? [{ text }, { text, exact: true }] : [];
  return [{ text: text.slice(0, MAX_TEXT_LENGTH).replace(/ \S*$|[\ud800-\udbff]$/, '') }];
}

function selector(css: string): QueryStep {
  return { kind: 'selector', selector: css };
}
