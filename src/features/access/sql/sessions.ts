import type { Database } from '../../../store/database.js';

export interface StoredSession {
  hash: string;
  keyId: number | null;
  seal: string | null;
  expiresAt: number;
}

export function saveSession(db: Database, session: StoredSession): void {
  db.run('INSERT INTO sessions (hash, key_id, seal, expires_at) VALUES (@hash, @keyId, @seal, @expiresAt)', session);
}

export function findSession(db: Database, hash: string, now: number): StoredSession | undefined {
  return db.get<StoredSession>(
    'SELECT hash, key_id AS keyId, seal, expires_at AS expiresAt FROM sessions WHERE hash = ? AND expires_at > ?',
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
