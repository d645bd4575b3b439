import type { Database } from '../../store/database.js';

export interface EmbedRow {
  id: number;
  widget: string;
  title: string | null;
  limit: number | null;
  query: string;
  createdAt: number;
  expiresAt: number | null;
}

const COLUMNS = 'id, widget, title, row_limit AS "limit", query, created_at AS createdAt, expires_at AS expiresAt';

export function saveEmbed(db: Database, embed: Omit<EmbedRow, 'id'>, tokenHash: string): EmbedRow {
  return db.one<EmbedRow>(
    `INSERT INTO embeds (token_hash, widget, title, row_limit, query, created_at, expires_at)
     VALUES (@tokenHash, @widget, @title, @limit, @query, @createdAt, @expiresAt) RETURNING ${COLUMNS}`,
    { ...embed, tokenHash },
  );
}

export function embedByHash(db: Database, tokenHash: string): EmbedRow | undefined {
  return db.get<EmbedRow>(`SELECT ${COLUMNS} FROM embeds WHERE token_hash = ?`, tokenHash);
}

/** Oldest first. */
export function allEmbeds(db: Database): EmbedRow[] {
  return db.all<EmbedRow>(`SELECT ${COLUMNS} FROM embeds ORDER BY id`);
}

export function deleteEmbed(db: Database, id: string): EmbedRow | undefined {
  return db.get<EmbedRow>(`DELETE FROM embeds WHERE CAST(id AS TEXT) = ? RETURNING ${COLUMNS}`, id);
}
