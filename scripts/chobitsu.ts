// Fits chobitsu, which answers the DevTools protocol in a page, to our wrappers and to pages with a strict policy.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'esbuild';
import { editDependencies, replace } from './edit-dependencies.js';

const FILES = dirname(createRequire(import.meta.url).resolve('chobitsu/Chobitsu'));
const REMOTE_OBJECTS = fileURLToPath(
  new URL('../client/modules/devtools/values/remote-objects.ts', import.meta.url),
);

/** Polyfills, which would replace the page's built-ins, and the screencast's library, which Inspect does not offer. */
const LEFT_OUT = /^(core-js\/|path2d-polyfill$|html2canvas$)/;

const edits = editDependencies('scripts/chobitsu.ts', {
  'chobitsu/dist/cjs/domains/Runtime.js': [
    // This test of `eval` would be reported as a violation of the page's policy.
    replace("eval('async () => {}');", ''),
    // Uncaught errors come from the tab's records, which have their stacks mapped.
    replace('uncaught_1.default.start();', ''),
    // chobitsu must wrap none of the page's functions. The hooks in client/modules/devtools/ do the watching.
    replace('monitorConsole();', ''),
  ],
  'chobitsu/dist/cjs/domains/Network.js': [replace('enableXhr();\nenableFetch();\nenableWebSocket();', '')],
  'chobitsu/dist/cjs/domains/DOMDebugger.js': [
    replace(
      /^var winEventProto = [^]*?(?=^function addEvent)/gm,
      'exports.addEvent = addEvent; exports.rmEvent = rmEvent;',
    ),
  ],
  'chobitsu/dist/cjs/domains/DOM.js': [
    replace(
      'Element.prototype.attachShadow = function (init)',
      'exports.noteShadowRoot = function (shadowRoot)',
    ),
    replace('var shadowRoot = origAttachShadow.apply(this, [init]);', ''),
  ],
  // The domains that remain chobitsu's share our table of objects, so that an id means the same to all.
  'chobitsu/dist/cjs/lib/objManager.js': [
    () => `export { toRemoteObject as wrap, objectOf as getObj } from ${JSON.stringify(REMOTE_OBJECTS)};`,
  ],
  // It compiles a function only to name a class.
  'licia/Class.js': [replace('if (!isMiniProgram)', 'if (false)')],
  // A policy may forbid style elements and attributes, but not styles that are set through the CSS object model.
  'chobitsu/dist/cjs/domains/Overlay.js': [
    replace(
      'shadowRoot.appendChild(style);',
      'try { var sheet = new CSSStyleSheet(); sheet.replaceSync(css); shadowRoot.adoptedStyleSheets = [sheet]; } catch (e) { shadowRoot.appendChild(style); }',
    ),
  ],
  'chobitsu/dist/cjs/domains/CSS.js': [
    replace(
      "node.setAttribute('style', cssText);",
      "node.style.cssText = cssText; node.setAttribute('style', cssText);",
    ),
  ],
  // Trusted Types forbid even an empty `innerHTML`.
  'luna-dom-highlighter/cjs/dom-highlighter/overlay/tool_highlight.js': [
    replace("innerHTML = ''", "textContent = ''"),
  ],
  'luna-dom-highlighter/cjs/share/Component.js': [replace("$container.html('')", "$container.text('')")],
});

/** Resolves `chobitsu-files/…`, and loads what those files import. */
const files: Plugin = {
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
  },
};

/** The esbuild plugins for a bundle that includes chobitsu. */
export const chobitsuPlugins = [files, edits];
