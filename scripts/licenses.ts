// Collects the licences of the libraries that the build bundles, since the package ships their code.

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

/** The folder of each package that has code in a bundle, relative to where the bundle was built. */
export function bundledPackages({ outputs }: Metafile): string[] {
  return Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
}

/** The licences and notices of the packages in these folders, as one text. It throws if a package has none. */
export function licenseText(folders: string[]): string {
  const sections = [...new Set(folders)].sort().map((folder) => {
    const read = (file: string): string => readFileSync(join(folder, file), 'utf8').trim();
    const { name, version } = JSON.parse(read('package.json')) as { name: string; version: string };
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
    if (!files.length) throw new Error(`${name} is bundled, but has no licence file.`);
    return [`${name} ${version}`, ...files.map(read)].join('\n\n');
  });
  const notices = new URL('notices/', import.meta.url);
  for (const file of readdirSync(notices)) sections.push(readFileSync(new URL(file, notices), 'utf8').trim());
  const heading = 'The bundled code of tabwire includes these libraries.';
  return `${[heading, ...sections].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
