import { isDeepStrictEqual } from 'node:util';
import { spanOfDays, type Day, type Range } from '../../../core/days.js';
import type { Entry } from '../../../core/entries.js';
import { amountIfUnchanged } from '../../../store/amounts.js';
import type { Database } from '../../../store/database.js';
import type { Probed } from './compare.js';

interface Priced {
  day: Day;
  cents: number;
  entries: number;
  unpriced: number;
  /** JSON list of the projects that have an amount. */
  projects: string;
  /** Toggl's total when the day was last priced, if that is known. */
  lastTotal: number | null;
}

function pricedDays(db: Database, range: Range): Priced[] {
  return db.all(
    `SELECT d.day, total(e.amount_cents) AS cents, count(e.amount_cents) AS entries,
            total(e.billable AND NOT e.is_priced) AS unpriced,
            json_group_array(DISTINCT e.toggl_project_id) FILTER (WHERE e.amount_cents IS NOT NULL) AS projects,
            iif(d.priced_at >= d.totalled_at, d.totalled_cents, NULL) AS lastTotal
     FROM days d LEFT JOIN entries e USING (day) WHERE d.day BETWEEN @start AND @end GROUP BY d.day`,
    range,
  );
}

/**
 * The days whose amounts a check bears out. A new rate leaves `at` as it was and shows in the day's total. A new
 * currency shows only in rows, so the probe must have brought one of each project. Call it before storing those rows.
 */
export function confirmedAmounts(db: Database, { days, changes, cents }: Probed, now: number): Set<Day> {
  const range = spanOfDays(days);
  const isRepriced = (entry: Entry): boolean => {
    const stored = amountIfUnchanged(db, entry);
    return stored !== undefined && !isDeepStrictEqual(stored, entry.amount);
  };
  const stored = changes.entries.some(isRepriced) ? [] : pricedDays(db, range);
  const seen = new Set(changes.entries.flatMap(({ amount, project }) => (amount ? [project?.id ?? null] : [])));
  const agreeing = stored.filter((own) => {
    const total = cents.get(own.day) ?? 0;
    // Toggl may round the total, and not each entry. It must then at least be the total that it was.
    const agrees = total === own.cents || (total === own.lastTotal && Math.abs(total - own.cents) <= own.entries);
    return agrees && own.unpriced === 0 && (JSON.parse(own.projects) as (number | null)[]).every((id) => seen.has(id));
  });
  for (const day of days) {
    db.run(
      'UPDATE days SET totalled_cents = @total, totalled_at = @now WHERE day = @day AND totalled_cents IS NOT @total',
      { day, now, total: cents.get(day) ?? 0 },
    );
  }
  return new Set(agreeing.map(({ day }) => day));
}

export function markPriced(db: Database, days: readonly Day[], at: number): void {
  db.run('UPDATE days SET priced_at = ? WHERE day IN (SELECT value FROM json_each(?))', at, JSON.stringify(days));
}
