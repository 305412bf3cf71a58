// A module hook. On older Nodes it runs in a thread of its own, so it imports nothing of the hub's.

import { readFileSync } from 'node:fs';
import type { ResolveFnOutput, ResolveHook, ResolveHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';

/** What the hook is told once. */
export interface HookSettings {
  /** The URL for each of the package's own specifiers. */
  own: Record<string, string>;
  /** Gets the path of each of the user's files. */
  port: MessagePort;
}

/** In the address of the user's modules. Node keeps a module for good, so each load needs addresses of its own. */
export const LOAD_PARAMETER = 'tabwire-load';
/** In the address of a script that is to be an ES module, whatever its package says. */
export const MODULE_PARAMETER = 'tabwire-module';

const MODULE_SYNTAX = /^\s*(import|export)\s/m;

let settings: HookSettings;

/** Node calls this, or the loader does. */
export function initialize(given: HookSettings): void {
  settings = given;
}

/** For `module.register`. */
export const resolve: ResolveHook = async (specifier, context, next) =>
  resolveOwn(specifier) ?? versioned(await next(specifier, context), context);

/** For `module.registerHooks`, which also sees `require`. */
export function resolveSync(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => ResolveFnOutput,
): ResolveFnOutput {
  if (context.conditions.includes('require')) return next(specifier, context);
  return resolveOwn(specifier) ?? versioned(next(specifier, context), context);
}

/** Whether a file is the user's own, and so is loaded anew and watched. */
export function isUserFile(pathOrUrl: string): boolean {
  return !/[\\/]node_modules[\\/]/.test(pathOrUrl);
}

function resolveOwn(specifier: string): ResolveFnOutput | undefined {
  const url = Object.hasOwn(settings.own, specifier) ? settings.own[specifier] : undefined;
  return url === undefined ? undefined : { url, format: 'module', shortCircuit: true };
}

function versioned(resolved: ResolveFnOutput, { parentURL }: ResolveHookContext): ResolveFnOutput {
  if (!resolved.url.startsWith('file:')) return resolved;
  const url = new URL(resolved.url);
  if (url.searchParams.has(MODULE_PARAMETER)) return { ...resolved, format: 'module' };

  const load = parentURL?.startsWith('file:') && new URL(parentURL).searchParams.get(LOAD_PARAMETER);
  if (!load || !isUserFile(resolved.url)) return resolved;

  // For a file that it will make CommonJS of, tsx puts a query into the path, and loads that only once.
  const [file = '', query] = fileURLToPath(url).split('?');
  settings.port.postMessage(file);
  const isModule =
    query !== undefined && !/\.c[jt]s$/.test(file) && MODULE_SYNTAX.test(readFileSync(file, 'utf8'));
  const target = isModule ? pathToFileURL(file) : url;
  target.searchParams.set(LOAD_PARAMETER, load);
  return { ...resolved, url: target.href, format: isModule ? 'module' : resolved.format };
}
