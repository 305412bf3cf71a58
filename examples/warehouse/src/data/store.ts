// Reads and writes single records. A write applies only if nobody else has come first.

import { and, eq, getTableColumns, type SQL } from 'drizzle-orm';
import { db } from './database.js';
import { boxes, warehouses } from './schema.js';

/** A warehouse's row. */
export type Warehouse = typeof warehouses.$inferSelect;
/** A box's row. */
export type Box = typeof boxes.$inferSelect;

/** The records of one table. */
export interface Store<Row> {
  find: (id: number) => Promise<Row | undefined>;
  add: (values: Omit<Row, 'id'>) => Promise<Row>;
  /** Resolves to the new row, or to nothing if the record is no longer like `row`. */
  change: (row: Row, changes: Partial<Row>) => Promise<Row | undefined>;
  /** Resolves to whether the record was still like `row`, and so has been deleted. */
  remove: (row: Row) => Promise<boolean>;
}

/** The kinds of rule that the database enforces: a unique name, and a reference to a record that exists. */
export type Rule = 'unique' | 'reference';

function storeOf<Table extends typeof warehouses | typeof boxes>(table: Table): Store<Table['$inferSelect']> {
  type Row = Table['$inferSelect'];
  const columns = Object.entries(getTableColumns(table));
  const isLike = (row: Row): SQL | undefined =>
    and(...columns.map(([key, column]) => eq(column, row[key as keyof Row])));
  // Drizzle cannot infer the types of a query on a generic table.
  const known = table as typeof warehouses;
  return {
    find: (id) => db.select().from(known).where(eq(known.id, id)).get(),
    add: (values) =>
      db
        .insert(known)
        .values(values as Warehouse)
        .returning()
        .get(),
    change: (row, changes) => db.update(known).set(changes).where(isLike(row)).returning().get(),
    remove: async (row) => (await db.delete(known).where(isLike(row))).rowsAffected > 0,
  };
}

/** The warehouses. Removing one removes its boxes. */
export const warehouseStore = storeOf(warehouses);
/** The boxes. */
export const boxStore = storeOf(boxes);

/** The rule that a failed write would have broken, if that is why it failed. */
export function brokenRule(error: unknown): Rule | undefined {
  const { cause } = error as { cause?: { extendedCode?: string } };
  if (cause?.extendedCode === 'SQLITE_CONSTRAINT_UNIQUE') return 'unique';
  return cause?.extendedCode === 'SQLITE_CONSTRAINT_FOREIGNKEY' ? 'reference' : undefined;
}
