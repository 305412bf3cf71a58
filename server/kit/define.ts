import { browserFunction } from '../code/browser.js';
import { BrowserDefinition, mark, type Interceptor } from '../code/marks.js';
import type { BrowserFunction } from '../types/functions.js';
import { scriptOf } from '../code/linker.js';

/** How a helper is called from the server. */
export interface HelperSettings {
  /** In place of the hub's default. One that waits for a person has `Infinity`. */
  timeout?: number;
  interceptor?: Interceptor;
}

/** Makes the server's `ui`: a browser function for each helper of the kit, which a page loads on first use. */
export function defineKit(helpers: Record<string, HelperSettings>): object {
  const kit = mark(Object.defineProperty({}, Symbol.toStringTag, { value: 'ui' }), 'kit');
  const functions = Object.entries(helpers).map(([name, settings]): [string, BrowserFunction] => {
    const definition = Object.assign(new BrowserDefinition(), settings);
    definition.linked = {
      module: scriptOf(`function(ui){return(...a)=>ui.${name}(...a)}`),
      links: [kit],
      marked: [],
    };
    return [name, browserFunction(definition, name)];
  });

  const local = Object.fromEntries(functions.map(([name, fn]) => [name, fn.local]));
  return Object.freeze(Object.assign(kit, Object.fromEntries(functions), { local: Object.freeze(local) }));
}
