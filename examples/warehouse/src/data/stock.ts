// The queries on many warehouses or boxes at once.

import { asc, count, desc, eq, getTableColumns, sql, type SQL } from 'drizzle-orm';
import { db } from './database.js';
import type { BoxValues } from './rules.js';
import { boxes, warehouses } from './schema.js';
import type { Box, Warehouse } from './store.js';

/** The column that a list is sorted by. One that the list lacks stands for its name. */
export interface Order {
  sort: string;
  dir: 'asc' | 'desc';
}

/** SQLite limits the values in one statement. */
const ROWS_PER_INSERT = 500;

function ordered({ sort, dir }: Order, columns: { name: unknown } & Record<string, unknown>): SQL {
  const column = Object.hasOwn(columns, sort) ? columns[sort] : columns.name;
  return (dir === 'asc' ? asc : desc)(sql`${column} collate nocase`);
}

/** The warehouses, each with the number and weight of its boxes. */
export function listWarehouses(order: Order): Promise<(Warehouse & { boxes: number; grams: number })[]> {
  const columns = {
    ...getTableColumns(warehouses),
    boxes: count(boxes.id),
    grams: sql<number>`total(${boxes.grams})`,
  };
  return db
    .select(columns)
    .from(warehouses)
    .leftJoin(boxes, eq(boxes.warehouseId, warehouses.id))
    .groupBy(warehouses.id)
    .orderBy(ordered(order, columns), warehouses.name);
}

/** The boxes in one warehouse, or under one shelf in all of them, each with its warehouse's name. */
export function listBoxes(
  place: { warehouseId: number } | { shelf: string },
  order: Order,
): Promise<(Box & { warehouse: string })[]> {
  const columns = { ...getTableColumns(boxes), warehouse: warehouses.name };
  const isThere =
    'warehouseId' in place
      ? eq(boxes.warehouseId, place.warehouseId)
      : sql`${place.shelf} = '' or instr(${boxes.shelf} || '/', ${place.shelf} || '/') = 1`;
  return db
    .select(columns)
    .from(boxes)
    .innerJoin(warehouses, eq(boxes.warehouseId, warehouses.id))
    .where(isThere)
    .orderBy(ordered(order, columns), boxes.name);
}

/** Adds boxes to a warehouse, and updates those whose name it has already: all of them, or none. */
export async function mergeBoxes(warehouseId: number, list: BoxValues[]): Promise<void> {
  const inserts = [];
  for (let start = 0; start < list.length; start += ROWS_PER_INSERT) {
    inserts.push(
      db
        .insert(boxes)
        .values(list.slice(start, start + ROWS_PER_INSERT).map((box) => ({ ...box, warehouseId })))
        .onConflictDoUpdate({
          target: [boxes.warehouseId, boxes.name],
          set: { shelf: sql`excluded.shelf`, grams: sql`excluded.grams` },
        }),
    );
  }

  const [first, ...rest] = inserts;
  if (first) await db.batch([first, ...rest]);
}
