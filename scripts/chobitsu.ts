// Fits chobitsu, which answers the DevTools protocol in a page, to pages that have a strict policy.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Plugin } from 'esbuild';
import { SUBPROTOCOL } from '../shared/protocol.js';

const FILES = dirname(createRequire(import.meta.url).resolve('chobitsu/Chobitsu'));

/** Polyfills, which would replace the page's built-ins, and the screencast's library, which Inspect does not offer. */
const LEFT_OUT = /^(core-js\/|path2d-polyfill$|html2canvas$)/;

/** For each file, the text to replace. The build fails if some is not there, as after an upgrade. */
const EDITS: Record<string, [from: string, to: string][]> = {
  'chobitsu/dist/cjs/domains/Runtime.js': [
    // This test of `eval` would be reported as a violation of the page's policy.
    ["eval('async () => {}');", ''],
    // Uncaught errors come from the tab's records, which have their stacks mapped.
    ['uncaught_1.default.start();', ''],
    // A value that cannot be described, such as a revoked proxy, must not make the page's `console.log` throw.
    [
      'args = (0, map_1.default)(args, function (arg) {\n                return objManager.wrap(arg, {\n                    generatePreview: true,\n                });',
      "args = (0, map_1.default)(args, function (arg) { if (typeof arg === 'bigint') return { type: 'bigint', description: arg + 'n', unserializableValue: arg + 'n' }; try { return objManager.wrap(arg, { generatePreview: true }); } catch (e) { return { type: 'string', value: '[unreadable]' }; }",
    ],
  ],
  // With a subtype, DevTools shows a string without its quotes.
  'chobitsu/dist/cjs/lib/objManager.js': [
    ["var subtype = 'object';", "var subtype = Object(value) === value ? 'object' : undefined;"],
  ],
  // It compiles a function only to name a class.
  'licia/Class.js': [['if (!isMiniProgram)', 'if (false)']],
  // `fetch(url, null)` is allowed.
  'chobitsu/dist/cjs/lib/request.js': [['if (options === void 0) {', 'if (options == null) {']],
  // A subclass must get its own prototype. Reporting the agent's own frames would cause more frames, without end.
  'chobitsu/dist/cjs/domains/Network.js': [
    [
      'var ws = new origWebSocket(url, protocols);',
      `var ws = Reflect.construct(origWebSocket, arguments, new.target); if (String(protocols).split(',')[0] === '${SUBPROTOCOL}') return ws;`,
    ],
  ],
  // A policy may forbid style elements and attributes, but not styles that are set through the CSS object model.
  'chobitsu/dist/cjs/domains/Overlay.js': [
    [
      'shadowRoot.appendChild(style);',
      'try { var sheet = new CSSStyleSheet(); sheet.replaceSync(css); shadowRoot.adoptedStyleSheets = [sheet]; } catch (e) { shadowRoot.appendChild(style); }',
    ],
  ],
  'chobitsu/dist/cjs/domains/CSS.js': [
    [
      "node.setAttribute('style', cssText);",
      "node.style.cssText = cssText; node.setAttribute('style', cssText);",
    ],
  ],
  // Trusted Types forbid even an empty `innerHTML`.
  'luna-dom-highlighter/cjs/dom-highlighter/overlay/tool_highlight.js': [
    ["innerHTML = ''", "textContent = ''"],
  ],
  'luna-dom-highlighter/cjs/share/Component.js': [["$container.html('')", "$container.text('')"]],
};

/** Resolves `chobitsu-files/…`, and applies the changes above. */
export const chobitsuPlugin: Plugin = {
  name: 'chobitsu',
  setup(build) {
    build.onResolve({ filter: /^chobitsu-files\// }, ({ path }) => ({
      path: join(FILES, path.slice(path.indexOf('/'))),
    }));
    build.onResolve({ filter: LEFT_OUT }, ({ path }) => ({ path, namespace: 'left-out' }));
    build.onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: '' }));
    build.onLoad({ filter: /\.css$/ }, ({ path }) => ({
      contents: `module.exports = ${JSON.stringify(readFileSync(path, 'utf8'))}`,
    }));
    build.onLoad({ filter: /node_modules.(chobitsu|licia|luna-dom-highlighter).*\.js$/ }, ({ path }) => {
      let contents = readFileSync(path, 'utf8');
      for (const [from, to] of EDITS[path.replaceAll('\\', '/').replace(/.*node_modules\//, '')] ?? []) {
        if (!contents.includes(from)) throw new Error(`${path} no longer contains: ${from}`);
        contents = contents.replaceAll(from, () => to);
      }
      return { contents };
    });
  },
};
