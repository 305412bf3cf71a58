import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from 'redis';
import { onPath } from './browser.js';
import { freePort } from './free-port.js';
import { scratchFolder } from './scratch.js';
import { test as base, type Rig } from './rig.js';

const program = onPath('redis-server', 'valkey-server');
const MISSING = 'redis-server is not on the PATH';
let hasWarned = false;

/** A real Redis on a free loopback port. It and its folder are removed after the test. */
export class RedisServer {
  port = 0;
  readonly folder = scratchFolder();
  #child: ChildProcess | undefined;

  constructor(rig: Rig) {
    rig.after(async () => {
      await this.kill();
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    });
  }

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  /** Starts it, on the port that it had if it has run before. */
  async start(...settings: string[]) {
    // A Sentinel needs a file. The second line has a replica start copying at once.
    const file = join(this.folder, 'redis.conf');
    writeFileSync(file, 'save ""\nrepl-diskless-sync-delay 0\n');
    // Something else may take a free port before Redis does.
    for (let attempt = 0; attempt < 5; attempt++) {
      const port = this.port || (await freePort());
      const args = [file, '--port', `${port}`, '--bind', '127.0.0.1', '--dir', this.folder, ...settings];
      const child = (this.#child = spawn(program!, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
      const isReady = await new Promise((resolve) => {
        let output = '';
        child.stdout.on(
          'data',
          (data) => /Ready to accept|Sentinel ID is/.test((output += data)) && resolve(true),
        );
        child.on('exit', () => resolve(false));
      });
      if (isReady) return void (this.port = port);
    }
    throw new Error('redis-server did not start.');
  }

  signal(signal: NodeJS.Signals) {
    this.#child!.kill(signal);
  }

  async kill() {
    const child = this.#child;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  /** Runs one command, on a connection of its own. */
  async command(...args: string[]) {
    // A Sentinel disconnects the clients of a server that it promotes. The command then rejects.
    const client = createClient({ url: this.url, RESP: 2, socket: { reconnectStrategy: false } });
    await client.on('error', () => {}).connect();
    return client.sendCommand(args).finally(() => client.isOpen && client.destroy());
  }

  /** Every message that is published from now on, until the server stops. */
  async overhear() {
    const heard: { channel: string; message: Buffer }[] = [];
    const client = createClient({ url: this.url, RESP: 2, socket: { reconnectStrategy: false } });
    await client.on('error', () => {}).connect();
    await client.pSubscribe('*', (message, channel) => heard.push({ channel: `${channel}`, message }), true);
    return heard;
  }
}

/** The rig's `test`, with a running `redis`. Without that program the test is skipped, or in CI fails. */
export const test = base.extend<{ redis: RedisServer }>({
  redis: async ({ rig, skip }, use) => {
    if (!program && process.env.CI === 'true') throw new Error(`${MISSING}, and CI must test the cluster.`);
    if (!program && !hasWarned) process.stderr.write(`The cluster tests were skipped: ${MISSING}.\n`);
    hasWarned = true;
    skip(!program, MISSING);

    const redis = new RedisServer(rig);
    await redis.start();
    await use(redis);
  },
});
