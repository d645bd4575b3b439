import type { Day, Range } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

/** The days of each account's first and last entry within a range. */
export function entrySpans(db: Database, range: Range): Map<number, Range> {
  const rows = db.all<Range & { userId: number }>(
    `SELECT user_id AS userId, min(day) AS start, max(day) AS end FROM person_days
     WHERE day BETWEEN @start AND @end GROUP BY user_id`,
    range,
  );
  return new Map(rows.map(({ userId, ...span }) => [userId, span]));
}

/** How many seconds ahead of UTC the person was at their last entry of a day. Toggl's member list has no zones. */
export function utcOffsetOn(db: Database, day: Day, userIds: number[]): number {
  const [offset = 0] = db.column<number>(
    `SELECT unixepoch(substr(start, 1, 19)) - started_at FROM entries
     WHERE day = ? AND user_id IN (SELECT value FROM json_each(?)) ORDER BY started_at DESC, id LIMIT 1`,
    day,
    JSON.stringify(userIds),
  );
  return offset;
}
