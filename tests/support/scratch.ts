import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new folder outside the checkout. The caller removes it. */
export function scratchFolder(): string {
  return realpathSync(mkdtempSync(join(tmpdir(), 'tabwire-')));
}
