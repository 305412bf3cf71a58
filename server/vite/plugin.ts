import type { Server } from 'node:net';
import type { Plugin, ViteDevServer } from 'vite';
import { pathOf } from '../http/claims.js';
import { answerWithoutHub } from '../http/mount.js';
import { OBJECT, FUNCTION, checkArgument } from '../util/checks.js';
import { DevHub, type VitePluginOptions } from './dev-hub.js';

export type { VitePluginOptions };

const CLIENT_IMPORT = 'tabwire/vite/client';
const CLIENT_ID = '\0tabwire-client';

/**
 * In `vite dev`, mounts a hub on Vite's server and adds its tag to each page. The `tabwire` command finds that hub by
 * itself. A build contains none of it.
 */
export default function tabwire(options: VitePluginOptions = {}): Plugin[] {
  checkArgument(options, OBJECT, 'The options of tabwire()');
  if (options.setup !== undefined) checkArgument(options.setup, FUNCTION, 'The option "setup" of tabwire()');
  /** The agent's address, once there is a dev server. */
  let agentUrl: string | undefined;

  const hubPlugin: Plugin = {
    name: 'tabwire',
    apply: 'serve',
    // Each plugin puts its tags before those of earlier ones, so the last plugin's tag comes first.
    enforce: 'post',
    async configureServer(vite) {
      const hub = new DevHub(vite.config, options);
      agentUrl = hub.agentUrl;
      await attach(hub, vite);
    },
    transformIndexHtml: () =>
      agentUrl === undefined ? [] : [{ tag: 'script', attrs: { src: agentUrl }, injectTo: 'head-prepend' }],
  };

  // This one runs in a build too, so that the import is dropped even from a server's bundle.
  const clientPlugin: Plugin = {
    name: 'tabwire:client',
    enforce: 'pre',
    resolveId: (id) => (id === CLIENT_IMPORT ? CLIENT_ID : undefined),
    load(id, loadOptions?: { ssr?: boolean | undefined }) {
      if (id !== CLIENT_ID) return undefined;
      return agentUrl === undefined || loadOptions?.ssr ? '' : clientSource(agentUrl);
    },
  };
  return [hubPlugin, clientPlugin];
}

/** Ties the hub's life to that of a dev server. A restart makes a new server, and so a new hub. */
async function attach(hub: DevHub, vite: ViteDevServer): Promise<void> {
  // Every version of Vite closes its own WebSocket server both at the end and in a restart. No hook does both.
  const close = vite.ws.close.bind(vite.ws);
  vite.ws.close = () => hub.close().then(close);

  const printUrls = vite.printUrls.bind(vite);
  vite.printUrls = () => {
    printUrls();
    void hub.announced.then(() =>
      vite.config.logger.info('  ➜  tabwire: run "npx tabwire attach" for a prompt in your pages'),
    );
  };

  if (vite.httpServer) {
    await hub.start(vite.httpServer);
    return;
  }
  // The first request may be the socket of a page that was open already, which Vite's own listener would leave waiting.
  const hmrServer = hmrServerOf(vite);
  if (hmrServer) answerWithoutHub(hmrServer, hub.prefix);

  // In middleware mode the server is somebody else's, and the first request shows which. Vitest never sends one.
  vite.middlewares.use((request, response, next) => {
    const { server } = request.socket as { server?: Server };
    // A socket that came before the hub is nothing for the app to render. Its page tries again.
    const goOn = (): void =>
      pathOf(request) === `${hub.prefix}/ws` ? void response.writeHead(503).end() : next();
    if (server) hub.start(server).then(goOn, next);
    else next();
  });
}

/** The server that the app has given Vite for its WebSocket. Newer versions have it under `ws`, and older ones under `hmr`. */
function hmrServerOf({ config: { server: options } }: ViteDevServer): Server | undefined {
  return [options.ws, options.hmr]
    .map((each) => (each as { server?: Server } | undefined)?.server)
    .find(Boolean);
}

/**
 * The module adds the tag and removes it at once. The script still runs, and a framework that hydrates the whole
 * document finds no extra element. The `export` keeps other sites from running it as a classic script to get the token.
 */
function clientSource(agentUrl: string): string {
  return `const path = ${JSON.stringify(agentUrl)};
if (typeof document !== 'undefined') {
  const script = document.createElement('script');
  script.src = new URL(path, import.meta.url).href;
  script.crossOrigin = '';
  script.nonce = document.querySelector('meta[property=csp-nonce]')?.nonce ?? '';
  document.head.appendChild(script).remove();
}
export {};
`;
}
