import type { Database } from '../../../store/database.js';

export function saveCode(db: Database, code: { hash: string; callback: string; issuedAt: number }): void {
  db.run('INSERT INTO oauth_codes (hash, callback, issued_at) VALUES (@hash, @callback, @issuedAt)', code);
}

export function deleteCodesBefore(db: Database, time: number): void {
  db.run('DELETE FROM oauth_codes WHERE issued_at < ?', time);
}

/** When the code was issued. One statement finds and deletes it, so only one process can get an answer. */
export function takeCode(db: Database, hash: string, callback: string): number | undefined {
  return db.column<number>(
    'DELETE FROM oauth_codes WHERE hash = ? AND callback = ? RETURNING issued_at',
    hash,
    callback,
  )[0];
}
