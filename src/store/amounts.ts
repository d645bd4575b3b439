import type { Day, Range } from '../core/days.js';
import type { Entry } from '../core/entries.js';
import type { Database } from './database.js';

// Whether the stored amounts are still Toggl's.

export interface DayAmounts {
  day: Day;
  /** When Toggl last gave or confirmed the day's amounts. */
  pricedAt: number | null;
  /** 1 if the amount of a billable entry is not known. */
  hasUnpriced: number;
  held: number;
}

/** The stored days that have billable time. Those priced after `since` are left out, unless they lack an amount. */
export function daysWithOldAmounts(db: Database, range: Range, since: number, now: number): DayAmounts[] {
  return db.all(
    `SELECT day, priced_at AS pricedAt, held,
            EXISTS (SELECT 1 FROM entries WHERE day = d.day AND billable AND NOT is_priced) AS hasUnpriced
     FROM days d WHERE day BETWEEN @start AND @end
       AND (hasUnpriced OR ((priced_at IS NULL OR priced_at <= @since OR priced_at > @now)
                            AND EXISTS (SELECT 1 FROM entries WHERE day = d.day AND billable)))
     ORDER BY day`,
    { ...range, since, now },
  );
}

export function forgetPricing(db: Database, day: Day): void {
  db.run('UPDATE days SET priced_at = NULL WHERE day = ?', day);
}

/** The stored amount of an entry, if nothing that Toggl prices it by has changed. */
export function amountIfUnchanged(db: Database, entry: Entry): Entry['amount'] {
  const { id, startedAt, seconds, person, billable, project, task } = entry;
  const row = db.get<{ cents: number | null; currency: string }>(
    `SELECT amount_cents AS cents, currency FROM entries
     WHERE id = ? AND is_priced
       AND (started_at, seconds, user_id, billable, toggl_project_id, toggl_task_id) IS (?, ?, ?, ?, ?, ?)`,
    ...[id, startedAt, seconds, person.id, Number(billable), project?.id ?? null, task?.id ?? null],
  );
  return row && (row.cents === null ? null : { cents: row.cents, currency: row.currency });
}

/** Toggl prices billable time only. A file may give an amount for any, which is what `orUnbilled` is for. */
export function unpricedDays(db: Database, range: Range, orUnbilled: boolean): Day[] {
  return db.column(
    `SELECT DISTINCT day FROM entries
     WHERE day BETWEEN @start AND @end ${orUnbilled ? '' : 'AND billable'} AND NOT is_priced ORDER BY day`,
    range,
  );
}
