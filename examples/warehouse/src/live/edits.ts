// Each edit reads top to bottom: load the record, ask in the tab, save, tell everybody.

import { PublicError, ui } from 'tabwire';
import { boxRule, gramsRule, nameRule, shelfRule } from '../data/rules.js';
import * as stock from '../data/stock.js';
import { announce } from './hub.js';

/** Gives the record, or tells the user that somebody else has deleted it. */
export function existing<T>(record: T | undefined): T {
  if (record === undefined) throw new PublicError('Somebody has deleted that in the meantime.');
  return record;
}

/** Asks for a new warehouse. */
export function addWarehouse(): Promise<void> {
  return askForWarehouse('New warehouse', {});
}

/** Asks for changes to a warehouse. */
export async function editWarehouse(id: number): Promise<void> {
  await askForWarehouse('Edit warehouse', existing(await stock.findWarehouse(id)));
}

/** Deletes a warehouse, if the user is sure. */
export async function deleteWarehouse(id: number): Promise<void> {
  const { name } = existing(await stock.findWarehouse(id));
  if (!(await ui.confirm(`Delete ${name} and every box in it?`, { okLabel: 'Delete' }))) return;
  await stock.removeWarehouse(id);
  await announce(id);
}

/** Asks for a new box in a warehouse. */
export function addBox(warehouseId: number): Promise<void> {
  return askForBox('New box', { warehouseId });
}

/** Asks for changes to a box, which may move it to another warehouse. */
export async function editBox(id: number): Promise<void> {
  await askForBox('Edit box', existing(await stock.findBox(id)));
}

/** Deletes a box, if the user is sure. */
export async function deleteBox(id: number): Promise<void> {
  const { name } = existing(await stock.findBox(id));
  if (!(await ui.confirm(`Delete ${name}?`, { okLabel: 'Delete' }))) return;
  const removed = await stock.removeBox(id);
  if (removed) await announce(removed.warehouseId);
}

async function askForWarehouse(title: string, warehouse: Partial<stock.Warehouse>): Promise<void> {
  const answer = await ui.modalDialog(title, '', {
    values: warehouse,
    fields: {
      name: { label: 'Name', required: true, validate: nameRule },
      city: { label: 'City', required: true, validate: nameRule },
    },
    validate: async ({ name }) => {
      const other = await stock.findWarehouse(nameRule.parse(name));
      return other && other.id !== warehouse.id ? { name: 'Another warehouse has this name.' } : undefined;
    },
  });
  if (!answer) return;

  const values = { name: nameRule.parse(answer.name), city: nameRule.parse(answer.city) };
  await announce(existing(await stock.saveWarehouse(values, warehouse.id)).id);
}

async function askForBox(title: string, box: Partial<stock.Box>): Promise<void> {
  const warehouses = await stock.listWarehouses({ sort: 'name', dir: 'asc' });
  const choices = warehouses.map(({ id, name }) => ({ value: id, label: name }));

  const answer = await ui.modalDialog(title, '', {
    values: box,
    fields: {
      name: { label: 'Name', required: true, validate: nameRule },
      warehouseId: { label: 'Warehouse', type: 'choice', required: true, choices },
      shelf: { label: 'Shelf', required: true, placeholder: 'A/2/1', validate: shelfRule },
      grams: { label: 'Weight in grams', type: 'integer', required: true, validate: gramsRule },
    },
    validate: async ({ name, warehouseId }) => {
      if (!(await stock.findWarehouse(warehouseId))) return { warehouseId: 'Somebody has deleted it.' };
      const other = await stock.findBox({ warehouseId, name: nameRule.parse(name) });
      return other && other.id !== box.id ? { name: 'This warehouse has a box of that name.' } : undefined;
    },
  });
  if (!answer) return;

  const { warehouseId } = answer;
  // Somebody else may have moved the box while the dialog was open.
  const before = box.id === undefined ? undefined : await stock.findBox(box.id);
  existing(await stock.saveBox({ ...boxRule.parse(answer), warehouseId }, box.id));
  await announce(warehouseId, before?.warehouseId ?? warehouseId);
}
