import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { drizzle } from 'drizzle-orm/libsql';
import { migrate } from 'drizzle-orm/libsql/migrator';
import { appPath, dataFolder } from '../settings.js';

/** The SQLite database, with every migration applied. */
export const db = drizzle(pathToFileURL(join(dataFolder, 'warehouse.db')).href);

await migrate(db, { migrationsFolder: appPath('migrations') });
