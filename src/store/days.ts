import type { Day, Range } from '../core/days.js';
import type { Database } from './database.js';

export interface StoredDay {
  day: Day;
  fetchedAt: number;
  entries: number;
  /** 1 when it was fetched with a token that sees only part of the team. */
  limited: number;
}

export const ALL_DAYS: Range = { start: '0000-00-00', end: '9999-99-99' };

export function storedDays(db: Database, range: Range): StoredDay[] {
  return db.all<StoredDay>(
    'SELECT day, fetched_at AS fetchedAt, entries, limited FROM days WHERE day BETWEEN ? AND ? ORDER BY day',
    range.start,
    range.end,
  );
}

export function markFetched(db: Database, { day, fetchedAt, entries, limited }: StoredDay): void {
  db.run('REPLACE INTO days (day, fetched_at, entries, limited) VALUES (?, ?, ?, ?)', day, fetchedAt, entries, limited);
}

export interface DaysOverview {
  days: number;
  entries: number;
  oldest: number | null;
  newest: number | null;
  limited: number;
}

export function overviewOfDays(db: Database, range: Range): DaysOverview {
  return db.one<DaysOverview>(
    `SELECT count(*) AS days, total(entries) AS entries, min(fetched_at) AS oldest, max(fetched_at) AS newest,
            total(limited) AS limited
     FROM days WHERE day BETWEEN ? AND ?`,
    range.start,
    range.end,
  );
}

export function doubtDays(db: Database, days: readonly Day[], turn: number): void {
  db.run('REPLACE INTO doubted_days (day, turn) SELECT value, ? FROM json_each(?)', turn, JSON.stringify(days));
}

export function doubtedDays(db: Database, range: Range): Day[] {
  return db.column<Day>('SELECT day FROM doubted_days WHERE day BETWEEN ? AND ? ORDER BY day', range.start, range.end);
}

/** A doubt that arose after the fetch began stays. */
export function settleDoubts(db: Database, days: readonly Day[], turn: number): void {
  db.run(
    'DELETE FROM doubted_days WHERE day IN (SELECT value FROM json_each(?)) AND turn <= ?',
    JSON.stringify(days),
    turn,
  );
}

export function markLimitedSince(db: Database, since: number): void {
  db.run('UPDATE days SET limited = 1 WHERE fetched_at > ?', since);
}
