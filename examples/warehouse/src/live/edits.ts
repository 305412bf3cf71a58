// Each edit reads top to bottom: load the record, ask in the tab, save, tell everybody.

import { ui } from 'tabwire';
import { boxRule, gramsRule, nameRule, shelfRule, warehouseRule } from '../data/rules.js';
import { listWarehouses } from '../data/stock.js';
import { boxStore, warehouseStore, type Box, type Warehouse } from '../data/store.js';
import { announce } from './hub.js';
import { Saver, existing, type Kind } from './saver.js';

const WAREHOUSE: Kind<Warehouse> = {
  store: warehouseStore,
  refusals: { unique: { name: 'Another warehouse has this name.' } },
  onSaved: ({ id }) => announce(id),
};

const BOX: Kind<Box> = {
  store: boxStore,
  refusals: {
    unique: { name: 'This warehouse has a box of that name.' },
    reference: { warehouseId: 'Somebody has deleted it.' },
  },
  onSaved: (...versions) => announce(...versions.map(({ warehouseId }) => warehouseId)),
  describe: async (box, key) =>
    key === 'warehouseId' ? (await warehouseStore.find(box.warehouseId))?.name : undefined,
};

/** Asks for a new warehouse. */
export function addWarehouse(): Promise<void> {
  return askForWarehouse('New warehouse');
}

/** Asks for changes to a warehouse. */
export async function editWarehouse(id: number): Promise<void> {
  await askForWarehouse('Edit warehouse', existing(await warehouseStore.find(id)));
}

/** Deletes a warehouse, if the user is sure. */
export function deleteWarehouse(id: number): Promise<void> {
  return askToDelete(WAREHOUSE, id, ({ name }) => `Delete ${name} and every box in it?`);
}

/** Asks for a new box in a warehouse. */
export function addBox(warehouseId: number): Promise<void> {
  return askForBox('New box', warehouseId);
}

/** Asks for changes to a box, which may move it to another warehouse. */
export async function editBox(id: number): Promise<void> {
  const box = existing(await boxStore.find(id));
  await askForBox('Edit box', box.warehouseId, box);
}

/** Deletes a box, if the user is sure. */
export function deleteBox(id: number): Promise<void> {
  return askToDelete(BOX, id, ({ name }) => `Delete ${name}?`);
}

async function askForWarehouse(title: string, warehouse?: Warehouse): Promise<void> {
  const saver = new Saver(WAREHOUSE, warehouse);
  const answer = await ui.modalDialog(title, '', {
    values: { ...warehouse },
    fields: {
      name: { label: 'Name', required: true, validate: nameRule },
      city: { label: 'City', required: true, validate: nameRule },
    },
    validate: (values) => saver.save(warehouseRule.parse(values)),
  });
  await saver.finish(answer !== null);
}

async function askForBox(title: string, warehouseId: number, box?: Box): Promise<void> {
  const warehouses = await listWarehouses({ sort: 'name', dir: 'asc' });
  const choices = warehouses.map(({ id, name }) => ({ value: id, label: name }));

  const saver = new Saver(BOX, box);
  const answer = await ui.modalDialog(title, '', {
    values: { ...box, warehouseId },
    fields: {
      name: { label: 'Name', required: true, validate: nameRule },
      warehouseId: { label: 'Warehouse', type: 'choice', required: true, choices },
      shelf: { label: 'Shelf', required: true, placeholder: 'A/2/1', validate: shelfRule },
      grams: { label: 'Weight in grams', type: 'integer', required: true, validate: gramsRule },
    },
    validate: (values) => saver.save({ ...boxRule.parse(values), warehouseId: values.warehouseId }),
  });
  await saver.finish(answer !== null);
}

/** Deletes only the record that the user was asked about. If it has changed meanwhile, asks again. */
async function askToDelete<Row>(kind: Kind<Row>, id: number, question: (row: Row) => string): Promise<void> {
  for (let news = ''; ; news = 'Somebody has just changed it. ') {
    const row = existing(await kind.store.find(id));
    if (!(await ui.confirm(news + question(row), { okLabel: 'Delete' }))) return;
    if (await kind.store.remove(row)) return kind.onSaved(row);
  }
}
