import type { Day, Range } from '../core/days.js';
import type { Database } from './database.js';

export interface Rate {
  id: number;
  kind: 'billing' | 'cost';
  client: string | null;
  projectId: number | null;
  userId: number | null;
  /** The first day that it holds. Null if it always has. */
  startDay: Day | null;
  hourlyCents: number;
  currency: string;
  createdAt: number;
}

/** The latest start comes first. */
export function listRates(db: Database): Rate[] {
  return db.all(
    `SELECT id, kind, client, toggl_project_id AS projectId, user_id AS userId, start_day AS startDay,
            hourly_cents AS hourlyCents, currency, created_at AS createdAt
     FROM rates ORDER BY start_day DESC NULLS LAST, id DESC`,
  );
}

/** It replaces one of the same kind for the same time and start. Call it in a transaction. */
export function saveRate(db: Database, rate: Omit<Rate, 'id'>): number {
  db.run(
    `DELETE FROM rates WHERE (kind, fold(client), toggl_project_id, user_id, start_day)
       IS (@kind, fold(@client), @projectId, @userId, @startDay)`,
    rate,
  );
  return db.one<{ id: number }>(
    `INSERT INTO rates (kind, client, toggl_project_id, user_id, start_day, hourly_cents, currency, created_at)
     VALUES (@kind, @client, @projectId, @userId, @startDay, @hourlyCents, @currency, @createdAt) RETURNING id`,
    rate,
  ).id;
}

export function deleteRate(db: Database, id: number): boolean {
  return db.run('DELETE FROM rates WHERE id = ?', id) > 0;
}

export interface LostClientRate {
  former: string;
  client: string;
  /** 1 when no project has the former name any more. */
  isRenamed: number;
}

/** Clients with time in the range whose projects had a client's rate under another name, and have none of that kind now. */
export function lostClientRates(db: Database, range: Range): LostClientRate[] {
  return db.all(
    `SELECT DISTINCT r.client AS former, p.client,
            NOT EXISTS (SELECT 1 FROM toggl_projects WHERE fold(client) = fold(r.client)) AS isRenamed
     FROM toggl_projects p JOIN rates r ON fold(r.client) = fold(p.former_client)
     WHERE p.client IS NOT NULL AND NOT EXISTS (SELECT 1 FROM rates WHERE kind = r.kind AND fold(client) = fold(p.client))
       AND EXISTS (SELECT 1 FROM entries WHERE day BETWEEN @start AND @end AND toggl_project_id = p.id)
     ORDER BY 1, 2`,
    range,
  );
}
