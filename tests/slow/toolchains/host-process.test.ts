// Mapping a page's stack switches V8's debugger on for a moment. The process that tabwire runs in must not notice.

import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from '../../support/run.js';
import { linkedProject } from '../../support/project.js';
import { test as base } from '../../support/rig.js';
import { packagePath } from '../packages.js';

/** Only the first branch ever runs, so lines 5 and 6 are never covered. */
const SIGN = `export function sign(n) {
  if (n > 0) {
    return 'plus';
  }
  const word = 'minus';
  return word;
}
`;

const USE_TAB = `import assert from 'node:assert';
import { connect } from 'tabwire';
export async function useTab() {
  const hub = await connect(process.env.HUB_URL, { secret: process.env.HUB_SECRET });
  const session = await hub.waitForSession();
  const error = await session.run(() => { throw new Error('in the page'); }).catch((error) => error);
  assert.match(error.stack, /use-tab\\.js:6:/);
  await Promise.all(Array.from({ length: 300 }, () => session.run(() => innerWidth)));
  await hub.close();
}
`;

const testFile = (runner: string) => `
  import { test } from '${runner}';
  import { sign } from './sign.js';
  import { useTab } from './use-tab.js';
  test('uses a tab', async () => {
    sign(1);
    await useTab();
  }, 60_000);
`;

/** A user's debugger, which counts its pauses. */
const DEBUGGER = `
  import { Session } from 'node:inspector';
  import { sign } from './sign.js';
  import { useTab } from './use-tab.js';

  const user = new Session();
  user.connect();
  let pauses = 0;
  user.on('Debugger.paused', () => {
    pauses++;
    user.post('Debugger.resume');
  });
  function pausesIn(work) {
    pauses = 0;
    work();
    return pauses;
  }
  const stop = () => { debugger; };

  user.post('Debugger.enable');
  user.post('Debugger.setBreakpointByUrl', { urlRegex: 'sign.js$', lineNumber: 2 });
  await useTab();
  const found = { unasked: pauses, breakpoint: pausesIn(() => sign(1)), statement: pausesIn(stop) };
  user.post('Debugger.setBlackboxPatterns', { patterns: ['main.js$'] });
  found.ignored = pausesIn(stop);
  user.post('Debugger.setBreakpointsActive', { active: false });
  found.deactivated = pausesIn(() => sign(1));
  user.disconnect();
  // With no debugger to resume it, a pause here would never end.
  stop();
  console.log(JSON.stringify(found));
`;

type RunNode = (
  files: Record<string, string>,
  args: string[],
  env?: object,
) => Promise<{ cwd: string; stdout: string }>;

/** `node` runs Node in a new project, whose `useTab` attaches to a hub that has a tab. */
const test = base.extend<{ node: RunNode }>({
  node: async ({ rig }, use) => {
    const secret = randomUUID();
    const hub = await rig.hub({ control: { secret } });
    await rig.open(hub);
    await use(async (files, args, more) => {
      const packages = ['vitest', '@vitest/coverage-v8'];
      const cwd = linkedProject(rig, { 'sign.js': SIGN, 'use-tab.js': USE_TAB, ...files }, packages);
      const env = { PATH: process.env.PATH, HUB_URL: hub.url, HUB_SECRET: secret, ...more };
      const { stdout } = await run(process.execPath, args, { cwd, env, timeout: 80_000 });
      return { cwd, stdout };
    });
  },
});

test.for([
  {
    tool: 'c8',
    runner: 'node:test',
    args: [packagePath('c8/bin/c8.js'), '--reporter=lcovonly', '--reports-dir=.', 'node', 'main.test.js'],
  },
  {
    tool: "Vitest's V8 provider",
    runner: 'vitest',
    args: ['node_modules/vitest/vitest.mjs', 'run', '--coverage', '--coverage.reporter=lcovonly'],
    report: 'coverage/lcov.info',
  },
  {
    tool: 'node --test',
    runner: 'node:test',
    args: [
      '--test',
      '--experimental-test-coverage',
      '--test-reporter=lcov',
      '--test-reporter-destination=lcov.info',
      'main.test.js',
    ],
  },
])(
  '$tool reports true coverage after a browser function has thrown',
  async ({ runner, args, report }, { node }) => {
    const { cwd } = await node({ 'main.test.js': testFile(runner) }, args);
    const records = readFileSync(join(cwd, report ?? 'lcov.info'), 'utf8').split('end_of_record');
    const record = records.find((text) => /^SF:.*sign\.js$/m.test(text));

    expect(record).toMatch(/^DA:3,1$/m);
    expect([...record!.matchAll(/^DA:(\d+),0$/gm)].map((match) => match[1])).toEqual(['5', '6']);
  },
);

test.for([
  ['without', {}],
  ['with', { NODE_V8_COVERAGE: 'coverage' }],
] as const)(
  "the user's debugger pauses where it should and nowhere else, %s coverage",
  async ([, env], { node }) => {
    const { stdout } = await node({ 'main.js': DEBUGGER }, ['main.js'], env);
    expect(JSON.parse(stdout)).toEqual({
      unasked: 0,
      breakpoint: 1,
      statement: 1,
      ignored: 0,
      deactivated: 0,
    });
  },
);

test('without coverage, the debugger is off again and stack traces are as they were', async ({ node }) => {
  const main = `
    import { Session } from 'node:inspector';
    import { useTab } from './use-tab.js';

    Error.stackTraceLimit = 3;
    const format = (error, frames) => frames.map((frame) => '    at ' + frame).join('\\n');
    Object.defineProperty(Error, 'prepareStackTrace', { value: format, writable: false });
    const deep = (n) => (n ? deep(n - 1) : new Error().stack);
    const before = deep(9);
    await useTab();

    // V8 drops its block counters only if no other session has the debugger on.
    const probe = new Session();
    probe.connect();
    probe.post('Profiler.enable');
    probe.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
    (await import('./sign.js')).sign(1);
    probe.post('Debugger.enable');
    probe.post('Debugger.disable');
    probe.post('Profiler.takePreciseCoverage', (_, { result }) => {
      const debuggerWasOn = result.find(({ url }) => url.endsWith('sign.js')).functions[1].isBlockCoverage;
      console.log(JSON.stringify({ debuggerWasOn, before, after: deep(9) }));
    });
  `;
  const { debuggerWasOn, before, after } = JSON.parse((await node({ 'main.js': main }, ['main.js'])).stdout);
  expect(debuggerWasOn).toBe(false);
  expect(before.split('\n')).toHaveLength(3);
  expect(after).toBe(before);
});
