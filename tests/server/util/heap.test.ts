import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const HEAP = new URL('../../../server/util/heap.ts', import.meta.url);

test.for([false, true])('a forced collection leaves --expose-gc as the host has set it: %s', (isSet) => {
  const program = `
    import { setFlagsFromString } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    import { heapRoom } from '${HEAP}';
    if (${isSet}) setFlagsFromString('--expose-gc');
    let garbage = Array(8e6).fill(0.5);
    const before = heapRoom(0);
    garbage = undefined;
    console.log(String(heapRoom(Infinity) - before > 50e6), typeof gc, runInNewContext('typeof gc'));`;
  const flags = ['--import', 'tsx', '--max-old-space-size=512', '--input-type=module', '-e'];
  expect(execFileSync(process.execPath, [...flags, program], { encoding: 'utf8' })).toBe(
    `true undefined ${isSet ? 'function' : 'undefined'}\n`,
  );
});
