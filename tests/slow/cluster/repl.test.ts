import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { root } from '../../../scripts/assets.js';
import { SECRET } from '../../support/attach.js';
import { User } from '../../support/cli.js';
import { node } from '../../support/cluster.js';
import { test } from '../../support/redis.js';
import { rawPage } from '../../support/raw-page.js';

const APP = `
  import { browser, connect, createHub, startRepl } from 'tabwire';
  import { redisCluster } from 'tabwire/redis';

  const [url, otherUrl, secret] = process.argv.slice(2);
  const hub = createHub({ cluster: redisCluster({ url }) });
  const double = browser((n) => n * 2);
  const quadruple = browser((n) => double(double(n)));
  Promise.all([connect(otherUrl, { secret }), hub.waitForSession()]).then(([remote]) => {
    startRepl(hub, { context: { quadruple, remote } });
  });`;

test("the prompt of a minified node counts and drives another node's tab", async ({ rig, redis }) => {
  const other = await node(rig, redis, { control: { secret: SECRET } });
  await rig.open(other, `${other.url}/?label=phone`);

  const user = new User(rig);
  const file = join(user.folder, 'app.cjs');
  const { outputFiles, warnings } = await build({
    stdin: { contents: APP, resolveDir: root },
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    platform: 'node',
    write: false,
  });
  expect(warnings).toEqual([]);
  writeFileSync(file, outputFiles[0]!.contents);
  user.command = [process.execPath, file];
  const terminal = user.terminal([redis.url, other.url!, SECRET]);

  await terminal.prompt(/^tabwire all\(1\)>$/);
  expect(await terminal.enter('remote.all(quadruple, 1)')).toBe('[ 4 ]');
  await terminal.enter('.use phone');
  expect(await terminal.enter('browser(() => quadruple(2))()')).toBe('8');
  expect(await terminal.enter('.js const body = await document.body; body')).toBe('<body>');
  expect(await terminal.enter('.console on')).toContain("this node's tabs only");

  await terminal.enter('.use all');
  const { raw } = await rawPage(other);
  await terminal.prompt(/^tabwire all\(2\)>$/);
  raw.ws.terminate();
  await terminal.prompt(/^tabwire all\(1\)>$/);
});
