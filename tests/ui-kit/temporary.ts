import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Rig } from '../support/rig.js';

/** A folder that goes after the test. */
export function temporaryFolder(rig: Rig): string {
  const folder = mkdtempSync(join(tmpdir(), 'tabwire-files-'));
  rig.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The path of a file that goes after the test. */
export function temporaryFile(rig: Rig, name: string, content: string): string {
  const path = join(temporaryFolder(rig), name);
  writeFileSync(path, content);
  return path;
}
