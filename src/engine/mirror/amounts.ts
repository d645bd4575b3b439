import { isRecent, MINUTE } from '../../core/clock.js';
import { describeDays, type Day, type Range } from '../../core/days.js';
import { daysWithOldAmounts, unpricedDays } from '../../store/amounts.js';
import type { MirrorContext } from './context.js';
import { lastHiddenDay } from './retention.js';

// Amounts age apart from hours, and are renewed only for a question that asks for them.

/** An entry that an event brought gets its amount once Toggl's report has caught up with it. */
const RETRY_MS = 5 * MINUTE;

/** The stored days that have to be read again before their amounts can be given. */
export function daysDueForAmounts(context: MirrorContext, range: Range, since: number): Day[] {
  const { db, source, clock } = context;
  if (source.kind !== 'api') return [];
  const now = clock.now();
  const hidden = lastHiddenDay(context) ?? '';
  return daysWithOldAmounts(db, range, since, now)
    .filter(({ day, held }) => day > hidden && !held)
    .filter(
      ({ pricedAt, hasUnpriced }) => !isRecent(pricedAt, hasUnpriced ? Math.max(since, now - RETRY_MS) : since, now),
    )
    .map(({ day }) => day);
}

export interface AmountsState {
  complete: boolean;
  stale: boolean;
  warnings: string[];
}

/** `behind` are the days that are still due, and `cause` says why. */
export function assessAmounts({ db, source }: MirrorContext, range: Range, behind: Day[], why: string): AmountsState {
  const cause = source.kind === 'file' ? 'An Amount cannot be read, or differs between two files.' : why;
  const missing = unpricedDays(db, range, source.kind === 'file');
  const lacking = new Set(missing);
  const expired = behind.filter((day) => !lacking.has(day));
  const warnings = [
    missing.length > 0 &&
      `Amounts are incomplete for ${describeDays(missing)}, where the time without one counts as unrated. ${cause}`,
    expired.length > 0 && `Amounts may be out of date for ${describeDays(expired)}. ${cause}`,
  ];
  return {
    complete: missing.length === 0,
    stale: expired.length > 0,
    warnings: warnings.flatMap((warning) => (warning ? warning.trim() : [])),
  };
}
