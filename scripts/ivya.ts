// Brings ivya, which is a fork of an older Playwright's selector engine, in line with the Playwright in package.json.
// tests/tabs/parity/aria.test.ts has a case for each edit. Remove an edit when a new ivya passes without it.

import { fileURLToPath } from 'node:url';
import { editDependencies, forbid, replace, type Edit } from './edit-dependencies.js';

const RULES = fileURLToPath(new URL('../client/modules/locators/aria-rules.ts', import.meta.url));

const importRules: Edit = (code) => `import * as rules from ${JSON.stringify(RULES)};${code}`;

/** Puts code before a text. */
const before = (text: string, code: string): Edit => replace(text, `${code}$&`);
/** Puts code after a text. */
const after = (text: string, code: string): Edit => replace(text, `$&${code}`);
/** Gives a function at the top level of the file another body. */
const redefine = (name: string, body: string): Edit =>
  replace(new RegExp(`^(function ${name}\\(.*)$[^]*?^\\}`, 'gm'), `$1 ${body} }`);

const roles = [
  replace(/^\tTH: \(e\) => \{$[^]*?^\t\},/gm, 'TH: rules.headerRole, SEARCH: () => "search",'),
  after('const allRoles = [', '"mark",'),
  after('(element.getAttribute("role") || "")', '.toLowerCase()'),
  replace('e.hasAttribute("list") ?', 'e.list ?'),
];

const names = [
  replace('ref.split(" ")', 'ref.split(/[ \\t\\n\\f\\r]/)'),
  redefine(
    'getAriaLabelledByElements',
    `const labels = element.ariaLabelledByElements ?? getIdRefs(element, element.getAttribute("aria-labelledby"));
    return labels.length ? [...labels] : null;`,
  ),

  replace('element.labels', 'rules.labelsOf(element)'),
  forbid(/\w\.labels\b/),
  before('isNonHiddenInput) {', 'rules.labelsOf(element).length || '),
  after('if (!labelledBy && (tagName === "TEXTAREA"', ' || rules.labelsOf(element).length'),
  after('const usePlaceholder = tagName === "INPUT" && [', '"number",'),
  before(
    'if (tagName === "INPUT" && element.type === "image") {',
    `if (rules.optionLabel(element)) return rules.optionLabel(element);
    if (tagName === "INPUT" && element.type === "file")
      if (options.embeddedInLabelledBy || !rules.labelsOf(element).length) return "Choose File";`,
  ),
  after('if (role === "textbox"', ' || role === "searchbox"'),
  replace('[aria-selected=\\"true\\"]', '[aria-selected=true i]'),

  replace(
    'getPseudoContentImpl(getElementComputedStyle(element, pseudo))',
    'rules.generatedText(element, pseudo) ?? ""',
  ),
  before(
    'if (assignedNodes.length) for',
    'const replacement = rules.generatedText(element); if (replacement !== undefined) tokens.push(replacement); else ',
  ),
  replace(
    'if (node.nodeType === 3) tokens.push',
    `if (node.nodeType === 3 && (
      !rules.isLeftOut(node) || options.includeHidden || Object.values(options).some((option) => option?.hidden)
    )) tokens.push`,
  ),
];

const states = [
  replace(/getAttribute\("aria-(checked|pressed|expanded|invalid)"\)/g, '$&?.toLowerCase() ?? null'),
  before('belongsToDisabledFieldSet(element));', 'element.matches("optgroup[disabled] option") || '),
  redefine(
    'hasExplicitAriaDisabled',
    'return kAriaDisabledRoles.includes(getAriaRole(element)) && rules.isAriaDisabled(element);',
  ),
  replace(' && Ivya.options.browser !== "webkit"', ''),
  replace('element.checkVisibility()', 'rules.drawnBy(element).checkVisibility()'),
];

