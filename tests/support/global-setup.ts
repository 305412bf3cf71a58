import { execFileSync } from 'node:child_process';
import { root } from '../../scripts/assets.js';
import { isBuilt } from '../../scripts/build-stamp.js';
import { findBrowser } from './browser.js';

/** Builds what the tests run, unless nothing has changed since the last build. */
export default async function setup() {
  if (!isBuilt(root))
    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { cwd: root, stdio: 'inherit' });

  // The Chromium from npm unpacks itself on first use, which two workers must not do at once.
  await findBrowser({ browser: 'chrome' });
}
