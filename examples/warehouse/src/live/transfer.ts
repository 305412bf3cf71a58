// Export and import, with no upload or download route.

import { ui } from 'tabwire';
import { BadFile, readBoxes, writeBoxes } from '../data/box-file.js';
import { findWarehouse, listBoxes, mergeBoxes } from '../data/stock.js';
import { existing } from './edits.js';
import { announce } from './hub.js';

/** Has the browser save a warehouse's boxes. */
export async function exportBoxes(warehouseId: number): Promise<void> {
  const { name } = existing(await findWarehouse(warehouseId));
  const boxes = await listBoxes({ warehouseId }, { sort: 'name', dir: 'asc' });
  await ui.saveFile(`${name}.json`, writeBoxes(boxes));
}

/** Asks for a file, and merges its boxes into a warehouse. Nothing is saved until all of it has passed. */
export async function importBoxes(warehouseId: number): Promise<void> {
  const file = await ui.pickFile({ accept: '.json,application/json' });
  if (!file) return;

  const bar = await ui.progress(`Checking ${file.name}`);
  try {
    const boxes = await readBoxes(file, (done) => bar.update(done));
    await bar.update(1, 'Saving');
    existing(await findWarehouse(warehouseId));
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
