import type { ModuleContext } from '../shared/page-module.js';
import type { Task } from '../shared/peer/endpoint.js';
import type { Imports } from '../shared/peer/imports.js';
import type { CodeMessage } from '../shared/protocol.js';
import type { Loader } from './loader.js';
import type { HasLocal } from './agent-slot.js';

type Body = (this: unknown, ...args: unknown[]) => unknown;

/** What stands behind a browser function. Replacing the body redefines it for everybody who holds it. */
interface Cell {
  readonly id: number;
  /** The browser function, which lives for as long as its cell is pinned. */
  readonly face: Body;
  body?: Body;
}

const cells = new WeakMap<object, Cell>();

/** The browser functions, the browser values and the kit that one driving process has put into the page. */
export class CodeRegistry {
  kit: unknown;

  readonly #imports: Imports;
  readonly #loader: Loader;
  readonly #kitHost: ModuleContext;
  /** The functions that the server may call by id. Others live only as long as the page holds them. */
  readonly #pinned = new Map<number, Cell>();
  readonly #values = new Map<number, { value: unknown }>();
  #hasKit = false;

  constructor(imports: Imports, loader: Loader, kitHost: ModuleContext) {
    this.#imports = imports;
    this.#loader = loader;
    this.#kitHost = kitHost;
  }

  /** A call of a function that the server has pinned. It has the body of the time when it starts. */
  task(id: number): Task {
    const cell = this.#pinned.get(id) as Cell;
    return (args) => Reflect.apply(cell.body as Body, undefined, args);
  }

  /** The function with this id. It exists before its body does, so that functions can link in a circle. */
  function(id: number): Body {
    return this.#imports.share(id, () => makeFunction(id));
  }

  value(id: number): { value: unknown } {
    let variable = this.#values.get(id);
    if (!variable) this.#values.set(id, (variable = { value: undefined }));
    return variable;
  }

  take(note: CodeMessage): Promise<void> | undefined {
    switch (note.kind) {
      case 'define':
        return this.#define(note.target as Body, note.hash, note.source, note.links);
      case 'kit':
        return this.#installKit(note.hash, note.source);
      case 'value':
        this.value(note.id).value = note.value;
        break;
      case 'unpin':
        this.#pinned.delete(note.id);
        break;
      case 'forget':
        this.#values.delete(note.id);
    }
    return undefined;
  }

  #define(target: Body, hash: string, source: string | null, links: unknown[]): Promise<void> | undefined {
    const cell = cells.get(target) as Cell;
    this.#pinned.set(cell.id, cell);
    return this.#loader.load(
      hash,
      source,
      (factory) => (cell.body = factory(...links) as Body),
      (error) => (cell.body = thrower(error)),
    );
  }

  #installKit(hash: string, source: string | null): Promise<void> | undefined {
    return this.#loader.load(
      hash,
      source,
      (factory) => {
        if (this.#hasKit) return;
        const helpers = factory(this.#kitHost) as Record<string, object>;
        for (const helper of Object.values(helpers))
          Object.assign(helper, { local: helper } satisfies HasLocal);
        this.kit = { ...helpers, local: helpers };
        this.#hasKit = true;
      },
      (error) => {
        if (!this.#hasKit) this.kit = new Proxy({}, { get: thrower(error) });
      },
    );
  }
}

function makeFunction(id: number): Body {
  const browserFunction: Body = function (...args) {
    return (cell.body as Body).apply(this, args);
  };
  const cell: Cell = { id, face: browserFunction };
  cells.set(browserFunction, cell);
  return Object.assign(browserFunction, { local: browserFunction } satisfies HasLocal);
}

function thrower(error: Error): () => never {
  return () => {
    throw error;
  };
}
