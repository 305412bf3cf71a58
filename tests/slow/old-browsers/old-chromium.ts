import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Rig } from '../../support/rig.js';

/** Chromium 79, as `scripts/install-old-chromium.sh` installs it. */
export const oldChromiumPath = process.env.OLD_CHROMIUM_PATH;

/** Opens a page in Chromium 79 until the test ends. Puppeteer cannot drive that version, so only the agent does. */
export function openInOldChromium(rig: Rig, url: string): void {
  if (!oldChromiumPath) throw new Error('Set OLD_CHROMIUM_PATH. CONTRIBUTING.md says how.');
  const profile = mkdtempSync(join(tmpdir(), 'tabwire-old-chromium-'));
  const flags = ['--headless', '--no-sandbox', '--no-zygote', '--single-process', '--disable-gpu'];
  // Without a debugging port, a headless browser exits once its page has loaded.
  const child = spawn(
    oldChromiumPath,
    [...flags, '--remote-debugging-port=0', `--user-data-dir=${profile}`, url],
    {
      stdio: 'ignore',
    },
  );
  const exited = once(child, 'exit');
  rig.leavesThingsInPage();
  rig.after(async () => {
    child.kill('SIGKILL');
    await exited;
    rmSync(profile, { recursive: true, force: true });
  });
}
