// Saves a dialog's values, while other people may be changing the same record.

import { PublicError, ui } from 'tabwire';
import { brokenRule, type Rule, type Store } from '../data/store.js';

/** Messages for a dialog, by field. */
type Messages = Record<string, string>;
type Values<Row> = Omit<Row, 'id'>;

/** What differs between kinds of record. */
export interface Kind<Row> {
  store: Store<Row>;
  /** What to say when the database refuses the values. */
  refusals: Partial<Record<Rule, Messages>>;
  /** Gets the record as it was saved and, unless it is new, as it was just before. */
  onSaved: (...versions: Row[]) => Promise<void>;
  /** Puts a value in words, where it is not its own text. */
  describe?: (row: Row, key: keyof Row) => Promise<string | undefined>;
}

/** Gives the record, or tells the user that somebody else has deleted it. */
export function existing<T>(record: T | undefined): T {
  if (record === undefined) throw new PublicError('Somebody has deleted that in the meantime.');
  return record;
}

/** Saves one dialog. Its `validate` calls {@link save}, so that a refusal keeps the dialog open. */
export class Saver<Row extends { id: number }> {
  readonly #kind: Kind<Row>;
  /** The record as the user has seen it, unless it is new. */
  readonly #seen: Row | undefined;
  #attempt: Promise<unknown> | undefined;
  #saved: Row | undefined;

  constructor(kind: Kind<Row>, row?: Row) {
    this.#kind = kind;
    this.#seen = row && { ...row };
  }

  /** Resolves to messages if the values are refused. */
  save(values: Values<Row>): Promise<Messages | undefined> {
    const saving = this.#seen ? this.#change(this.#seen, values as Row) : this.#add(values);
    const attempt = saving.catch((error: unknown) => {
      const rule = brokenRule(error);
      if (rule) return this.#kind.refusals[rule];
      throw error;
    });
    this.#attempt = attempt;
    return attempt;
  }

  /** Tells the user if the dialog has not had the effect that they expect from the way it closed. */
  async finish(wasAccepted: boolean): Promise<void> {
    await Promise.allSettled([this.#attempt]);
    if (wasAccepted) existing(this.#saved);
    else if (this.#saved)
      await ui.notify('It was too late to cancel. That has been saved.', { type: 'warning' });
  }

  async #add(values: Values<Row>): Promise<undefined> {
    this.#saved = await this.#kind.store.add(values);
    await this.#kind.onSaved(this.#saved);
  }

  /** Writes only the fields that the user has changed. If the record is gone, the dialog may close. */
  async #change(seen: Row, wanted: Row): Promise<Messages | undefined> {
    const { store, onSaved } = this.#kind;
    const current = await store.find(seen.id);
    if (!current) return undefined;

    const keys = (Object.keys(wanted) as (keyof Row)[]).filter(
      (key) => wanted[key] !== seen[key] && wanted[key] !== current[key],
    );
    const conflicts = keys.filter((key) => current[key] !== seen[key]);
    if (conflicts.length) return this.#showConflicts(seen, current, conflicts);

    const changes = Object.fromEntries(keys.map((key) => [key, wanted[key]])) as Partial<Row>;
    this.#saved = keys.length ? await store.change(current, changes) : current;
    // Somebody else has written to it since it was read above.
    if (!this.#saved) return this.#change(seen, wanted);
    await onSaved(this.#saved, current);
    return undefined;
  }

  async #showConflicts(seen: Row, current: Row, keys: (keyof Row)[]): Promise<Messages> {
    const messages: Messages = {};
    for (const key of keys) {
      seen[key] = current[key];
      const text = (await this.#kind.describe?.(current, key)) ?? String(current[key]);
      messages[key as string] = `Somebody has changed this to ${text}. Press OK again to replace that.`;
    }
    return messages;
  }
}
