import { chmodSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Returns a path under `~/.tabwire`, without creating anything. */
export function privatePath(...parts: string[]): string {
  return join(homedir(), '.tabwire', ...parts);
}

/** Creates `~/.tabwire`, or a folder in it, so that only the current user has access. Returns its path. */
export function privateFolder(...parts: string[]): string {
  const folder = privatePath(...parts);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // The folder may have existed with wider permissions. This throws if it belongs to another user.
  chmodSync(folder, 0o700);
  return folder;
}
