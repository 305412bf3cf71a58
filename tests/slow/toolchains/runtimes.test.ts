import { expect } from 'vitest';
import { run } from '../../support/run.js';
import { linkedProject } from '../../support/project.js';
import { rejection, test } from '../../support/rig.js';
import { drive } from '../../support/drive.js';

const CLI = 'node_modules/tabwire/dist/server/cli/main.js';
const has = (flag: string) => process.allowedNodeEnvironmentFlags.has(flag);
const PERMISSIONS = [
  has('--permission') ? '--permission' : '--experimental-permission',
  '--allow-fs-read=*',
  ...(has('--allow-net') ? ['--allow-net'] : []),
  '--no-warnings',
];

/** Bun and Deno have `node:inspector`, but a session answers later. This makes Node's do the same. */
const imitation = (runtime: string) => `
  import { Session } from 'node:inspector';
  const { post } = Session.prototype;
  Session.prototype.post = function (...args) { setImmediate(() => post.apply(this, args)); };
  process.versions.${runtime} = '1.0.0';
`;

const FILES = {
  'bun.js': imitation('bun'),
  'deno.js': imitation('deno'),
  'hub.js': `import { createHub } from 'tabwire'; await createHub().listen({ port: 0 }); process.exit();`,
  'attach.js': `import { connect } from 'tabwire'; await connect(process.argv[2], { secret: 'secret' });`,
  'main.js': `
    import { createHub, server } from 'tabwire';
    const hub = createHub();
    console.log(await hub.listen({ port: 0 }));
    const double = server((n) => n * 2);
    console.log(await (await hub.waitForSession()).run(() => double(21)));
    await hub.close();
  `,
};

test.for([
  { name: 'the permission model', flags: PERMISSIONS, cause: 'Add --allow-inspector' },
  {
    name: 'a ban on compiling text',
    flags: ['--disallow-code-generation-from-strings'],
    cause: 'without --disallow-code-generation-from-strings',
  },
  { name: 'an inspector like that of Bun', flags: ['--import', './bun.js'], cause: 'in Bun. Run' },
  { name: 'an inspector like that of Deno', flags: ['--import', './deno.js'], cause: 'in Deno. Run' },
])('with $name, a hub does not start, and says why in one line', async ({ flags, cause }, { rig }) => {
  const node = (...args: string[]) =>
    rejection(
      run(process.execPath, [...flags, ...args], { cwd: linkedProject(rig, FILES), timeout: 60_000 }),
    );

  const [program, cli] = await Promise.all([node('hub.js'), node(CLI, '--port', '0')]);
  expect(program.stderr).toContain('UNSUPPORTED_RUNTIME');
  expect(program.stderr).toContain(cause);
  expect(cli.code).toBe(3);
  expect(cli.stderr.trim().split('\n')).toEqual([expect.stringContaining(cause)]);
});

test('connect() says so too, before it dials', async ({ rig, hub }) => {
  const cwd = linkedProject(rig, FILES);
  const { stderr } = await rejection(run(process.execPath, [...PERMISSIONS, 'attach.js', hub.url], { cwd }));
  expect(stderr).toContain('Add --allow-inspector');
});

test.skipIf(!has('--allow-inspector'))(
  'with --allow-inspector, it works under the permission model',
  async ({ rig }) => {
    expect(await drive(rig, linkedProject(rig, FILES), ...PERMISSIONS, '--allow-inspector', 'main.js')).toBe(
      42,
    );
  },
);
