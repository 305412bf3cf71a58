import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../../scripts/assets.js';
import { run } from '../../support/run.js';
import { scratchFolder } from '../../support/scratch.js';

/** A copy of the project, so that packing it does not rebuild the dist/ that other tests are using. */
function copyProject(to: string, leftOut: string[]): string {
  const filter = (path: string) => !['node_modules', '.git', ...leftOut].includes(basename(path));
  cpSync(root, to, { recursive: true, filter });
  return to;
}

async function packed(folder: string): Promise<string> {
  const copy = copyProject(join(folder, '.source'), []);
  const manifest = JSON.parse(readFileSync(join(copy, 'package.json'), 'utf8'));
  delete manifest.scripts.prepare;
  writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
  const { stdout } = await run('npm', ['pack', '--silent'], { cwd: copy });
  return join(copy, stdout.trim());
}

async function committed(folder: string): Promise<string> {
  const cwd = copyProject(join(folder, '.source'), ['dist', 'generated']);
  await run('git', ['init', '--quiet'], { cwd });
  await run('git', ['add', '.'], { cwd });
  await run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'Test'], {
    cwd,
  });
  return `git+${pathToFileURL(cwd).href}`;
}

/** Installs the package into a new ES module project, and resolves to that folder. The caller removes it. */
export async function installPackage(from: 'pack' | 'git'): Promise<string> {
  const folder = scratchFolder();
  mkdirSync(join(folder, '.source'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const source = await (from === 'pack' ? packed(folder) : committed(folder));
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', source], { cwd: folder });
  return folder;
}
