// Collects the licences of the libraries that the build bundles, since the package ships their code. A library may have
// bundled others itself, so each shipped file is searched for signs of them.

import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

/** Where the notices are that packages lack. That of `@scope/name` is `scope-name.txt`. */
const NOTICES = 'scripts/notices';

/** The folder and the name of the innermost package on a path. */
const PACKAGE = /^.*node_modules\/((?:@[\w.-]+\/)?[\w.-]+)(?=\/)/;
/** The comment with which a bundler starts the code of each file. */
const SOURCE_COMMENT = /^\s*\/\/(?:#region)? \S*node_modules\/\S+$/gm;
/** A copyright line, and the first words of its holder. */
const COPYRIGHT = /Copyright ?(?:\([cC]\)|©)?[\d ,-]*(?:present )?([A-Z]\w+(?: [A-Z]\w+)?)/g;
/** Only minified code has a line of this length. */
const MINIFIED_LINE = 5000;

/** The files of packages that have code in a bundle, relative to where the bundle was built. */
export function bundledFiles({ outputs }: Metafile): string[] {
  return Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .flatMap(([path, { bytesInOutput }]) => (bytesInOutput > 0 && PACKAGE.test(path) ? path : []));
}

/**
 * The licences and notices for these files, which are relative to `root`, as one text. It throws if a library has none,
 * or if a file may hold one that the text does not name.
 */
export function licenseText(root: string, files: string[]): string {
  const folderOf = (file: string): string => PACKAGE.exec(file)?.[0] ?? '';
  const shipped = [...new Set(files)];
  const sections = [...new Set(shipped.map(folderOf))].sort().map((folder) =>
    section(
      root,
      folder,
      shipped.filter((file) => folderOf(file) === folder),
    ),
  );
  const heading = 'The bundled code of tabwire includes these libraries.';
  const apache = read(root, NOTICES, 'apache-2.0.txt');
  return `${[heading, ...sections, apache].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

/** The text for one package, and for the libraries in its shipped files. */
function section(root: string, folder: string, files: string[]): string {
  const { name, version } = JSON.parse(read(root, folder, 'package.json')) as {
    name: string;
    version: string;
  };
  const noticeFile = `${NOTICES}/${name.replace('@', '').replace('/', '-')}.txt`;
  const notice = existsSync(join(root, noticeFile)) ? read(root, noticeFile) : '';
  const parts = [...licenseFiles(join(root, folder)), notice].filter(Boolean);
  if (!parts.length) throw new Error(`${name} is bundled, but has no licence file. Write ${noticeFile}.`);

  const contents = files.filter((file) => /\.([cm]?js|css)$/.test(file)).map((file) => examine(root, file));
  for (const inner of new Set(contents.flatMap(({ packages }) => packages).sort())) {
    if (inner === name) continue;
    const licenses = licenseFiles(join(root, 'node_modules', inner));
    if (!licenses.length)
      throw new Error(`${name} includes ${inner}. Add that to devDependencies, for its licence.`);
    parts.push(`${name} includes ${inner}:`, ...licenses);
  }

  const text = [`${name} ${version}`, ...parts].join('\n\n');
  for (const { file, mentions, isOpaque } of contents) {
    const missing = mentions.find((mention) => !text.includes(mention));
    if (missing) throw new Error(`${file} has code of ${missing}. Name it and its licence in ${noticeFile}.`);
    if (isOpaque && !notice.includes(`Version ${version} `))
      throw new Error(
        `${file} is minified. Say in ${noticeFile} which libraries "Version ${version}" includes.`,
      );
  }
  return text;
}

/** What a file tells of the libraries in it. */
interface Contents {
  file: string;
  /** Those that its bundler's comments or its source map name. */
  packages: string[];
  /** The holders of its copyright, and the `third_party` folder that it is in. */
  mentions: string[];
  /** Whether it is minified and has no source map, so that it may hold anything. */
  isOpaque: boolean;
}

function examine(root: string, file: string): Contents {
  const code = read(root, file);
  const hasMap = existsSync(join(root, `${file}.map`));
  const { sources = [] } = JSON.parse(hasMap ? read(root, `${file}.map`) : '{}') as { sources?: string[] };
  const holders = Array.from(code.matchAll(COPYRIGHT), ([, holder = '']) => holder);
  return {
    file,
    packages: [...sources, ...(code.match(SOURCE_COMMENT) ?? [])].flatMap(
      (path) => PACKAGE.exec(path.trim())?.[1] ?? [],
    ),
    mentions: [...holders, ...(/third_party\/[^/]+\//.exec(file) ?? [])],
    isOpaque: !hasMap && code.split('\n').some((line) => line.length > MINIFIED_LINE),
  };
}

function licenseFiles(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files.filter((file) => /^(licen[cs]e|copying|notice)/i.test(file)).map((file) => read(folder, file));
}

function read(...path: string[]): string {
  return readFileSync(join(...path), 'utf8').trim();
}
