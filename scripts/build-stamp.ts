// Remembers what the last build was made from, so that the tests build again only when that has changed.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';

const SOURCE_FOLDERS = ['client', 'scripts', 'server', 'shared', 'ui-kit'];
const SETTINGS = /^(package(-lock)?|tsconfig.*)\.json$/;
const GENERATED = join('server', 'generated');
const STAMP = join(GENERATED, 'build-stamp.txt');

/** A hash of the names and contents of all that a build reads. `root` is the folder of package.json. */
function hashSources(root: string): string {
  const filesIn = (folder: string): string[] =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((path) => join(folder, path));
  const paths = [
    ...readdirSync(root).filter((name) => SETTINGS.test(name)),
    ...SOURCE_FOLDERS.flatMap(filesIn),
  ];

  const hash = createHash('sha256');
  for (const path of paths.sort()) {
    if (path.startsWith(GENERATED + sep) || !statSync(join(root, path)).isFile()) continue;
    hash.update(`${path}\0`).update(readFileSync(join(root, path)));
  }
  return hash.digest('hex');
}

/** Runs `build`. Only if that succeeds does it note the sources, as they were when it began. */
export async function withStamp(root: string, build: () => Promise<void>): Promise<void> {
  const sources = hashSources(root);
  rmSync(join(root, STAMP), { force: true });
  await build();
  writeFileSync(join(root, STAMP), sources);
}

/** Whether dist/ and server/generated/ were built from the sources as they are now. */
export function isBuilt(root: string): boolean {
  if (![STAMP, 'dist'].every((path) => existsSync(join(root, path)))) return false;
  return readFileSync(join(root, STAMP), 'utf8') === hashSources(root);
}
