import { setImmediate } from 'node:timers/promises';
import { lengthOf, type Range } from '../core/days.js';
import type { Database } from './database.js';
import { ALL_DAYS } from './days.js';

/**
 * An entry's description, packed beside its start so that one `max` finds the latest. The words of an entry that was
 * assigned by hand do not name its entity. The test for that keeps to the day index.
 */
export const PACKED_DESCRIPTION =
  'iif(e.id IN (SELECT entry_id FROM assigned_entries), NULL, (e.started_at << 28) | e.description_id)';
export const unpacked = (sql: string): string => `${sql} & 0xFFFFFFF`;

/** Less than this is summed as quickly from the entries. */
const MIN_DAYS = 62;

const daysOf = (month: string): Range => ({ start: `${month}-01`, end: `${month}-31` });

/** The months whose entries all lie within a long range, and whether each is rolled up. */
function wholeMonths(db: Database, range: Range): { month: string; isRolledUp: number }[] {
  if (range.end !== ALL_DAYS.end && lengthOf(range) < MIN_DAYS) return [];
  return db.all(
    `WITH RECURSIVE months (month) AS (
       SELECT substr(min(day), 1, 7) FROM person_days WHERE day >= @start
       UNION ALL SELECT (SELECT substr(min(day), 1, 7) FROM person_days WHERE day > month || '-31') FROM months
       WHERE month < @end)
     SELECT month, month IN rolled_up_months AS isRolledUp FROM months
     WHERE (SELECT min(day) FROM person_days WHERE day >= month) >= @start
       AND (SELECT max(day) FROM person_days WHERE day <= month || '-31') <= @end`,
    range,
  );
}

/** Rolls up the months of a range that have changed. Each takes a moment, between which the server goes on answering. */
export async function rollUpMonths(db: Database, range: Range, signal: AbortSignal): Promise<void> {
  for (const { month } of wholeMonths(db, range).filter(({ isRolledUp }) => !isRolledUp)) {
    db.write(() => {
      if (db.run('INSERT OR IGNORE INTO rolled_up_months VALUES (?)', month) === 0) return;
      db.run('DELETE FROM month_totals WHERE month = ?', month);
      db.run(
        `INSERT INTO month_totals
         SELECT @month, coalesce(entity_id, 0), user_id, sum(seconds), count(*), max(${PACKED_DESCRIPTION})
         FROM entries e WHERE day BETWEEN @start AND @end GROUP BY 2, 3`,
        { month, ...daysOf(month) },
      );
    });
    await setImmediate(undefined, { signal });
  }
}

/**
 * A range's time as rows of `user_id`, `entity_id`, `seconds`, `entries` and `latest`: from the roll-up for the months
 * that it has, and from the entries for the rest. Undefined when it has none.
 */
export function monthlyRows(db: Database, range: Range): { sql: string; params: Record<string, string> } | undefined {
  const months = wholeMonths(db, range).flatMap(({ month, isRolledUp }) => (isRolledUp ? month : []));
  if (months.length === 0) return undefined;
  // The stretches before, between and after them. No month has a day 00 or 32.
  const starts = [range.start, ...months.map((month) => `${month}-32`)];
  const rest = starts.map((start, index) => [start, index < months.length ? `${months[index] ?? ''}-00` : range.end]);
  return {
    sql: `SELECT user_id, nullif(entity_id, 0) AS entity_id, seconds, entries, latest FROM month_totals
          WHERE month IN (SELECT value FROM json_each(@months))
          UNION ALL SELECT user_id, entity_id, seconds, 1, ${PACKED_DESCRIPTION}
          FROM json_each(@rest) stretch CROSS JOIN entries e
          WHERE e.day BETWEEN stretch.value ->> 0 AND stretch.value ->> 1`,
    params: { months: JSON.stringify(months), rest: JSON.stringify(rest) },
  };
}
