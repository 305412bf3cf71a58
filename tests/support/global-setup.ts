import { execFileSync } from 'node:child_process';
import { buildAssets, root } from '../../scripts/assets.js';
import { findBrowser } from './browser.js';

/** Builds what the tests run. With `TABWIRE_SKIP_BUILD` set, tests that use dist/ get the one that is there. */
export default async function setup() {
  if (process.env.TABWIRE_SKIP_BUILD) await buildAssets();
  else
    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { cwd: root, stdio: 'inherit' });

  // The Chromium from npm unpacks itself on first use, which two workers must not do at once.
  await findBrowser();
}
