import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Row } from '../data.js';

/** One contender's way to call a page. What it has no way to do is left out. */
export interface Caller {
  add(a: number, b: number): Promise<number>;
  rows?(count: number): Promise<Row[]>;
  count?(items: unknown[]): Promise<number>;
  bytes?(length: number): Promise<Uint8Array>;
  /** Reads the title with a function that is written at the call. */
  title?(): Promise<string>;
  /** Adds 1 to 0 so many times, each call taking the last one's result. Without it, each call is awaited. */
  chain?(length: number): Promise<number>;
}

/** A contender's server. */
export interface Started {
  /** The page to open. Puppeteer opens its own. */
  url?: string;
  /** Resolves when that page has connected. */
  caller: Promise<Caller>;
}

/** The title of every page. */
export const TITLE = 'tabwire';

/** Listens on a free port, and serves a page with the script bench/pages/`name`.ts. */
export async function servePage(name: string): Promise<{ server: Server; url: string }> {
  const entry = fileURLToPath(new URL(`../pages/${name}.ts`, import.meta.url));
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const server = createServer((request, response) => {
    const isScript = request.url === '/page.js';
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(
      isScript
        ? outputFiles[0]?.text
        : `<title>${TITLE}</title><script type="module" src="/page.js"></script>`,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
