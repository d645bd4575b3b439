import type { Day } from '../../../core/days.js';
import type { MatchedBy } from '../../../core/entities.js';
import type { Database } from '../../../store/database.js';
import { PRICED_COLUMNS, type PricedColumns } from '../money/pricer.js';
import { prepareMoney } from '../money/sql.js';
import { noMoney, type MoneySums } from '../money/sums.js';
import { joinsFor, PROJECT, whereOf, type Selection } from './selection.js';

export interface EntryRow {
  id: number;
  day: Day;
  userId: number;
  email: string | null;
  name: string | null;
  description: string;
  seconds: number;
  start: string;
  stop: string | null;
  startedAt: number;
  billable: number;
  togglProject: string | null;
  togglTask: string | null;
  client: string | null;
  tags: string;
  entityKey: string | null;
  entityTitle: string | null;
  project: string | null;
  matchedBy: MatchedBy | null;
  overhead: string | null;
  /** For a selection that asks for amounts. */
  money?: MoneySums;
}

/** An entry's place in the order of time: day, start and id. */
export type Position = [day: Day, startedAt: number, id: number];

const COLUMNS = `
  e.id, e.day, e.user_id AS userId, u.email, u.name, d.text AS description, e.seconds, e.start, e.stop,
  e.started_at AS startedAt, e.billable, p.name AS togglProject, k.name AS togglTask, p.client, e.tags,
  n.key AS entityKey,
  n.title AS entityTitle, ${PROJECT} AS project, e.matched_by AS matchedBy, e.overhead`;
const FROM = `FROM entries e JOIN people u ON u.id = e.user_id ${joinsFor(COLUMNS)}`;

export function listEntries(
  db: Database,
  selection: Selection,
  { after, limit, newestFirst }: { after?: Position | undefined; limit: number; newestFirst: boolean },
): EntryRow[] {
  // Narrowing the range lets the day index skip what earlier pages have covered.
  const edge = after && { [newestFirst ? 'end' : 'start']: after[0] };
  const { where, params } = whereOf({ ...selection, range: { ...selection.range, ...edge } });
  const [beyond, direction] = newestFirst ? ['<', 'DESC'] : ['>', 'ASC'];
  const [day, startedAt, id] = after ?? [];
  const price = selection.amounts && prepareMoney(db);
  const rows = db.all<EntryRow & { priced: string }>(
    `SELECT ${COLUMNS} ${price ? `, json_array(${PRICED_COLUMNS}) AS priced` : ''} ${FROM}
     WHERE ${where} ${after ? `AND (e.day, e.started_at, e.id) ${beyond} (@day, @startedAt, @id)` : ''}
     ORDER BY e.day ${direction}, e.started_at ${direction}, e.id ${direction} LIMIT @limit`,
    { ...params, day, startedAt, id, limit },
  );
  if (price) for (const row of rows) price((row.money = noMoney()), ...(JSON.parse(row.priced) as PricedColumns));
  return rows;
}

export function entriesById(db: Database, ids: readonly number[]): Map<number, EntryRow> {
  const rows = db.all<EntryRow>(
    `SELECT ${COLUMNS} ${FROM} WHERE e.id IN (SELECT value FROM json_each(?))`,
    JSON.stringify(ids),
  );
  return new Map(rows.map((row) => [row.id, row]));
}
