import { randomBytes, randomUUID, scrypt, timingSafeEqual } from 'node:crypto';
import { and, eq } from 'drizzle-orm';
import { db } from './database.js';
import { users } from './schema.js';

/** A signed-in user. */
export interface User {
  id: number;
  name: string;
  stamp: string;
}

const SCRYPT_COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 64 << 20 };

function hash(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, 32, SCRYPT_COST, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

/** The row for a new user. */
export async function newUser(name: string, password: string): Promise<typeof users.$inferInsert> {
  const salt = randomBytes(16).toString('hex');
  const key = await hash(password, salt);
  return { name, passwordHash: `${salt}:${key.toString('hex')}`, stamp: randomUUID() };
}

/** The user with this name, in lower case, and this password, if there is one. */
export async function checkPassword(name: string, password: string): Promise<User | undefined> {
  const row = await db.select().from(users).where(eq(users.name, name)).get();
  const [salt = '', expected = ''] = row?.passwordHash.split(':') ?? [];
  // An unknown name is hashed too, so that it takes as long as a known one.
  const key = await hash(password, salt);
  if (!row || !timingSafeEqual(key, Buffer.from(expected, 'hex'))) return undefined;
  return { id: row.id, name: row.name, stamp: row.stamp };
}

/** The same user, unless they have signed out since. */
export async function stillSignedIn(user: User | undefined): Promise<User | undefined> {
  if (!user) return undefined;
  const found = await db.$count(users, and(eq(users.id, user.id), eq(users.stamp, user.stamp)));
  return found ? user : undefined;
}

/** Voids every cookie that the user has, in every browser. */
export async function voidCookies(user: User): Promise<void> {
  await db.update(users).set({ stamp: randomUUID() }).where(eq(users.id, user.id));
}
