// The copy is written as XML, which allows less than HTML. One bad name or character makes the whole image invalid.

const NAME = /^[a-z_][\w.-]*$/i;
const FORBIDDEN_CHARACTERS = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** Unlike `instanceof`, it also knows the elements of frames. */
export function isElement(node: Node): node is Element {
  return node.nodeType === Node.ELEMENT_NODE;
}

/** An element with a forbidden name is unknown to the browser, and so looks like any other unknown one. */
export function xmlTagName(name: string): string {
  return NAME.test(name) ? name : 'unknown';
}

/** Removes what XML forbids from a new copy, or replaces the copy. snapdom sees to its text and comments. */
export function asXml(copy: Node): Node {
  if (copy.nodeType === Node.PROCESSING_INSTRUCTION_NODE) return document.createTextNode('');
  if (!isElement(copy)) return copy;
  for (const child of Array.from(copy.childNodes)) {
    const valid = asXml(child);
    if (valid !== child) child.replaceWith(valid);
  }

  const name = xmlTagName(copy.localName);
  const element = name === copy.localName ? copy : document.createElementNS(copy.namespaceURI, name);
  for (const attribute of Array.from(copy.attributes)) {
    if (!NAME.test(attribute.localName) || attribute.name.startsWith('xmlns'))
      copy.removeAttributeNode(attribute);
    else if (element !== copy) element.setAttributeNodeNS(copy.removeAttributeNode(attribute));
  }
  if (element !== copy) element.append(...copy.childNodes);
  return element;
}

export function xmlText(text: string): string {
  return text.replace(FORBIDDEN_CHARACTERS, '\uFFFD');
}
