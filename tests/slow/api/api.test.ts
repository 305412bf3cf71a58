// Compares the public API of the build in dist/ with the files in report/. After a change that is meant, run
// `npm run api:update` and commit the new report.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from 'node:repl';
import { PassThrough } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import type { HubOptions } from 'tabwire';
import { root } from '../../../scripts/assets.js';
import { declarationsOf } from './declarations.js';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const tabwire: typeof import('tabwire') = await import(join(root, manifest.exports['.'].default));

const typedEntryPoints = Object.entries<{ types?: string }>(manifest.exports).flatMap(([path, { types }]) =>
  types ? [{ name: path.replace('.', 'tabwire'), types }] : [],
);

function expectReport(file: string, lines: string[]) {
  return expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(`report/${file}`);
}

/** Returns the routes of a hub as sorted lines, such as `/j (GET, HEAD)`. */
async function routesOf(options: HubOptions) {
  const hub = tabwire.createHub(options);
  onTestFinished(() => hub.close());
  await hub.app.ready();

  // Fastify prints a tree, indented by four columns a level, in which each path continues that of its parent.
  const tree = hub.app.printRoutes({ commonPrefix: false });
  const segments: string[] = [];
  const routes = [...tree.matchAll(/^(.*)[├└]── (\S+) ?(.*)$/gm)].flatMap(([, indent, segment, methods]) => {
    segments.splice(indent.length / 4, Infinity, segment);
    return methods ? [`  ${segments.join('')} ${methods}`] : [];
  });
  return routes.sort();
}

test.for(typedEntryPoints)('the declarations of $name match the report', async ({ name, types }) => {
  await expect(declarationsOf(types)).toMatchFileSnapshot(`report/${name.replaceAll('/', '-')}.txt`);
});

test('the entry points of the package match the report', async () => {
  const { exports, types, bin } = manifest;
  await expectReport('package.txt', [JSON.stringify({ exports, types, bin }, null, 2)]);
});

test("the CLI's commands, flags and exit codes match the report", async () => {
  const built = (file: string) => import(join(root, 'dist/server', file));
  const { allFlags }: typeof import('../../../server/cli/arguments.js') = await built('cli/arguments.js');
  const { commandsOf }: typeof import('../../../server/commands/table.js') = await built('commands/table.js');
  const { flagsOf, operandOf }: typeof import('../../../server/commands/flags.js') =
    await built('commands/flags.js');
  const { EXIT } = await built('cli/exit.js');

  const commands = [...commandsOf('cli')].map(([name, command]) => {
    const usage = (name || '[script]') + (operandOf(command, 'cli')?.[1].required ? ' <operand>' : '');
    const flags = [...flagsOf(command, 'cli').keys()].map((flag) => `--${flag}`);
    return `  tabwire ${usage} ${flags.sort().join(' ')}`;
  });
  const flags = [...allFlags()].map(
    ([name, [, { short, type }]]) =>
      `  --${name}${short ? `, -${short}` : ''}: ${type === 'boolean' ? type : 'string'}`,
  );
  const exitCodes = Object.entries(EXIT).map(([name, code]) => `  ${code} ${name}`);
  await expectReport('cli.txt', [
    'Commands',
    ...commands.sort(),
    'Flags',
    ...flags.sort(),
    'Exit codes',
    ...exitCodes.sort(),
  ]);
});

test("the dot commands that tabwire adds to Node's REPL match the report", async () => {
  const streams = () => ({ input: new PassThrough(), output: new PassThrough() });
  const hub = tabwire.createHub();
  const [plain, ours] = [start(streams()), tabwire.startRepl(hub, streams())];
  onTestFinished(async () => {
    plain.close();
    ours.close();
    await hub.close();
  });

  const added = Object.keys(ours.commands).filter((name) => !(name in plain.commands));
  await expectReport('repl.txt', added.map((name) => `.${name}`).sort());
});

test("the hub's HTTP routes match the report", async () => {
  await expectReport('routes.txt', [
    'By default',
    ...(await routesOf({})),
    'With control',
    ...(await routesOf({ control: { secret: 'a secret that is long enough for a hub' } })),
    'With page: false',
    ...(await routesOf({ page: false })),
  ]);
});
