import type { Database } from '../../../store/database.js';
import { grantById, type Grant } from './grants.js';

export type TokenKind = 'access' | 'refresh';

export interface StoredToken {
  kind: TokenKind;
  seal: string | null;
  grant: Grant;
}

export function saveToken(
  db: Database,
  token: Omit<StoredToken, 'grant'> & { hash: string; grantId: number; expiresAt: number },
): void {
  db.run(
    'INSERT INTO oauth_tokens (hash, grant_id, kind, seal, expires_at) VALUES (@hash, @grantId, @kind, @seal, @expiresAt)',
    token,
  );
}

/** A refresh token that has been used is found too. */
export function findToken(db: Database, hash: string, now: number): StoredToken | undefined {
  return db.read(() => {
    const row = db.get<Omit<StoredToken, 'grant'> & { grantId: number }>(
      'SELECT kind, seal, grant_id AS grantId FROM oauth_tokens WHERE hash = ? AND expires_at > ?',
      hash,
      now,
    );
    return row && { kind: row.kind, seal: row.seal, grant: grantById(db, row.grantId) };
  });
}

/** True for the first caller only, in whichever process. */
export function markUsed(db: Database, hash: string): boolean {
  return db.run('UPDATE oauth_tokens SET is_used = 1 WHERE hash = ? AND is_used = 0', hash) === 1;
}

export function deleteExpiredTokens(db: Database, grantId: number, now: number): void {
  db.run('DELETE FROM oauth_tokens WHERE grant_id = ? AND expires_at <= ?', grantId, now);
}
