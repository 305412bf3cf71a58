// Several processes behind one port, as with node:cluster or PM2, and a page that has to import its code.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { expect } from 'vitest';
import { linkedProject } from '../../support/project.js';
import { startProxy } from '../../support/proxy.js';
import { rejection, test } from '../../support/rig.js';

const STRICT = { 'content-security-policy': 'script-src http://127.0.0.1:*' };

test.for([
  ['a policy', STRICT],
  [
    'a second policy that only reports',
    { ...STRICT, 'content-security-policy-report-only': "script-src 'none'" },
  ],
] as const)(
  'with %s, a request for code that reaches another process is named as the cause',
  async ([, headers], { rig, hub }) => {
    const otherWorker = await rig.hub();
    const balancer = await startProxy(rig, hub.url);
    const { session } = await rig.open(
      hub,
      await rig.site(`<script src="${balancer.url}/j"></script>`, headers),
    );
    balancer.target = Number(new URL(otherWorker.url).port);
    for (const pipe of balancer.pipes) if (!pipe.isWebSocket) pipe.cut();

    const error = await rejection(session.run('1'));
    expect(error).toMatchObject({ code: 'LOAD_FAILED', message: expect.stringContaining('sticky sessions') });
    expect(error.message).not.toContain('script-src');
  },
);

test("the manual's program for node:cluster serves strict pages from four workers", async ({ rig }) => {
  const manual = readFileSync(new URL('../../../docs/deployment.md', import.meta.url), 'utf8');
  const [, program] = /## Several workers[^]*?```js\n([^]*?)```/.exec(manual)!;
  const main = program
    .replace('listen(7500,', "listen(0, '127.0.0.1',")
    .replace(
      /createHub\(.*\);/,
      `$& hub.on('session', async (session) => console.log(await session.run('6 * 7')));`,
    );
  const env = { ...process.env, TABWIRE_TOKEN: 'the-token-of-this-test' };
  const child = spawn(process.execPath, ['main.js'], {
    cwd: linkedProject(rig, { 'main.js': main }),
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  rig.after(() => child.kill() && closed);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const nextLine = async () => (await lines.next()).value;

  const tag = `<script src="http://127.0.0.1:${await nextLine()}/j?token=${env.TABWIRE_TOKEN}"></script>`;
  const site = await rig.site(tag, STRICT);
  for (let tabs = 0; tabs < 4; tabs++) {
    await rig.page(site);
    expect(await nextLine()).toMatch(/42/);
  }
});
