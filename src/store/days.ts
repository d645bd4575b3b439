import type { Day, Range } from '../core/days.js';
import type { Database } from './database.js';

/** The migrations explain the fields. */
export interface StoredDay {
  day: Day;
  /** When it was last read or checked. */
  fetchedAt: number;
  readAt: number;
  togglAt: number | null;
  entries: number;
  /** 1 when it was fetched with a token that sees only part of the team. */
  limited: number;
  suspect: number;
  held: number;
  heldAt: number | null;
}

export const ALL_DAYS: Range = { start: '0000-00-00', end: '9999-99-99' };

/** One question about the history goes through its days several times, and most questions follow no write. */
const lastLongRead = new WeakMap<Database, { key: string; days: StoredDay[] }>();
const LONG_DAYS = 100;

export function storedDays(db: Database, range: Range): StoredDay[] {
  // What a transaction sees may yet be rolled back.
  if (db.isInTransaction()) return readStoredDays(db, range);
  const key = `${db.revision()} ${range.start} ${range.end}`;
  const last = lastLongRead.get(db);
  const days = last?.key === key ? last.days : readStoredDays(db, range);
  if (days.length >= LONG_DAYS) lastLongRead.set(db, { key, days });
  return [...days];
}

function readStoredDays(db: Database, range: Range): StoredDay[] {
  return db.all<StoredDay>(
    `SELECT day, fetched_at AS fetchedAt, read_at AS readAt, toggl_at AS togglAt, entries, limited, suspect, held,
       held_at AS heldAt
     FROM days WHERE day BETWEEN ? AND ? ORDER BY day`,
    range.start,
    range.end,
  );
}

export function markRead(
  db: Database,
  read: Pick<StoredDay, 'day' | 'readAt' | 'togglAt' | 'entries' | 'limited'>,
): void {
  db.run(
    `INSERT INTO days (day, fetched_at, read_at, priced_at, toggl_at, entries, limited)
     VALUES (@day, @readAt, @readAt, @readAt, @togglAt, @entries, @limited)
     ON CONFLICT DO UPDATE SET fetched_at = @readAt, read_at = @readAt, toggl_at = @togglAt, entries = @entries,
       priced_at = @readAt, limited = @limited, suspect = 0, held = 0, held_at = NULL, drift = iif(entries = @entries, drift, NULL)`,
    read,
  );
}

export function markChecked(db: Database, days: readonly Day[], at: number, togglAt: number): void {
  db.run(
    `UPDATE days SET fetched_at = @at, toggl_at = @togglAt, suspect = 0,
       entries = (SELECT total(entries) FROM person_days WHERE day = days.day)
     WHERE day IN (SELECT value FROM json_each(@days))`,
    { days: JSON.stringify(days), at, togglAt },
  );
}

/** Every day is again only as fresh as its last read. */
export function forgetChecks(db: Database): void {
  db.run(
    'UPDATE days SET fetched_at = read_at, priced_at = min(priced_at, read_at), toggl_at = NULL WHERE fetched_at <> read_at',
  );
}

export function markSuspect(db: Database, range: Range): void {
  db.run('UPDATE days SET suspect = 1 WHERE day BETWEEN @start AND @end', range);
}

export function markHeld(db: Database, day: Day, entries: number, at: number): void {
  db.run('UPDATE days SET held = max(held, ?), held_at = ? WHERE day = ?', entries, at, day);
}

export function heldDays(db: Database): StoredDay[] {
  return db.get('SELECT 1 FROM days WHERE held > 0') ? storedDays(db, ALL_DAYS).filter(({ held }) => held > 0) : [];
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

export function latestTogglTime(db: Database): number | null {
  return db.column<number | null>('SELECT max(toggl_at) FROM days')[0] ?? null;
}

export function releaseHeld(db: Database, days: readonly Day[]): void {
  db.run(
    'UPDATE days SET held = 0, held_at = NULL WHERE held > 0 AND day IN (SELECT value FROM json_each(?))',
    JSON.stringify(days),
  );
}

/** The days on which these people have time are read, not checked, when they next expire. */
export function requireReadsFor(db: Database, userIds: readonly number[]): void {
  db.run(
    'UPDATE days SET toggl_at = NULL WHERE day IN (SELECT day FROM person_days WHERE user_id IN (SELECT value FROM json_each(?)))',
    JSON.stringify(userIds),
  );
}
