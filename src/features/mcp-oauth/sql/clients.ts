import type { Database } from '../../../store/database.js';

export interface Client {
  id: string;
  name: string;
  redirectUris: string[];
  secretHash: string | null;
}

export function saveClient(db: Database, client: Client, expiresAt: number): void {
  db.run(
    `INSERT INTO oauth_clients (id, name, redirect_uris, secret_hash, expires_at)
     VALUES (@id, @name, @redirectUris, @secretHash, @expiresAt)`,
    { ...client, redirectUris: JSON.stringify(client.redirectUris), expiresAt },
  );
}

export function findClient(db: Database, id: string, now: number): Client | undefined {
  const row = db.get<Omit<Client, 'redirectUris'> & { redirectUris: string }>(
    `SELECT id, name, redirect_uris AS redirectUris, secret_hash AS secretHash FROM oauth_clients
     WHERE id = ? AND expires_at > ?`,
    id,
    now,
  );
  return row && { ...row, redirectUris: JSON.parse(row.redirectUris) as string[] };
}

export function keepClient(db: Database, id: string, until: number): void {
  db.run('UPDATE oauth_clients SET was_approved = 1, expires_at = ? WHERE id = ?', until, id);
}

/** Removes the expired clients, and all but the newest of those that nobody has approved. */
export function pruneClients(db: Database, now: number, maxUnapproved: number): void {
  db.run(
    `DELETE FROM oauth_clients WHERE expires_at <= ? OR rowid IN (
       SELECT rowid FROM oauth_clients WHERE was_approved = 0 ORDER BY rowid DESC LIMIT -1 OFFSET ?)`,
    now,
    maxUnapproved,
  );
}
