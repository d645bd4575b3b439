import { AppError, type ErrorCode } from '../core/errors.js';
import type { Database } from './database.js';

export interface Claim {
  subject: string;
  owner: string;
  /** The owner's last heartbeat, or when it failed. */
  seenAt: number;
  failure: string | null;
}

export function findClaims(db: Database, subjects: readonly string[]): Claim[] {
  return db.all<Claim>(
    `SELECT subject, owner, seen_at AS seenAt, failure FROM claims
     WHERE subject IN (SELECT value FROM json_each(?)) ORDER BY subject`,
    JSON.stringify(subjects),
  );
}

export function takeClaims(db: Database, subjects: readonly string[], owner: string, now: number): void {
  db.run(
    'REPLACE INTO claims (subject, owner, seen_at) SELECT value, ?, ? FROM json_each(?)',
    owner,
    now,
    JSON.stringify(subjects),
  );
}

export function renewClaims(db: Database, owner: string, now: number): void {
  db.run('UPDATE claims SET seen_at = ? WHERE owner = ? AND failure IS NULL', now, owner);
}

export function releaseClaims(db: Database, owner: string): void {
  db.run('DELETE FROM claims WHERE owner = ?', owner);
}

/** Leaves the failure in place of the claims, for those who were waiting on them. */
export function failClaims(db: Database, owner: string, error: AppError, now: number): void {
  const { code, message, retryAfterSeconds } = error;
  const failure = JSON.stringify({ code, message, retryAfterSeconds });
  db.run('UPDATE claims SET seen_at = ?, failure = ? WHERE owner = ?', now, failure, owner);
}

export function readFailure(failure: string): AppError {
  const { code, message, ...details } = JSON.parse(failure) as {
    code: ErrorCode;
    message: string;
    retryAfterSeconds?: number;
  };
  return new AppError(code, message, details);
}
