import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/assets.js';
import { scratchFolder } from './scratch.js';
import type { Rig } from './rig.js';

/** Makes an ES module project with these files, in which `tabwire` is this checkout's build. It is removed after the test. */
export function linkedProject(rig: Rig, files: Record<string, string>, packages: string[] = []): string {
  const folder = scratchFolder();
  rig.after(() => rmSync(folder, { recursive: true }));
  const prepared = (path: string) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    return join(folder, path);
  };

  for (const [path, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    writeFileSync(prepared(path), text);
  symlinkSync(root, prepared('node_modules/tabwire'));
  for (const name of packages)
    symlinkSync(join(root, 'node_modules', name), prepared(`node_modules/${name}`));
  return folder;
}
