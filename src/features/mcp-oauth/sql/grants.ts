import type { Database } from '../../../store/database.js';
import type { Owner } from '../../../surfaces/operations/access.js';

export interface NewGrant extends Omit<Owner, 'seal'> {
  clientId: string;
  scope: string;
  person: string | null;
  writesFor: string | null;
  resource: string;
  redirectUri: string;
}

export interface Grant extends NewGrant {
  id: number;
  clientName: string;
  createdAt: number;
  renewedAt: number;
}

const SELECT = `
  SELECT g.id, client_id AS clientId, c.name AS clientName, key_id AS keyId, member_id AS memberId, email,
    scope, g.person, writes_for AS writesFor, resource, redirect_uri AS redirectUri,
    g.created_at AS createdAt, renewed_at AS renewedAt
  FROM oauth_grants g JOIN oauth_clients c ON c.id = g.client_id`;

export function saveGrant(db: Database, grant: NewGrant, codeHash: string, now: number): Grant {
  const { id } = db.one<{ id: number }>(
    `INSERT INTO oauth_grants
       (client_id, key_id, member_id, email, scope, person, writes_for, resource, redirect_uri, code_hash,
        created_at, renewed_at)
     VALUES (@clientId, @keyId, @memberId, @email, @scope, @person, @writesFor, @resource, @redirectUri, @codeHash,
       @now, @now)
     RETURNING id`,
    { ...grant, codeHash, now },
  );
  return grantById(db, id);
}

export function grantById(db: Database, id: number): Grant {
  return db.one<Grant>(`${SELECT} WHERE g.id = ?`, id);
}

/** Oldest first, without those whose key has been revoked. */
export function grantsRenewedAfter(db: Database, time: number): Grant[] {
  return db.all<Grant>(
    `${SELECT} LEFT JOIN access_keys k ON k.id = g.key_id WHERE renewed_at > ? AND k.revoked_at IS NULL ORDER BY g.id`,
    time,
  );
}

export function markRenewed(db: Database, id: number, now: number): void {
  db.run('UPDATE oauth_grants SET renewed_at = ? WHERE id = ?', now, id);
}

/** Its tokens go with it. */
export function deleteGrant(db: Database, id: number): void {
  db.run('DELETE FROM oauth_grants WHERE id = ?', id);
}

export function deleteGrantOfCode(db: Database, clientId: string, codeHash: string): void {
  db.run('DELETE FROM oauth_grants WHERE client_id = ? AND code_hash = ?', clientId, codeHash);
}

export function deleteGrantsRenewedBy(db: Database, time: number): void {
  db.run('DELETE FROM oauth_grants WHERE renewed_at <= ?', time);
}