const texts = [
  after('root.type === "submit" || ', 'root.type === "reset" || '),
  replace(
    /(currentImmediate \+= child\.nodeValue \|\| "";\s*\} else) /g,
    '$1 if (child.nodeType !== Node.COMMENT_NODE) ',
  ),
  // With the flag `g` or `y`, a pattern would go on from where it matched in the element before.
  replace('re.test(elementText.full)', 'elementText.full.search(re) >= 0'),
  replace(/!!(\w+)\.match\((attrValue|value)\)/g, '$1.search($2) >= 0'),
  replace('[dgimsuy]', '[dgimsuvy]'),
];

/** `instanceof` fails for the elements of a frame. */
const frames = [
  replace('element instanceof HTMLFormElement', 'typeof element.tagName !== "string"'),
  replace('root instanceof HTMLInputElement', 'root.localName === "input"'),
  replace('root instanceof HTMLIFrameElement', 'root.localName === "iframe"'),
  forbid(/instanceof HTML/),
];

/** The option of `getByRole`. */
const description = [
  before(
    'if (options.pressed !== void 0) props.push',
    `if (options.description !== undefined)
      props.push(["description", escapeForAttributeSelector(options.description, options.exact)]);`,
  ),
  before(
    'case "include-hidden":',
    `case "description":
      options.description = typeof attr.value !== "string" ? attr
        : { ...attr, value: normalizeWhiteSpace(attr.value), op: internal && !attr.caseSensitive ? "*=" : attr.op };
      break;`,
  ),
  replace(/validateAttributes\((attrs|parsed\.attributes), role/g, '$&, internal'),
  before(
    'if (options.name !== void 0) {\n\t\t\tconst accessibleName',
    `if (options.description) {
      const description = normalizeWhiteSpace(getElementAccessibleDescription(element, !!options.includeHidden));
      if (!matchesAttributePart(description, options.description)) return;
    }`,
  ),
];

const snapshot = [
  before('import { A as', 'import { getAriaInvalid } from "../publicUtils.js";'),
  replace(
    'if (!parentElementVisible) return;',
    'if (!parentElementVisible || rules.isLeftOut(node)) return;',
  ),
  after(
    'function toAriaNode(element) {',
    'if (element.matches("iframe, frame")) return { role: "iframe", name: "", children: [], props: {}, frame: element };',
  ),
  replace(
    'element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement',
    'element.localName === "input" || element.localName === "textarea"',
  ),
  forbid(/instanceof HTML/),
  before(
    'if (kAriaLevelRoles.includes(role))',
    `result.invalid = role !== "treegrid" && getAriaInvalid(element);
    result.required = rules.isRequired(element, role);`,
  ),
  replace('props.url = href;', 'props.url = href.replace(/^(data:[^,]*,)[^]*/, (_, start) => start + "…");'),

  // The states are in alphabetical order.
  replace('if (props.level) s += ` [level=${props.level}]`;', ''),
  before(
    'if (props.pressed === true) s +=',
    `if (props.invalid && props.invalid !== "false")
      s += props.invalid === "true" ? " [invalid]" : " [invalid=" + props.invalid + "]";
    if (props.level) s += " [level=" + props.level + "]";`,
  ),
  before('if (props.selected) s +=', 'if (props.required) s += " [required]";'),

  after(
    'key += renderAriaProps(ariaNode);',
    `if (yamlStringNeedsQuotes(key)) key = "'" + key.replaceAll("'", "''") + "'";`,
  ),
  after('function yamlStringNeedsQuotes(str) {', 'if (/^(~|[-+]?\\.(inf|nan))$/i.test(str)) return true;'),
];

/** The esbuild plugin for any bundle that may include ivya. */
export const ivyaPlugin = editDependencies(
  'scripts/ivya.ts',
  {
    'ivya/dist/src-c2dVUPx0.js': [
      ...roles,
      ...names,
      ...states,
      ...texts,
      ...frames,
      ...description,
      importRules,
    ],
    'ivya/dist/aria/index.js': [...snapshot, importRules],
  },
  { forAnyBundle: true },
);
