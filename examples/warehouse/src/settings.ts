import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The path of one of the app's own files or folders. */
export function appPath(name: string): string {
  return join(import.meta.dirname, '..', name);
}

/** Where the database and the cookie key are kept. */
export const dataFolder = resolve(process.env.DATA_DIR ?? appPath('var'));

mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
