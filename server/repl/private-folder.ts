import { chmodSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A place under `~/.tabwire`, which may not exist. */
export function privatePath(...parts: string[]): string {
  return join(homedir(), '.tabwire', ...parts);
}

/** Makes `~/.tabwire`, or a folder in it, that only this user can enter. */
export function privateFolder(...parts: string[]): string {
  const folder = privatePath(...parts);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // It may have been there already. This also fails if it is somebody else's.
  chmodSync(folder, 0o700);
  return folder;
}
