import type { Database } from '../../../store/database.js';
import type { Owner } from '../../../surfaces/operations/access.js';

export interface StoredSession extends Owner {
  hash: string;
  expiresAt: number;
}

export function saveSession(db: Database, session: StoredSession): void {
  db.run(
    `INSERT INTO sessions (hash, key_id, member_id, email, seal, expires_at)
     VALUES (@hash, @keyId, @memberId, @email, @seal, @expiresAt)`,
    session,
  );
}

export function findSession(db: Database, hash: string, now: number): StoredSession | undefined {
  return db.get<StoredSession>(
    `SELECT hash, key_id AS keyId, member_id AS memberId, email, seal, expires_at AS expiresAt FROM sessions
     WHERE hash = ? AND expires_at > ?`,
    hash,
    now,
  );
}

export function deleteSession(db: Database, hash: string): void {
  db.run('DELETE FROM sessions WHERE hash = ?', hash);
}

export function deleteExpiredSessions(db: Database, now: number): void {
  db.run('DELETE FROM sessions WHERE expires_at <= ?', now);
}
