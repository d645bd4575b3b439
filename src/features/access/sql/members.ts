import type { Database } from '../../../store/database.js';

/** Newest first. SQLite's `lower` folds A to Z only, as `normalizeAddress` does. */
export function activePeopleWith(db: Database, email: string): number[] {
  return db.column<number>('SELECT id FROM people WHERE active = 1 AND lower(email) = ? ORDER BY id DESC', email);
}
