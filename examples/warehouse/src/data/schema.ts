import { integer, sqliteTable, text, unique } from 'drizzle-orm/sqlite-core';

/** Who may sign in. A cookie holds the user's `stamp`, so a new stamp voids every cookie. */
export const users = sqliteTable('users', {
  id: integer().primaryKey({ autoIncrement: true }),
  name: text().notNull().unique(),
  passwordHash: text().notNull(),
  stamp: text().notNull(),
});

/** The warehouses. */
export const warehouses = sqliteTable('warehouses', {
  id: integer().primaryKey({ autoIncrement: true }),
  name: text().notNull().unique(),
  city: text().notNull(),
});

/** The boxes. A name is unique within its warehouse. */
export const boxes = sqliteTable(
  'boxes',
  {
    id: integer().primaryKey({ autoIncrement: true }),
    warehouseId: integer()
      .notNull()
      .references(() => warehouses.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    shelf: text().notNull(),
    grams: integer().notNull(),
  },
  (table) => [unique().on(table.warehouseId, table.name)],
);
