import { existsSync } from 'node:fs';
import { join } from 'node:path';

const FOLDERS = ['.', '../../examples/warehouse'];

/** Ends a run of slow tests at once if their packages are missing. */
export default function setup() {
  if (FOLDERS.every((folder) => existsSync(join(import.meta.dirname, folder, 'node_modules')))) return;
  throw new Error('The slow tests need packages of their own. Run: npm run install:slow');
}
