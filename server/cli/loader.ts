import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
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

/** What Node has, and its types for version 20 have not. */
const internals = Module as unknown as {
  registerHooks?: (hooks: { resolve: typeof resolveSync }) => unknown;
  _resolveFilename: (request: string, ...rest: unknown[]) => string;
};

const require = createRequire(import.meta.url);

/** The real path of a script, or the error that says there is none. */
export function findScript(given: string): string {
  const file = resolve(given);
  if (existsSync(file) && statSync(file).isFile()) return realpathSync(file);
  const hint = /^\w+$/.test(given) ? ' The commands are attach, ls, eval and run.' : '';
  throw new CliError(EXIT.usage, `There is no script ${file}.${hint}`);
}

/**
 * Loads a script, in TypeScript or JavaScript, as often as asked. To the script, `tabwire` is this very copy: a
 * function that another copy had marked would mean nothing to this hub.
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

  /** The script, and the files outside node_modules that it has ever imported. */
  get files(): ReadonlySet<string> {
    for (let note; (note = receiveMessageOnPort(this.#channel.port1));)
      this.#files.add(note.message as string);
    return this.#files;
  }

  /** Runs the script and the user's files that it imports afresh. Packages stay as they are. */
  async load(): Promise<Script> {
    if (!this.#loads++) await this.#install();
    const { files } = this;
    for (const key of Object.keys(require.cache))
      if (files.has(key.replace(/\?.*/, ''))) Reflect.deleteProperty(require.cache, key);

    const { default: main, ...named } = await this.#evaluate();
    if (main === undefined || typeof main === 'function') return { main: main as Script['main'], named };
    throw new CliError(
      EXIT.usage,
      `The default export of ${this.#file} must be a function that takes the hub.`,
    );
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
      // In a folder with no package.json, tsx makes CommonJS of everything, and that cannot await.
      const needsModule =
        String(error).includes(`${this.#file}:`) && String(error).includes('Top-level await');
      if (!needsModule || /\.c[jt]s$/.test(this.#file)) throw error;
      return (await import(url)) as Record<string, unknown>;
    }
  }

  /** The later a hook is added, the earlier it is asked, so these come after those of tsx. */
  async #install(): Promise<void> {
    const own = {
      tabwire: import.meta.resolve('../index.js'),
      'tabwire/redis': new URL('../redis.js', import.meta.url).href,
    };
    const [commonJs, modules] = await Promise.all([import('tsx/cjs/api'), import('tsx/esm/api')]);
    commonJs.register();
    modules.register();

    const settings = { own, port: this.#channel.port2 };
    if (internals.registerHooks) {
      initialize(settings);
      internals.registerHooks({ resolve: resolveSync });
    } else {
      const options = { data: settings, transferList: [settings.port] };
      Module.register(new URL('resolve-hook.js', import.meta.url), options);
    }
    this.#hookRequire(fileURLToPath(own.tabwire));
  }

  #hookRequire(ownFile: string): void {
    require.cache[ownFile] = Object.assign(new Module(ownFile), {
      exports: tabwire,
      filename: ownFile,
      loaded: true,
    });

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

/** By Node's rules: the file's extension, or else the nearest package.json. */
function isModule(file: string): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest))
      return (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: unknown }).type === 'module';
    if (folder === dirname(folder)) return false;
  }
}
