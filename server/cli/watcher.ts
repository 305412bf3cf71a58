import { watch } from 'node:fs';
import { dirname, join } from 'node:path';

/** One save often causes several events, so a reload waits until there has been none for this many milliseconds. */
const DEBOUNCE_DELAY = 80;

/**
 * Calls `reload`, which must not reject, after one of the files is saved. The calls never overlap. Returns a function
 * to call whenever the set of files has grown.
 */
export function watchFiles(files: () => ReadonlySet<string>, reload: () => Promise<void>): () => void {
  const folders = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let lastReload = Promise.resolve();

  // Folders are watched rather than files, because many editors save by replacing the file.
  const watchNewFolders = (): void => {
    for (const folder of [...files()].map((file) => dirname(file))) {
      if (folders.has(folder)) continue;
      try {
        watch(folder, (_, entry) => {
          if (entry !== null && !files().has(join(folder, entry))) return;
          clearTimeout(timer);
          timer = setTimeout(() => void (lastReload = lastReload.then(reload)), DEBOUNCE_DELAY);
        }).on('error', () => folders.delete(folder));
        folders.add(folder);
      } catch (error) {
        // The folder of a file that an earlier version imported may have been deleted.
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      }
    }
  };
  watchNewFolders();
  return watchNewFolders;
}
