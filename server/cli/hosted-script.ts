import { setImmediate as nextTurn } from 'node:timers/promises';
import { BrowserDefinition, ServerDefinition, markOf } from '../code/marks.js';
import type { Hub } from '../hub/types.js';
import type { Prompt } from '../repl/prompt.js';
import { redefineEverywhere } from '../code/shipper.js';
import { CliError, EXIT } from './exit.js';
import type { Script, ScriptLoader } from './loader.js';
import { ScriptVersion } from './script-version.js';

type Definition = BrowserDefinition | ServerDefinition;

/** The script of a hub that the CLI runs. A new version takes over whole, or not at all. */
export class HostedScript {
  readonly #hub: Hub;
  readonly #loader: ScriptLoader;
  readonly #failedLater: (error: unknown) => void;
  /** Every function that has had each exported name. A handler in a page may hold any of them. */
  readonly #earlier = new Map<string, Set<Definition>>();
  #exports: Script['named'] = {};
  #prompt: Prompt | undefined;
  #version: ScriptVersion | undefined;
  #cleanUp: (() => Promise<void>) | undefined;

  /** `failedLater` gets what a default export throws after it has waited for something. */
  constructor(hub: Hub, loader: ScriptLoader, failedLater: (error: unknown) => void) {
    this.#hub = hub;
    this.#loader = loader;
    this.#failedLater = failedLater;
  }

  /** Whether the version in use has routes that the hub could not take any more. */
  get skippedRoutes(): boolean {
    return this.#version?.skippedRoutes ?? false;
  }

  /** Keeps the named exports of the version in use in a prompt's scope. */
  exportTo(prompt: Prompt): void {
    this.#prompt = prompt;
    prompt.define(this.#exports);
  }

  /** Loads the script and calls its default export. If either fails, the version before stays in use. */
  async load(): Promise<void> {
    const { main, named } = await this.#loader.load();
    if (markOf(main) instanceof BrowserDefinition) {
      const fix = 'To run it in each tab, write: export default (hub) => { hub.addToBoot(fn); }';
      throw new CliError(
        EXIT.usage,
        `The default export runs in Node, so it cannot be a browser function. ${fix}`,
      );
    }

    const version = new ScriptVersion(this.#hub, this.#hub.url !== undefined);
    const undo = this.#redefineEarlier(named);
    this.#version?.withdraw();
    const setup = new Promise((resolve) => resolve(main?.(version.hub)));
    try {
      // Not to its end, since it may be waiting for a tab.
      await Promise.race([setup, nextTurn()]);
    } catch (error) {
      version.withdraw();
      undo();
      this.#version?.restore();
      throw error;
    }

    void this.#cleanUp?.();
    const finished = setup.catch(this.#failedLater);
    this.#cleanUp = () => finished.then(callIfFunction).catch(this.#failedLater);
    this.#version = version;
    this.#prompt?.undefine(Object.keys(this.#exports));
    this.#prompt?.define(named);
    this.#exports = named;
    for (const [key, definition] of definitionsIn(named))
      this.#earlier.set(key, (this.#earlier.get(key) ?? new Set()).add(definition));
  }

  /** Gives the functions of earlier versions their new bodies, also in the pages. Returns what undoes that. */
  #redefineEarlier(named: Script['named']): () => void {
    const undos: (() => void)[] = [];
    const undo = (): void => {
      for (const step of undos.reverse()) step();
    };
    const definitions = definitionsIn(named);
    // A function from a package is the same one in every version, and is not the script's to change.
    const isShared = (definition: Definition): boolean =>
      definitions.some(([, other]) => other === definition);
    try {
      for (const [key, newer] of definitions) {
        for (const older of this.#earlier.get(key) ?? [])
          if (!isShared(older)) undos.push(adoptBody(older, newer));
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
    return typeof mark === 'object' && mark.body ? [[key, mark]] : [];
  });
}

/** Makes `older` behave as `newer` does, if both run on the same side. Returns what undoes that. */
function adoptBody(older: Definition, newer: Definition): () => void {
  if (older instanceof ServerDefinition && newer instanceof ServerDefinition) {
    const before = { body: older.body, check: older.check };
    Object.assign(older, { body: newer.body, check: newer.check });
    return () => Object.assign(older, before);
  }
  if (!(older instanceof BrowserDefinition && newer instanceof BrowserDefinition)) return () => undefined;

  const become = ({ body, timeout }: Pick<BrowserDefinition, 'body' | 'timeout'>): void => {
    if (body) redefineEverywhere(older, body);
    older.timeout = timeout;
  };
  const before = { body: older.body, timeout: older.timeout };
  become(newer);
  return () => become(before);
}

async function callIfFunction(cleanUp: unknown): Promise<void> {
  if (typeof cleanUp === 'function' && !markOf(cleanUp)) await (cleanUp as () => unknown)();
}
