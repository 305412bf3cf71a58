import { z } from 'zod';
import { listBoxes, listWarehouses } from '../data/stock.js';
import { warehouseStore } from '../data/store.js';
import { renderFragment, type Fragment } from './render.js';

/** A list shows this many boxes, and says so if there are more. */
const MAX_ROWS = 500;

const sorted = z.object({ sort: z.string().catch('name'), dir: z.enum(['asc', 'desc']).catch('asc') });

/** What a page shows. It comes from an address or from a tab, so it is checked. */
export const viewRule = z.discriminatedUnion('kind', [
  sorted.extend({ kind: z.literal('warehouses') }),
  sorted.extend({ kind: z.literal('warehouse'), id: z.int() }),
  sorted.extend({ kind: z.literal('boxes'), shelf: z.string() }),
]);

/** What {@link viewRule} gives. */
export type View = z.output<typeof viewRule>;

/** Renders a view from the database as it is now. */
export async function renderView(view: View): Promise<Fragment> {
  switch (view.kind) {
    case 'warehouses':
      return renderFragment('warehouses', { view, warehouses: await listWarehouses(view) });
    case 'boxes': {
      const boxes = await listBoxes({ shelf: view.shelf }, view);
      return renderFragment('boxes', { view, boxes, limit: MAX_ROWS });
    }
    case 'warehouse': {
      const warehouse = await warehouseStore.find(view.id);
      if (!warehouse) return renderFragment('gone', {});
      const boxes = await listBoxes({ warehouseId: view.id }, view);
      return renderFragment('warehouse', { view, warehouse, boxes, limit: MAX_ROWS });
    }
  }
}
