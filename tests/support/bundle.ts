import { buildSync } from 'esbuild';

/** Makes a classic script of this module. Its imports are looked for from `folder`. */
export function bundle(contents: string, folder = import.meta.dirname): string {
  const options = { bundle: true, format: 'iife', write: false, logLevel: 'error' } as const;
  return buildSync({ ...options, stdin: { contents, resolveDir: folder } }).outputFiles[0].text;
}
