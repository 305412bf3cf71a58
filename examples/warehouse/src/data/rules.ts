// What a record may hold. The dialogs and the import share these rules.

import { z } from 'zod';

const MAX_GRAMS = 10_000_000;

/** A name. Its accents and spaces are normalized, or two that look alike could both pass as unique. */
export const nameRule = z
  .string('Must be text.')
  .trim()
  .normalize()
  .overwrite((name) => name.replace(/\p{Zs}+/gu, ' '))
  .min(1, 'Must not be empty.')
  .max(80, 'Must have at most 80 characters.')
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'Must not hold control characters.');

/** A shelf is a path, so that /boxes/A lists everything in aisle A. */
export const shelfRule = z
  .string('Must be text.')
  .trim()
  .toUpperCase()
  .regex(/^[A-Z\d]{1,8}(\/[A-Z\d]{1,8}){0,3}$/, 'Must look like A/2/1.');

/** A weight. */
export const gramsRule = z.int(`Must be a whole number from 0 to ${MAX_GRAMS}.`).min(0).max(MAX_GRAMS);

/** A warehouse, without its id. */
export const warehouseRule = z.object({ name: nameRule, city: nameRule });

/** A box, without its place in the database. */
export const boxRule = z.object(
  { name: nameRule, shelf: shelfRule, grams: gramsRule },
  'Must have a name, a shelf and grams.',
);

/** What {@link boxRule} gives. */
export type BoxValues = z.output<typeof boxRule>;
