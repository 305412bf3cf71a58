import type { BrowserFunction } from '../types/functions.js';
import { browserFunction } from './browser.js';
import { scriptOf, type Script } from './linker.js';
import { BrowserDefinition, mark, type Interceptor } from './marks.js';

/** How the server calls one function of a page module. */
export interface ModuleFunctionOptions {
  /** Replaces the hub's default timeout. A function that waits for a person has `Infinity`. */
  timeout?: number;
  interceptor?: Interceptor;
}

const modules: PageModule[] = [];

/** The source of the page module with this hash, if this process has one. */
export function pageModuleSource(hash: string): string | undefined {
  return modules.find(({ script }) => script.hash === hash)?.script.source;
}

/**
 * A prebuilt bundle of page code, such as the UI kit. It is sent to a page on first use, under any Content Security
 * Policy. As an argument or a link of a browser function, it arrives as the module's exports.
 */
export class PageModule {
  readonly #source: string;
  #script: Script | undefined;

  /** `source` is the `SOURCE` of a file in server/generated/. */
  constructor(source: string) {
    this.#source = source;
    modules.push(this);
    mark(this, this);
  }

  get script(): Script {
    return (this.#script ??= scriptOf(this.#source));
  }

  /** Makes a browser function that calls one of the module's exports. */
  function(name: string, options: ModuleFunctionOptions = {}): BrowserFunction {
    const definition = Object.assign(new BrowserDefinition(), options);
    const script = scriptOf(`function(module){return(...a)=>module.${name}(...a)}`);
    definition.linked = { script, links: [this], marked: [] };
    return browserFunction(definition, name);
  }
}
