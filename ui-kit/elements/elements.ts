import { TEXT, checkArgument, type Rule } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { adoptStyle } from '../util/dom.js';
import type { Remover } from '../util/lifetime.js';
import { find, pageBody, type ElementTarget } from './find.js';
import { populate, type Child, type Props } from './props.js';

/** The type of element for an HTML tag name. */
export type HtmlElementOf<Tag> = Tag extends keyof HTMLElementTagNameMap
  ? HTMLElementTagNameMap[Tag]
  : HTMLElement;

/** The type of element for an SVG tag name. */
export type SvgElementOf<Tag> = Tag extends keyof SVGElementTagNameMap
  ? SVGElementTagNameMap[Tag]
  : SVGElement;

/** The helpers that make, place and measure elements. */
export interface ElementHelpers {
  /** Makes an element, which is not in the page yet. Children that are strings stay text. */
  createElement: <Tag extends string>(
    tag: Tag,
    props?: Props | null,
    ...children: Child[]
  ) => HtmlElementOf<Tag>;
  /** Makes an SVG element, as `createElement` does. */
  createSvg: <Tag extends string>(tag: Tag, props?: Props | null, ...children: Child[]) => SvgElementOf<Tag>;
  /** Moves an element to the end of `parent`, or of the body, and returns it. */
  appendElement: <E extends Element = HTMLElement>(element: E | string, parent?: ElementTarget) => E;
  /** Takes an element out of the page. */
  removeElement: (element: ElementTarget) => void;
  /** Whether the page has an element with this id. */
  checkElement: (id: string) => boolean;
  /** The element with this id, or `null`. */
  getElementById: (id: string) => HTMLElement | null;
  /** The element's id. It is given one if it has none. */
  getElementId: (element: ElementTarget) => string;
  /** The element's parent, or `null`. */
  parentElement: (element: ElementTarget) => HTMLElement | null;
  /** The element's width in CSS pixels, with its border. */
  elementWidth: (element: ElementTarget) => number;
  /** The element's height in CSS pixels, with its border. */
  elementHeight: (element: ElementTarget) => number;
  /** Replaces the element's content with HTML. It is not sanitized, so never pass untrusted text. */
  setHtml: (element: ElementTarget, html: string) => void;
  /** Applies CSS to the page. Returns a remover. */
  addStyle: (css: string) => Remover;
}

const TAG: Rule = ['the name of a tag', (tag) => typeof tag === 'string' && /^[a-z][^\s<>/]*$/i.test(tag)];

/** Makes the element helpers. */
export function elementHelpers(context: ModuleContext): ElementHelpers {
  const create = (helper: string, make: (tag: string) => Element) => {
    return (tag: string, props?: unknown, ...children: Child[]): never => {
      checkArgument(tag, TAG, `The tag "${tag}" of ${helper}()`);
      const element = make(tag);
      populate(context, element, props, children);
      return element as never;
    };
  };

  return {
    createElement: create('createElement', (tag) => document.createElement(tag)),
    createSvg: create('createSvg', (tag) => document.createElementNS('http://www.w3.org/2000/svg', tag)),
    appendElement: (element, parent = pageBody()) =>
      find(parent, 'appendElement').appendChild(find(element, 'appendElement')) as never,
    removeElement: (target) => {
      const element = find(target, 'removeElement');
      element.parentNode?.removeChild(element);
    },
    checkElement: (id) => document.getElementById(id) !== null,
    getElementById: (id) => document.getElementById(id),
    getElementId: (element) => ensureId(find(element, 'getElementId')),
    parentElement: (element) => find(element, 'parentElement').parentElement,
    elementWidth: (element) => find(element, 'elementWidth').getBoundingClientRect().width,
    elementHeight: (element) => find(element, 'elementHeight').getBoundingClientRect().height,
    setHtml: (element, html) => {
      find(element, 'setHtml').innerHTML = html;
    },
    addStyle: (css) => {
      checkArgument(css, TEXT, 'The CSS of addStyle()');
      return adoptStyle(css);
    },
  };
}

/** Uses the attribute, as an input named "id" shadows `form.id`. A new id is random, as the element may be detached. */
function ensureId(element: Element): string {
  if (!element.getAttribute('id'))
    element.setAttribute('id', `tabwire-${Math.random().toString(36).slice(2)}`);
  return element.getAttribute('id') ?? '';
}
