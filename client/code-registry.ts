import { defineValue } from '../shared/codec/tags.js';
import type { ModuleContext } from '../shared/page-module.js';
import type { Task } from '../shared/peer/endpoint.js';
import type { Imports } from '../shared/peer/imports.js';
import type { CodeMessage } from '../shared/protocol.js';
import type { Loader } from './loader.js';
import { nameAfterScript } from './webkit-stacks.js';

type PageFunction = (this: unknown, ...args: unknown[]) => unknown;

/** A browser function. Page code holds the `wrapper`, so replacing the `body` redefines it for every holder. */
interface Definition {
  readonly id: number;
  readonly wrapper: PageFunction;
  body?: PageFunction;
}

const definitionsByWrapper = new WeakMap<object, Definition>();

/** The browser functions, browser values and page modules that one driving process has sent to the page. */
export class CodeRegistry {
  readonly #imports: Imports;
  readonly #loader: Loader;
  readonly #context: ModuleContext;
  /** The functions that the server may call by id. Others live only as long as page code holds them. */
  readonly #pinned = new Map<number, Definition>();
  readonly #values = new Map<number, { value: unknown }>();
  /** By hash: the exports of each module, or the error that kept it from loading. */
  readonly #modules = new Map<string, object>();

  constructor(imports: Imports, loader: Loader, context: ModuleContext) {
    this.#imports = imports;
    this.#loader = loader;
    this.#context = context;
  }

  /** The task that calls a pinned function, with whichever body that has when the task starts. */
  task(id: number): Task {
    const definition = this.#pinned.get(id) as Definition;
    return (args) => Reflect.apply(definition.body as PageFunction, undefined, args);
  }

  /** The function with this id. It exists before its body arrives, so that functions can refer to each other. */
  function(id: number): PageFunction {
    return this.#imports.share(id, () => createWrapper(id));
  }

  value(id: number): { value: unknown } {
    let variable = this.#values.get(id);
    if (!variable) this.#values.set(id, (variable = { value: undefined }));
    return variable;
  }

  /** A module's exports. If it failed to load, reading any of them throws the reason. */
  module(hash: string): unknown {
    const module = this.#modules.get(hash);
    return module instanceof Error ? new Proxy({}, { get: thrower(module) }) : module;
  }

  /** Applies a code message. Returns a promise if its code has to be imported first. */
  receive(message: CodeMessage): Promise<void> | undefined {
    switch (message.kind) {
      case 'define':
        return this.#define(message.target as PageFunction, message.hash, message.source, message.links);
      case 'module':
        return this.#loadModule(message.hash, message.source);
      case 'value':
        this.value(message.id).value = message.value;
        break;
      case 'unreadable':
        poison(this.value(message.id), message.error);
        break;
      case 'unpin':
        this.#pinned.delete(message.id);
        break;
      case 'forget':
        this.#values.delete(message.id);
    }
    return undefined;
  }

  #define(
    wrapper: PageFunction,
    hash: string,
    source: string | null,
    links: unknown[],
  ): Promise<void> | undefined {
    const definition = definitionsByWrapper.get(wrapper) as Definition;
    this.#pinned.set(definition.id, definition);
    return this.#loader.load(
      hash,
      source,
      (factory) => (definition.body = nameAfterScript(factory(...links) as PageFunction, hash)),
      (error) => (definition.body = thrower(error)),
    );
  }

  #loadModule(hash: string, source: string | null): Promise<void> | undefined {
    // After any load failure the server sends all modules again. One that did load keeps its instance and its state.
    const isLoaded = (): boolean => this.#modules.has(hash) && !(this.#modules.get(hash) instanceof Error);
    return this.#loader.load(
      hash,
      source,
      (factory) => {
        if (isLoaded()) return;
        const functions = factory(this.#context) as Record<string, object>;
        for (const fn of Object.values(functions)) Object.assign(fn, { local: fn });
        this.#modules.set(hash, { ...functions, local: functions });
      },
      (error) => isLoaded() || this.#modules.set(hash, error),
    );
  }
}

function createWrapper(id: number): PageFunction {
  const browserFunction: PageFunction = function (...args) {
    return (definition.body as PageFunction).apply(this, args);
  };
  const definition: Definition = { id, wrapper: browserFunction };
  definitionsByWrapper.set(browserFunction, definition);
  return Object.assign(browserFunction, { local: browserFunction });
}

/** Makes reading a browser value throw, until something is assigned to it. */
function poison(variable: { value: unknown }, error: unknown): void {
  Object.defineProperty(variable, 'value', {
    get: thrower(error),
    set: (value: unknown) => defineValue(variable, 'value', value),
  });
}

function thrower(error: unknown): () => never {
  return () => {
    throw error;
  };
}
