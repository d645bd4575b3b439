import type { Database } from '../../../store/database.js';
import type { StoredKey } from '../../../surfaces/operations/access.js';

export type Grant = Pick<StoredKey, 'id' | 'level' | 'person'>;

const COLUMNS = 'id, name, level, person, created_at AS createdAt, revoked_at AS revokedAt';

/** Revoked keys count. */
export function hasKeys(db: Database): boolean {
  return db.get('SELECT 1 FROM access_keys LIMIT 1') !== undefined;
}

/** Oldest first, revoked ones too. */
export function storedKeys(db: Database): StoredKey[] {
  return db.all<StoredKey>(`SELECT ${COLUMNS} FROM access_keys ORDER BY id`);
}

export function grantByHash(db: Database, hash: string): Grant | undefined {
  return db.get<Grant>('SELECT id, level, person FROM access_keys WHERE hash = ? AND revoked_at IS NULL', hash);
}

export function grantById(db: Database, id: number): Grant | undefined {
  return db.get<Grant>('SELECT id, level, person FROM access_keys WHERE id = ? AND revoked_at IS NULL', id);
}

export function saveKey(db: Database, key: Omit<StoredKey, 'id' | 'revokedAt'> & { hash: string }): StoredKey {
  return db.one<StoredKey>(
    `INSERT INTO access_keys (name, hash, level, person, created_at) VALUES (@name, @hash, @level, @person, @createdAt)
     RETURNING ${COLUMNS}`,
    key,
  );
}

/** A second revocation keeps the time of the first. */
export function markRevoked(db: Database, id: string, at: number): StoredKey | undefined {
  return db.get<StoredKey>(
    `UPDATE access_keys SET revoked_at = coalesce(revoked_at, ?) WHERE CAST(id AS TEXT) = ? RETURNING ${COLUMNS}`,
    at,
    id,
  );
}
