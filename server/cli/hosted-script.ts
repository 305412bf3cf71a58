import { setImmediate as nextTurn } from 'node:timers/promises';
import { BrowserDefinition, ServerDefinition, markOf } from '../code/marks.js';
import type { Hub } from '../hub/types.js';
import type { Prompt } from '../repl/prompt.js';
import { redefineEverywhere } from '../code/shipper.js';
import { CliError, EXIT } from './exit.js';
import type { Script, ScriptLoader } from './loader.js';
import { ScriptVersion } from './script-version.js';

type Definition = BrowserDefinition | ServerDefinition;

/** The user's script in `tabwire [script]`. A reload either replaces the running version fully or changes nothing. */
export class HostedScript {
  readonly #hub: Hub;
  readonly #loader: ScriptLoader;
  readonly #onAsyncError: (error: unknown) => void;
  /** For each exported name, its function in every version so far. A handler in a page may still hold any of them. */
  readonly #earlierDefinitions = new Map<string, Set<Definition>>();
  #exports: Script['named'] = {};
  #prompt: Prompt | undefined;
  #version: ScriptVersion | undefined;
  #cleanUp: (() => Promise<void>) | undefined;

  /** `onAsyncError` receives what the default export throws after `load` has returned, and what its clean-up throws. */
  constructor(hub: Hub, loader: ScriptLoader, onAsyncError: (error: unknown) => void) {
    this.#hub = hub;
    this.#loader = loader;
    this.#onAsyncError = onAsyncError;
  }

  /** Whether the running version tried to add routes after the hub had started to listen. */
  get skippedRoutes(): boolean {
    return this.#version?.skippedRoutes ?? false;
  }

  /** Puts the script's named exports in a prompt's scope, now and after each reload. */
  exportTo(prompt: Prompt): void {
    this.#prompt = prompt;
    prompt.define(this.#exports);
  }

  /** Loads the script and calls its default export. If either fails, the previous version keeps running. */
  async load(): Promise<void> {
    const { main, named } = await this.#loader.load();
    if (markOf(main) instanceof BrowserDefinition) {
      const problem = 'The default export runs in Node, so it cannot be a browser function.';
      const fix = 'To run it in each tab, write: export default (hub) => { hub.addToBoot(fn); }';
      throw new CliError(EXIT.usage, `${problem} ${fix}`);
    }

    const version = new ScriptVersion(this.#hub, this.#hub.url !== undefined);
    const undo = this.#redefineEarlier(named);
    this.#version?.deactivate();
    const setup = new Promise((resolve) => resolve(main?.(version.hub)));
    try {
      // Wait for immediate failures only, because the default export may go on to wait for a tab.
      await Promise.race([setup, nextTurn()]);
    } catch (error) {
      version.deactivate();
      undo();
      this.#version?.reactivate();
      throw error;
    }

    void this.#cleanUp?.();
    const finished = setup.catch(this.#onAsyncError);
    this.#cleanUp = () => finished.then(callIfFunction).catch(this.#onAsyncError);
    this.#version = version;
    this.#prompt?.undefine(Object.keys(this.#exports));
    this.#prompt?.define(named);
    this.#exports = named;
    for (const [key, definition] of definitionsIn(named))
      this.#earlierDefinitions.set(key, (this.#earlierDefinitions.get(key) ?? new Set()).add(definition));
  }

  /** Gives the functions of earlier versions their new bodies, also in the pages. Returns an undo function. */
  #redefineEarlier(named: Script['named']): () => void {
    const undoSteps: (() => void)[] = [];
    const undo = (): void => undoSteps.reverse().forEach((step) => step());
    const definitions = definitionsIn(named);
    // A function that is re-exported from a package is the same object in every version, and must not change.
    const shared = new Set(definitions.map(([, definition]) => definition));
    try {
      for (const [key, newer] of definitions) {
        for (const older of this.#earlierDefinitions.get(key) ?? [])
          if (!shared.has(older)) undoSteps.push(replaceBody(older, newer));
      }
    } catch (error) {
      undo();
      throw error;
    }
    return undo;
  }
}

function definitionsIn(named: Script['named']): [string, Definition][] {
  return Object.entries(named).flatMap(([key, value]) => {
    const mark = markOf(value);
    const isFunction = mark instanceof BrowserDefinition || mark instanceof ServerDefinition;
    return isFunction && mark.body ? [[key, mark]] : [];
  });
}

/** Makes `older` behave like `newer`, if both run on the same side. Returns an undo function. */
function replaceBody(older: Definition, newer: Definition): () => void {
  if (older instanceof ServerDefinition && newer instanceof ServerDefinition) {
    const before = { body: older.body, check: older.check };
    Object.assign(older, { body: newer.body, check: newer.check });
    return () => Object.assign(older, before);
  }
  if (!(older instanceof BrowserDefinition && newer instanceof BrowserDefinition)) return () => undefined;

  const apply = ({ body, timeout }: Pick<BrowserDefinition, 'body' | 'timeout'>): void => {
    if (body) redefineEverywhere(older, body);
    older.timeout = timeout;
  };
  const before = { body: older.body, timeout: older.timeout };
  apply(newer);
  return () => apply(before);
}

async function callIfFunction(cleanUp: unknown): Promise<void> {
  if (typeof cleanUp === 'function' && !markOf(cleanUp)) await (cleanUp as () => unknown)();
}
