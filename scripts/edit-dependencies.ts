// Changes the source of a dependency while it is bundled. A change that does not apply, as after an upgrade, fails the
// build.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';

/** Returns the changed source of a file, or throws if the source is not as expected. */
export type Edit = (code: string) => string;

/** Replaces every match, of which there must be one. `to` may use `$1` and the like, as in `replaceAll`. */
export function replace(from: string | RegExp, to: string): Edit {
  return (code) => {
    const edited = code.replaceAll(from, to);
    if (edited === code) throw new Error(`it does not contain ${String(from)}`);
    return edited;
  };
}

/** Checks that the edits before this one have left no match. */
export function forbid(pattern: RegExp): Edit {
  return (code) => {
    const match = pattern.exec(code);
    if (match) throw new Error(`it still contains ${match[0]}`);
    return code;
  };
}

/**
 * An esbuild plugin that applies edits to files, which are named by their path within `node_modules`. The bundle must
 * include each of these files, or with `forAnyBundle` they must be installed. `listedIn` is the script that its errors
 * tell the reader to update.
 */
export function editDependencies(
  listedIn: string,
  edits: Record<string, Edit[]>,
  { forAnyBundle = false } = {},
): Plugin {
  const failure = (file: string, reason: string): { text: string } => ({
    text: `Cannot edit ${file}: ${reason}. Update ${listedIn} for this version of the package.`,
  });
  return {
    name: 'edit-dependencies',
    setup(build) {
      const isInstalled = (file: string): boolean =>
        existsSync(join(build.initialOptions.absWorkingDir ?? '', 'node_modules', file));
      const unseen = new Set(Object.keys(edits).filter((file) => !(forAnyBundle && isInstalled(file))));
      build.onLoad({ filter: /node_modules/ }, ({ path }) => {
        const file = path.replaceAll('\\', '/').replace(/.*node_modules\//, '');
        if (!edits[file]) return undefined;
        unseen.delete(file);
        try {
          return { contents: edits[file].reduce((code, edit) => edit(code), readFileSync(path, 'utf8')) };
        } catch (error) {
          return { errors: [failure(file, (error as Error).message)] };
        }
      });
      build.onEnd(() => ({ errors: [...unseen].map((file) => failure(file, 'it is not in the bundle')) }));
    },
  };
}
