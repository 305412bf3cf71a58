import type { OutgoingHttpHeaders, RequestListener } from 'node:http';
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import type { Tab, TabRecord } from 'tabwire';
import type { Rig } from '../support/rig.js';

export type Routes = Record<string, string | RequestListener>;

const TYPES: Record<string, string> = { js: 'text/javascript', css: 'text/css', map: 'application/json' };

/** Serves these routes. `/status/N` answers with that status, `/cut` with nothing, `/hang` never, and the rest with 404. */
export async function serveSite(rig: Rig, routes: Routes, headers: OutgoingHttpHeaders = {}) {
  const requested: string[] = [];
  const url = await rig.site((request, response) => {
    const path = request.url!.split('?')[0]!;
    const route = routes[path];
    requested.push(path);
    if (typeof route === 'function') return route(request, response);
    if (path === '/cut') return void request.socket.destroy();
    if (path === '/hang') return;

    const status = route === undefined ? Number(/^\/status\/(\d+)/.exec(path)?.[1] ?? 404) : 200;
    const type = TYPES[path.split('.').pop()!] ?? 'text/html; charset=utf-8';
    response.writeHead(status, { 'content-type': type, ...headers }).end(route ?? 'the body');
  });
  return { url, requested };
}

/** Opens a page on a new hub. `html` gets the tag, which is from another origin, as it usually is. */
export async function openTagged(rig: Rig, html = (tag: string) => tag, routes: Routes = {}, record = true) {
  const hub = await rig.hub({ record });
  const site = await serveSite(rig, { '/': html(`<script src="${hub.url}/j"></script>`), ...routes });
  const { session } = await rig.open(hub, site.url);
  return { hub, session, tab: session.tab };
}

/** A minified `/app.js` and its map. Its source, `src/cart.ts`, throws on line 4 as it loads. */
export function minifiedApp(sourcemap: 'linked' | 'inline' = 'linked'): Routes {
  const contents = `interface Cart { items?: number[] }

function total(cart: Cart): number {
  if (!cart.items) throw new TypeError('The cart has no items');
  return cart.items.length;
}
Object.assign(window, { total });
total({});
`;
  const { outputFiles } = buildSync({
    stdin: { contents, loader: 'ts', sourcefile: 'src/cart.ts' },
    outfile: 'app.js',
    format: 'iife',
    minify: true,
    sourcemap,
    write: false,
  });
  return Object.fromEntries(outputFiles.map(({ path, text }) => [path.slice(path.lastIndexOf('/')), text]));
}

/** A record in a few words, such as `log hello` or `GET /a fetch 200`. */
export function summary(record: TabRecord): string {
  const path = (url: string) => url.replace(/^http:\/\/[^/]+/, '');
  if (record.type === 'console') return `${record.level} ${record.text}`;
  if (record.type === 'error') return `${record.name}: ${record.message}`;
  if (record.type === 'navigation') return `to ${path(record.url)}`;
  return [record.method, path(record.url), record.kind, record.status ?? record.failure]
    .filter(Boolean)
    .join(' ');
}

export async function summaries(tab: Tab, type?: TabRecord['type']): Promise<string[]> {
  return (await tab.records({ type })).map(summary);
}

/** For `expect`, with retries until the tab's records of this type pass. */
export function expectRecords(tab: Tab, type?: TabRecord['type']) {
  return expect.poll(() => summaries(tab, type));
}
