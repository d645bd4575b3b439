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
  /** 1 if all the time that a billing rate is for counts as billable, however it is marked. */
  includesNonBillable: number;
  createdAt: number;
}

/** The latest start comes first. */
export function listRates(db: Database): Rate[] {
  return db.all(
    `SELECT id, kind, client, toggl_project_id AS projectId, user_id AS userId, start_day AS startDay,
            hourly_cents AS hourlyCents, currency, includes_non_billable AS includesNonBillable, created_at AS createdAt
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
    `INSERT INTO rates (kind, client, toggl_project_id, user_id, start_day, hourly_cents, currency, includes_non_billable,
                        created_at)
     VALUES (@kind, @client, @projectId, @userId, @startDay, @hourlyCents, @currency, @includesNonBillable, @createdAt)
     RETURNING id`,
    rate,
  ).id;
}

export function deleteRate(db: Database, id: number): boolean {
  return db.run('DELETE FROM rates WHERE id = ?', id) > 0;
}

/** Whose time, on which days. */
export interface Time {
  range: Range;
  userIds: number[] | undefined;
}

const ENTRIES = `SELECT 1 FROM entries
  WHERE day BETWEEN @start AND @end AND (@userIds IS NULL OR user_id IN (SELECT value FROM json_each(@userIds)))`;

const paramsOf = ({ range, userIds }: Time): object => ({
  ...range,
  userIds: userIds ? JSON.stringify(userIds) : null,
});

/** Clients whose projects had a client's rate under another name, and have none of that kind now. */
export function lostClientRates(db: Database, time: Time): { former: string; client: string }[] {
  return db.all(
    `SELECT DISTINCT r.client AS former, p.client
     FROM toggl_projects p JOIN former_clients f ON f.project_id = p.id JOIN rates r ON fold(r.client) = fold(f.client)
     WHERE p.client IS NOT NULL AND NOT EXISTS (SELECT 1 FROM rates WHERE kind = r.kind AND fold(client) = fold(p.client))
       AND EXISTS (${ENTRIES} AND toggl_project_id = p.id)
     ORDER BY 1, 2`,
    paramsOf(time),
  );
}

/** Whether there are billing rates and time, and none of them can apply to any of it for want of the billable mark. */
export function lacksBillableTime(db: Database, time: Time): boolean {
  const sql = `SELECT 1 WHERE (SELECT max(includes_non_billable) FROM rates WHERE kind = 'billing') = 0
                 AND EXISTS (${ENTRIES}) AND NOT EXISTS (${ENTRIES} AND (billable OR amount_cents IS NOT NULL))`;
  return db.get(sql, paramsOf(time)) !== undefined;
}

export function hasBillableWithoutAmount(db: Database, time: Time): boolean {
  return db.get(`${ENTRIES} AND billable AND amount_cents IS NULL LIMIT 1`, paramsOf(time)) !== undefined;
}
