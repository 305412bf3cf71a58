import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { commandsOf } from '../commands/table.js';
import * as tabwire from '../index.js';
import type { AnyFunction } from '../types/values.js';
import { CliError, EXIT } from './exit.js';
import { LOAD_PARAMETER, MODULE_PARAMETER, initialize, isUserFile, resolveSync } from './resolve-hook.js';

/** What a script exports. */
export interface Script {
  /** The default export. */
  main: AnyFunction | undefined;
  named: Record<string, unknown>;
}

/** Parts of Node's module API that the type declarations for Node 20 lack. */
const internals = Module as unknown as {
  registerHooks?: (hooks: { resolve: typeof resolveSync }) => unknown;
  _resolveFilename: (request: string, ...rest: unknown[]) => string;
};

const require = createRequire(import.meta.url);

/** Returns the real path of a script. Throws a `CliError` if there is no such file. */
export function findScript(given: string): string {
  const file = resolve(given);
  if (existsSync(file) && statSync(file).isFile()) return realpathSync(file);
  const commands = [...commandsOf('cli').keys()].filter(Boolean);
  const hint = /^\w+$/.test(given) ? ` The commands are ${commands.join(', ')}.` : '';
  throw new CliError(EXIT.usage, `There is no script ${file}.${hint}`);
}

/**
 * Loads and reloads a TypeScript or JavaScript script. Its imports of `tabwire` resolve to the running copy of the
 * package, because the hub would not recognize functions that another copy had marked.
 */
export class ScriptLoader {
  readonly #file: string;
  readonly #files: Set<string>;
  readonly #channel = new MessageChannel();
  #loads = 0;

  constructor(file: string) {
    this.#file = file;
    this.#files = new Set([file]);
  }

  /** The script, and every file outside node_modules that any version of it has imported. */
  get files(): ReadonlySet<string> {
    for (let received; (received = receiveMessageOnPort(this.#channel.port1));)
      this.#files.add(received.message as string);
    return this.#files;
  }

  /** Evaluates the script and the user's files that it imports again. Packages stay cached. */
  async load(): Promise<Script> {
    if (!this.#loads++) await this.#installHooks();
    const { files } = this;
    for (const key of Object.keys(require.cache))
      if (files.has(key.replace(/\?.*/, ''))) Reflect.deleteProperty(require.cache, key);

    const { default: main, ...named } = await this.#evaluate();
    if (main === undefined || typeof main === 'function') return { main: main as Script['main'], named };
    const problem = `The default export of ${this.#file} must be a function that takes the hub.`;
    throw new CliError(EXIT.usage, problem);
  }

  async #evaluate(): Promise<Record<string, unknown>> {
    const url = `${pathToFileURL(this.#file).href}?${LOAD_PARAMETER}=${this.#loads}&${MODULE_PARAMETER}`;
    if (isModule(this.#file)) return (await import(url)) as Record<string, unknown>;

    try {
      const exported: unknown = require(this.#file);
      return typeof exported === 'function'
        ? { ...(exported as object), default: exported }
        : { ...(exported as object) };
    } catch (error) {
      // Without a package.json, tsx compiles to CommonJS, which has no top-level await. Retry as an ES module.
      const needsModule =
        String(error).includes(`${this.#file}:`) && String(error).includes('Top-level await');
      if (!needsModule || /\.c[jt]s$/.test(this.#file)) throw error;
      return (await import(url)) as Record<string, unknown>;
    }
  }

  /** Installs the module hooks. Node calls the newest hook first, so ours are registered after those of tsx. */
  async #installHooks(): Promise<void> {
    const entryPoints = {
      tabwire: import.meta.resolve('../index.js'),
      'tabwire/redis': new URL('../redis.js', import.meta.url).href,
    };
    const [commonJs, modules] = await Promise.all([import('tsx/cjs/api'), import('tsx/esm/api')]);
    commonJs.register();
    modules.register();

    const settings = { entryPoints, port: this.#channel.port2 };
    if (internals.registerHooks) {
      initialize(settings);
      internals.registerHooks({ resolve: resolveSync });
    } else {
      const options = { data: settings, transferList: [settings.port] };
      Module.register(new URL('resolve-hook.js', import.meta.url), options);
    }
    this.#hookRequire(fileURLToPath(entryPoints.tabwire));
  }

  /** Does for `require` what resolve-hook.ts does for `import`. */
  #hookRequire(ownFile: string): void {
    const loadedModule = { exports: tabwire, filename: ownFile, loaded: true };
    require.cache[ownFile] = Object.assign(new Module(ownFile), loadedModule);

    const resolveFilename = internals._resolveFilename;
    internals._resolveFilename = (request, ...rest) => {
      if (request === 'tabwire') return ownFile;
      const file = resolveFilename.call(Module, request, ...rest);
      const parent = (rest[0] as NodeJS.Module | undefined)?.filename;
      if (parent && this.files.has(parent) && isAbsolute(file) && isUserFile(file) && !file.endsWith('.node'))
        this.#files.add(file);
      return file;
    };
  }
}

/** Returns whether Node treats a file as an ES module, by its extension or else by the nearest package.json. */
function isModule(file: string): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest))
      return (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: unknown }).type === 'module';
    if (folder === dirname(folder)) return false;
  }
}
