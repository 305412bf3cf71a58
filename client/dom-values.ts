// How the page's DOM values are sent: some as plain copies, and the others as handles with a description.

import { kindOf } from '../shared/codec/tags.js';

/** The object-valued fields of an event that its copy keeps. */
const EVENT_OBJECTS =
  /^(target|currentTarget|relatedTarget|submitter|detail|data|state|error|reason|(changedT|t)ouches)$/;

/** The plain copy that stands for a DOM value, or `undefined` for one that travels as a handle. */
export function plainCopy(value: object): object | undefined {
  const kind = kindOf(value);
  if (/^((Radio)?NodeList|HTML\w*Collection|FileList|TouchList)$/.test(kind)) {
    return Array.from(value as ArrayLike<unknown>);
  }
  if (kind.startsWith('DOMRect') && kind !== 'DOMRectList') return (value as DOMRect).toJSON() as object;
  if (kind !== 'Touch' && !kind.endsWith('Event')) return undefined;

  const copy: Record<string, unknown> = {};
  for (const key in value) {
    const item = value[key as keyof object] as unknown;
    const isConstant = /^[A-Z]/.test(key);
    if (!isConstant && (EVENT_OBJECTS.test(key) || Object(item) !== item)) copy[key] = item;
  }
  return copy;
}

/** A short name for a value that is not copied, such as `<button#save.primary>`. */
export function describe(value: object): string {
  try {
    if (typeof value === 'function') return `[Function ${value.name || '(anonymous)'}]`;
    if (!kindOf(value).endsWith('Element')) return `[${value.constructor.name}]`;

    // By attribute, since a form's inputs hide its properties.
    const element = value as Element;
    const id = element.getAttribute('id');
    const classes = element.getAttribute('class')?.trim();
    return `<${element.localName}${id ? `#${id}` : ''}${classes ? `.${classes.replace(/\s+/g, '.')}` : ''}>`;
  } catch {
    return `[${kindOf(value)}]`;
  }
}
