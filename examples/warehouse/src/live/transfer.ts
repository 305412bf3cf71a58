// Export and import, with no upload or download route.

import { PublicError, TabwireError, ui } from 'tabwire';
import { BadFile, TOO_LARGE, readBoxes, writeBoxes } from '../data/box-file.js';
import { listBoxes, mergeBoxes } from '../data/stock.js';
import { warehouseStore } from '../data/store.js';
import { announce } from './hub.js';
import { existing } from './saver.js';

/** Has the browser save a warehouse's boxes. */
export async function exportBoxes(warehouseId: number): Promise<void> {
  const { name } = existing(await warehouseStore.find(warehouseId));
  const boxes = await listBoxes({ warehouseId }, { sort: 'name', dir: 'asc' });
  await ui.saveFile(`${name}.json`, writeBoxes(boxes));
}

/** Asks for a file, and merges its boxes into a warehouse. Nothing is saved until all of it has passed. */
export async function importBoxes(warehouseId: number): Promise<void> {
  const file = await ui.pickFile({ accept: '.json,application/json' }).catch(explainUnsent);
  if (!file) return;

  const bar = await ui.progress(`Checking ${file.name}`);
  try {
    const boxes = await readBoxes(file, (done) => bar.update(done));
    await bar.update(1, 'Saving');
    existing(await warehouseStore.find(warehouseId));
    await mergeBoxes(warehouseId, boxes);
    await announce(warehouseId);
    await ui.notify(`Imported ${boxes.length} ${boxes.length === 1 ? 'box' : 'boxes'}.`, { type: 'success' });
  } catch (error) {
    if (!(error instanceof BadFile)) throw error;
    await ui.notify(`${file.name} was not imported.\n${error.message}`, { type: 'error' });
  } finally {
    await bar.close();
  }
}

/** A tab refuses to send a file that is larger than the hub's `limits.messageBytes`, or that it cannot read. */
function explainUnsent(error: unknown): never {
  const code = error instanceof TabwireError && error.code;
  if (code !== 'TOO_LARGE' && code !== 'NOT_SERIALIZABLE') throw error;
  const cause = code === 'TOO_LARGE' ? TOO_LARGE : 'It could not be read.';
  throw new PublicError(`The file was not imported.\n${cause}`);
}
