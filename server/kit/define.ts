import { mark } from '../code/marks.js';
import { PageModule, type ModuleFunctionOptions } from '../code/page-module.js';
import { SOURCE } from '../generated/kit.js';

export type HelperSettings = ModuleFunctionOptions;

/** Builds the server's `ui` object, which has a browser function for each helper of the kit. */
export function defineKit(helpers: Record<string, HelperSettings>): object {
  const kit = new PageModule(SOURCE);
  const functions = Object.entries(helpers).map(
    ([name, options]) => [name, kit.function(name, options)] as const,
  );
  const local = Object.freeze(Object.fromEntries(functions.map(([name, fn]) => [name, fn.local])));
  const ui = Object.defineProperty({ ...Object.fromEntries(functions), local }, Symbol.toStringTag, {
    value: 'ui',
  });
  return Object.freeze(mark(ui, kit));
}
