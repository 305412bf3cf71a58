// Starts chii's build of Chrome's DevTools, without the parts that need a real debugger.

interface Legacy {
  ViewManager: { maybeRemoveViewExtension(id: string): boolean };
}

const UNSUPPORTED_VIEWS = [
  'sources',
  'sources.quick',
  'sources.search-sources-tab',
  'elements.domBreakpoints',
  'elements.layout',
  'accessibility.view',
  'developer-resources',
  'issues-pane',
  'rendering',
  'sensors',
  'emulation-locations',
  'throttling-conditions',
  'blackbox',
  'workspace',
];

/** The address is not a literal, so the bundler leaves it for the browser. */
const load = (path: string): Promise<unknown> => import(new URL(path, location.href).href);

// Safari lacks both, and DevTools needs them.
if (!('requestIdleCallback' in window)) await load('third_party/polyfill/requestIdleCallback.js');
if (navigator.vendor.startsWith('Apple')) await load('third_party/polyfill/customElement.js');

// The app registers its views as it loads, and reads them only after it has fetched its texts.
const legacy = (await load('ui/legacy/legacy.js')) as Legacy;
await load('entrypoints/chii_app/chii_app.js');
for (const id of UNSUPPORTED_VIEWS) legacy.ViewManager.maybeRemoveViewExtension(id);

export {};
