import { db } from './database.js';
import { boxes, users, warehouses } from './schema.js';
import { newUser } from './users.js';

/** Fills a new database with two accounts and some stock. Resolves to whether it was new. */
export async function seedIfEmpty(password: string): Promise<boolean> {
  if (await db.$count(users)) return false;

  await db.batch([
    db.insert(users).values([await newUser('clerk', password), await newUser('manager', password)]),
    db.insert(warehouses).values([
      { id: 1, name: 'Harbour', city: 'Rotterdam' },
      { id: 2, name: 'Airport', city: 'Leipzig' },
      { id: 3, name: 'Rail yard', city: 'Łódź' },
    ]),
    db.insert(boxes).values([
      { warehouseId: 1, name: 'Brass hinges', shelf: 'A/1/2', grams: 12_400 },
      { warehouseId: 1, name: 'Coffee beans', shelf: 'B/3/1', grams: 60_000 },
      { warehouseId: 1, name: 'Desk lamps', shelf: 'A/2/4', grams: 8_250 },
      { warehouseId: 1, name: 'Paper labels', shelf: 'C/1/1', grams: 640 },
      { warehouseId: 1, name: 'Wool blankets', shelf: 'B/1/3', grams: 21_000 },
      { warehouseId: 2, name: 'Camera lenses', shelf: 'A/1/1', grams: 3_900 },
      { warehouseId: 2, name: 'Tulip bulbs', shelf: 'D/2/2', grams: 15_500 },
    ]),
  ]);
  return true;
}
