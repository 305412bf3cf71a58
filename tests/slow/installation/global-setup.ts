import { rmSync } from 'node:fs';
import type { TestProject } from 'vitest/node';
import { installPackage } from './install.js';

/** Packs and installs the package once, for all the tests of this folder. `inject('installed')` is that project. */
export default async function setup(project: TestProject) {
  const folder = await installPackage('pack');
  project.provide('installed', folder);
  return () => rmSync(folder, { recursive: true });
}
