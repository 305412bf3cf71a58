import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

test('the built package infers answers, elements and events, and refuses what cannot work', () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const usage = fileURLToPath(new URL('../../server/kit/usage.ts', import.meta.url));
  // With no `types`, so the `YT` namespace has to come with the package.
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2022'.split(
    ' ',
  );
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, usage], { encoding: 'utf8' });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
}, 180_000);
