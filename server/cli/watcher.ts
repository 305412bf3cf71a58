import { watch } from 'node:fs';
import { dirname, join } from 'node:path';

/** One save is often several events. */
const QUIET_TIME = 80;

/** Calls `reload` after any of some files is saved, and never while the last call still runs. */
export class Watcher {
  readonly #files: () => ReadonlySet<string>;
  readonly #reload: () => Promise<void>;
  readonly #folders = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #running = Promise.resolve();

  /** `reload` must not reject. */
  constructor(files: () => ReadonlySet<string>, reload: () => Promise<void>) {
    this.#files = files;
    this.#reload = reload;
    this.update();
  }

  /** Takes in the files that are new. It watches folders, since many editors save by replacing the file. */
  update(): void {
    for (const file of this.#files()) {
      const folder = dirname(file);
      if (this.#folders.has(folder)) continue;
      try {
        watch(folder, (_, entry) => {
          if (entry === null || this.#files().has(join(folder, entry))) this.#changed();
        }).on('error', () => this.#folders.delete(folder));
        this.#folders.add(folder);
      } catch (error) {
        // The folder of a file that an earlier version imported may be gone.
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      }
    }
  }

  #changed(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#running = this.#running.then(this.#reload);
    }, QUIET_TIME);
  }
}
