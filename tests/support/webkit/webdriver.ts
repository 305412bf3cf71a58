// Starts WebKitGTK on a virtual screen, and sends it WebDriver commands.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../free-port.js';
import { startSocksProxy } from './socks.js';

/** Sends one command of the session, and resolves to its value. */
export type Send = (method: 'GET' | 'POST' | 'DELETE', path: string, body?: object) => Promise<any>;

/** Runs the driver until standard input closes. So the screen and the browser also end when the tests are killed. */
const COMMAND = `(xvfb-run -a -s '-screen 0 1600x1400x24' WebKitWebDriver --port="$0"; kill 0) & read _; kill 0`;

/**
 * With no window manager, the focus is in the top window under the real pointer, which rests in the middle of the screen.
 * A window at this position has the pointer in a corner of its toolbar, where the page does not notice it.
 */
export const UNDER_POINTER = { x: 799, y: 699 };

const LOOPBACK = ['localhost', '127.0.0.0/8', '::1'];

const ENVIRONMENT = {
  // The virtual screen has no GPU, and emulating one is slower than painting without.
  WEBKIT_SKIA_ENABLE_CPU_RENDERING: '1',
  LANG: 'en_US.UTF-8',
  NO_AT_BRIDGE: '1',
  GSETTINGS_BACKEND: 'memory',
  GIO_USE_VFS: 'local',
};

/** One WebDriver session. */
export class WebDriver {
  #url = '';
  #window = '';
  #queue: Promise<unknown> = Promise.resolve();
  #stop = () => {};

  /** Compositing stalls frames on the virtual screen, but the driver takes no screenshot without it. */
  static async start(isCompositing: boolean): Promise<WebDriver> {
    const driver = new WebDriver();
    try {
      await driver.#start(isCompositing);
    } catch (error) {
      driver.#stop();
      throw error;
    }
    return driver;
  }

  /** Runs `commands` in a window. A session has one current window, so all commands take turns. */
  inWindow<T>(window: string, commands: (send: Send) => Promise<T>): Promise<T> {
    const result = this.#queue.then(async () => {
      if (this.#window !== window) await this.#send('POST', '/window', { handle: window });
      this.#window = window;
      return commands(this.#send);
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  /** The window that the browser starts with. It stays open, because the session ends with its last window. */
  firstWindow = '';

  stop(): void {
    this.#stop();
  }

  async #start(isCompositing: boolean): Promise<void> {
    const [port, proxy] = await Promise.all([freePort(), startSocksProxy()]);
    const child = spawn('sh', ['-c', COMMAND, String(port)], {
      detached: true,
      env: {
        ...process.env,
        ...ENVIRONMENT,
        ...(!isCompositing && { WEBKIT_DISABLE_COMPOSITING_MODE: '1' }),
      },
      stdio: ['pipe', 'ignore', 'pipe'],
    });
    this.#stop = () => {
      child.stdin.destroy();
      proxy.close();
    };

    let lastLine = '';
    createInterface({ input: child.stderr }).on('line', (line) => (lastLine = line));
    await once(child, 'spawn');

    this.#url = `http://127.0.0.1:${port}`;
    while (!(await this.#send('GET', '/status').catch(() => false))) {
      if (child.signalCode) throw new Error(`WebKitWebDriver did not start: ${lastLine}`);
      await sleep(50);
    }
    const { sessionId } = await this.#send('POST', '/session', {
      capabilities: { alwaysMatch: capabilities(proxy.address) },
    });
    this.#url += `/session/${sessionId}`;
    this.firstWindow = this.#window = await this.#send('GET', '/window');
  }

  readonly #send: Send = async (method, path, body = method === 'POST' ? {} : undefined) => {
    const signal = AbortSignal.timeout(80_000);
    const response = await fetch(this.#url + path, { method, body: JSON.stringify(body), signal });
    const { value } = (await response.json()) as { value: any };
    if (!response.ok) throw new Error(`${method} ${path}: ${value.error}. ${value.message}`);
    return value;
  };
}

function capabilities(proxy: string) {
  return {
    acceptInsecureCerts: true,
    // The driver would measure this limit with the page's own timers, which a test may have replaced.
    timeouts: { script: null },
    unhandledPromptBehavior: 'ignore',
    // Otherwise every command waits for its page to load, and holds up the commands for all other pages.
    pageLoadStrategy: 'none',
    'webkitgtk:browserOptions': {
      args: [
        '--automation',
        '--javascript-can-open-windows-automatically=true',
        `--proxy=socks5://${proxy}`,
        ...LOOPBACK.map((host) => `--ignore-host=${host}`),
      ],
    },
  };
}
