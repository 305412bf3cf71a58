import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A path inside the packages that only this tier installs, such as `ses/dist/ses.umd.js`. */
export const packagePath = (path: string) => join(import.meta.dirname, 'node_modules', path);

/** The text of such a file. */
export const library = (path: string) => readFileSync(packagePath(path), 'utf8');
