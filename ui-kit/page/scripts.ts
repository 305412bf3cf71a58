import { TabwireError } from '../../shared/errors.js';
import { TEXT, checkArgument } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { h } from '../util/dom.js';
import { pageSingleton } from '../util/lifetime.js';

interface UrlPolicy {
  createScriptURL(url: string): string;
}

declare const trustedTypes: { createPolicy(name: string, rules: UrlPolicy): UrlPolicy };

/** Loads a script once per URL. If loading fails or the call is aborted, the next call tries again. */
export async function loadScript(context: ModuleContext, url: string): Promise<void> {
  checkArgument(url, TEXT, 'The address of loadScript()');
  const scripts = pageSingleton(context, 'scripts', () => new Map<string, Promise<void>>());
  let loading = scripts.get(url);
  if (!loading) {
    scripts.set(url, (loading = addScript(context, url).loaded));
    const forget = (): void => {
      if (scripts.get(url) === loading) scripts.delete(url);
    };
    loading.catch(forget);
    context.callSignal()?.addEventListener('abort', forget);
  }
  await loading;
}

/** Adds a script tag, and removes it if the script fails to load. */
export function addScript(
  context: ModuleContext,
  url: string,
): { tag: HTMLScriptElement; loaded: Promise<void> } {
  const tag = h('script');
  const loaded = new Promise<void>((resolve, reject) => {
    const fail = (fix: string): void => {
      tag.remove();
      reject(new TabwireError('LOAD_FAILED', `The script ${url} did not load. ${fix}`));
    };
    tag.onload = () => resolve();
    tag.onerror = () => fail("Check the address, the network and the page's script-src.");
    tag.nonce = context.nonce;
    if (setSource(context, tag, url))
      (document.querySelector('head') ?? document.documentElement).append(tag);
    else fail("Add tabwire and 'allow-duplicates' to the trusted-types of the page.");
  });
  return { tag, loaded };
}

/** Sets `src`, through a Trusted Types policy if needed. The policy stays private, since it allows any script. */
function setSource(context: ModuleContext, tag: HTMLScriptElement, url: string): boolean {
  const create = (): UrlPolicy => trustedTypes.createPolicy('tabwire', { createScriptURL: (text) => text });
  for (const source of [() => url, () => pageSingleton(context, 'policy', create).createScriptURL(url)]) {
    try {
      tag.src = source();
      return true;
    } catch {
      // The page's Trusted Types rules rejected this attempt.
    }
  }
  return false;
}
