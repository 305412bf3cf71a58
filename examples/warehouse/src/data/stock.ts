// The queries on warehouses and boxes.

import { and, asc, count, desc, eq, getTableColumns, sql, type SQL } from 'drizzle-orm';
import { db } from './database.js';
import type { BoxValues } from './rules.js';
import { boxes, warehouses } from './schema.js';

/** A warehouse's row. */
export type Warehouse = typeof warehouses.$inferSelect;
/** A box's row. */
export type Box = typeof boxes.$inferSelect;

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

/** The warehouse with this id or name. */
export function findWarehouse(key: number | string): Promise<Warehouse | undefined> {
  const matches = typeof key === 'number' ? eq(warehouses.id, key) : eq(warehouses.name, key);
  return db.select().from(warehouses).where(matches).get();
}

/** The box with this id, or with this name in a warehouse. */
export function findBox(key: number | Pick<Box, 'warehouseId' | 'name'>): Promise<Box | undefined> {
  const matches =
    typeof key === 'number'
      ? eq(boxes.id, key)
      : and(eq(boxes.warehouseId, key.warehouseId), eq(boxes.name, key.name));
  return db.select().from(boxes).where(matches).get();
}

/** Changes a warehouse, or with no id adds one. Resolves to nothing if it is gone. */
export function saveWarehouse(values: Omit<Warehouse, 'id'>, id?: number): Promise<Warehouse | undefined> {
  if (id === undefined) return db.insert(warehouses).values(values).returning().get();
  return db.update(warehouses).set(values).where(eq(warehouses.id, id)).returning().get();
}

/** Changes a box, or with no id adds one. Resolves to nothing if it is gone. */
export function saveBox(values: Omit<Box, 'id'>, id?: number): Promise<Box | undefined> {
  if (id === undefined) return db.insert(boxes).values(values).returning().get();
  return db.update(boxes).set(values).where(eq(boxes.id, id)).returning().get();
}

/** Deletes a warehouse, and its boxes with it. */
export async function removeWarehouse(id: number): Promise<void> {
  await db.delete(warehouses).where(eq(warehouses.id, id));
}

/** Deletes a box. Resolves to what it was, unless it was gone already. */
export function removeBox(id: number): Promise<Box | undefined> {
  return db.delete(boxes).where(eq(boxes.id, id)).returning().get();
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
