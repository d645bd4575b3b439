import { isoSeconds } from '../../core/clock.js';
import { sha256 } from '../../core/secrets.js';
import type { Database } from '../../store/database.js';
import type { LinkShape, Statement } from './shapes.js';

interface LinkRow extends Pick<LinkShape, 'client' | 'start_date' | 'end_date'> {
  id: number;
  hasAmounts: number;
  createdAt: number;
  expiresAt: number;
}

const COLUMNS = `id, client, start_day AS start_date, end_day AS end_date, has_amounts AS hasAmounts,
  created_at AS createdAt, expires_at AS expiresAt`;

function toLink({ id, hasAmounts, createdAt, expiresAt, ...rest }: LinkRow, now: number): LinkShape {
  return {
    id: String(id),
    ...rest,
    has_amounts: hasAmounts === 1,
    created_at: isoSeconds(createdAt),
    expires_at: isoSeconds(expiresAt),
    expired: now >= expiresAt,
  };
}

export function saveLink(db: Database, statement: Statement, token: string, now: number, expiresAt: number): LinkShape {
  const { client, start_date: start, end_date: end, totals } = statement;
  const row = db.one<LinkRow>(
    `INSERT INTO statement_links (token_hash, client, start_day, end_day, has_amounts, created_at, expires_at, statement)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?) RETURNING ${COLUMNS}`,
    ...[sha256(token), client, start, end, Number('amounts' in totals), now, expiresAt, JSON.stringify(statement)],
  );
  return toLink(row, now);
}

/** Undefined alike for a token that is unknown, revoked or expired. */
export function sharedStatement(db: Database, token: string, now: number): Statement | undefined {
  const [json] = db.column<string>(
    'SELECT statement FROM statement_links WHERE token_hash = ? AND expires_at > ?',
    sha256(token),
    now,
  );
  return json === undefined ? undefined : (JSON.parse(json) as Statement);
}

/** Newest first. */
export function allLinks(db: Database, now: number): LinkShape[] {
  return db.all<LinkRow>(`SELECT ${COLUMNS} FROM statement_links ORDER BY id DESC`).map((row) => toLink(row, now));
}

export function deleteLink(db: Database, id: string, now: number): LinkShape | undefined {
  const row = db.get<LinkRow>(`DELETE FROM statement_links WHERE CAST(id AS TEXT) = ? RETURNING ${COLUMNS}`, id);
  return row && toLink(row, now);
}

/** Those that the days fetched so far name, as suggestions for a form. */
export function knownClients(db: Database): string[] {
  return db.column('SELECT DISTINCT client FROM toggl_projects WHERE client IS NOT NULL ORDER BY fold(client), client');
}
