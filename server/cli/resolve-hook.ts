// The resolve hook for the user's script. Older versions of Node run it in a worker, so it imports no hub code.

import { readFileSync } from 'node:fs';
import type { ResolveFnOutput, ResolveHook, ResolveHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';

/** The settings that the script loader passes to the hook. */
export interface HookSettings {
  /** Maps `tabwire` and `tabwire/redis` to the files of the running copy of the package. */
  entryPoints: Record<string, string>;
  /** Receives the path of each user file that is imported, so that it can be watched. */
  port: MessagePort;
}

/** A query parameter that numbers each load. Node caches a module by its URL for ever, so a reload needs new URLs. */
export const LOAD_PARAMETER = 'tabwire-load';
/** A query parameter that forces a script to load as an ES module, whatever its package.json says. */
export const MODULE_PARAMETER = 'tabwire-module';

const MODULE_SYNTAX = /^\s*(import|export)\s/m;

let settings: HookSettings;

/** Called by Node after `module.register`, or by the script loader before `module.registerHooks`. */
export function initialize(given: HookSettings): void {
  settings = given;
}

/** The asynchronous hook, for `module.register`. */
export const resolve: ResolveHook = async (specifier, context, next) =>
  resolveTabwire(specifier) ?? withLoadNumber(await next(specifier, context), context);

/** The synchronous hook, for `module.registerHooks`. Node calls it for `require` too, which the loader handles. */
export function resolveSync(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => ResolveFnOutput,
): ResolveFnOutput {
  if (context.conditions.includes('require')) return next(specifier, context);
  return resolveTabwire(specifier) ?? withLoadNumber(next(specifier, context), context);
}

/** Returns whether a file is outside node_modules. Only such files are reloaded and watched. */
export function isUserFile(pathOrUrl: string): boolean {
  return !/[\\/]node_modules[\\/]/.test(pathOrUrl);
}

function resolveTabwire(specifier: string): ResolveFnOutput | undefined {
  const url = Object.hasOwn(settings.entryPoints, specifier) ? settings.entryPoints[specifier] : undefined;
  return url === undefined ? undefined : { url, format: 'module', shortCircuit: true };
}

function withLoadNumber(resolved: ResolveFnOutput, { parentURL }: ResolveHookContext): ResolveFnOutput {
  if (!resolved.url.startsWith('file:')) return resolved;
  const url = new URL(resolved.url);
  if (url.searchParams.has(MODULE_PARAMETER)) return { ...resolved, format: 'module' };

  const load = parentURL?.startsWith('file:') && new URL(parentURL).searchParams.get(LOAD_PARAMETER);
  if (!load || !isUserFile(resolved.url)) return resolved;

  // tsx appends a query to the path of a file that it compiles to CommonJS, and never reloads such a file.
  const [file = '', query] = fileURLToPath(url).split('?');
  settings.port.postMessage(file);
  const isModule =
    query !== undefined && !/\.c[jt]s$/.test(file) && MODULE_SYNTAX.test(readFileSync(file, 'utf8'));
  const target = isModule ? pathToFileURL(file) : url;
  target.searchParams.set(LOAD_PARAMETER, load);
  return { ...resolved, url: target.href, format: isModule ? 'module' : resolved.format };
}
