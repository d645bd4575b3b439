import type { Database } from '../../../store/database.js';
import type { StoredKey } from '../../../surfaces/operations/access.js';

type Row = Omit<StoredKey, 'seesMoney'> & { money: number };

const COLUMNS = 'id, name, level, person, money, created_at AS createdAt, revoked_at AS revokedAt';

function toStoredKey({ money, ...key }: Row): StoredKey {
  return { ...key, seesMoney: money === 1 || key.level === 'admin' };
}

/** Revoked keys count. */
export function hasKeys(db: Database): boolean {
  return db.get('SELECT 1 FROM access_keys LIMIT 1') !== undefined;
}

/** Oldest first, revoked ones too. */
export function storedKeys(db: Database): StoredKey[] {
  return db.all<Row>(`SELECT ${COLUMNS} FROM access_keys ORDER BY id`).map(toStoredKey);
}

export function liveKeyByHash(db: Database, hash: string): StoredKey | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM access_keys WHERE hash = ? AND revoked_at IS NULL`, hash);
  return row && toStoredKey(row);
}

export function liveKeyById(db: Database, id: number): StoredKey | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM access_keys WHERE id = ? AND revoked_at IS NULL`, id);
  return row && toStoredKey(row);
}

export function saveKey(
  db: Database,
  key: Pick<StoredKey, 'name' | 'level' | 'person' | 'createdAt'> & { hash: string; money: boolean },
): StoredKey {
  const row = db.one<Row>(
    `INSERT INTO access_keys (name, hash, level, person, money, created_at)
     VALUES (@name, @hash, @level, @person, @money, @createdAt) RETURNING ${COLUMNS}`,
    { ...key, money: Number(key.money) },
  );
  return toStoredKey(row);
}

/** A second revocation keeps the time of the first. */
export function markRevoked(db: Database, id: string, at: number): StoredKey | undefined {
  const row = db.get<Row>(
    `UPDATE access_keys SET revoked_at = coalesce(revoked_at, ?) WHERE CAST(id AS TEXT) = ? RETURNING ${COLUMNS}`,
    at,
    id,
  );
  return row && toStoredKey(row);
}
