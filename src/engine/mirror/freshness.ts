import { isoSeconds } from '../../core/clock.js';
import { describeDays, type Day, type Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import type { StoredDay } from '../../store/days.js';

export const LIMITED_VIEW =
  "Toggl was read with a token that is not a workspace admin's, so other people's time may be missing or out of date. " +
  "Use an admin's token.";

/** How far an answer can be trusted. It goes out as the answer's metadata. */
export interface Freshness {
  source: 'api' | 'cache' | 'file' | 'demo';
  start_date: Day;
  end_date: Day;
  /** That of the oldest day. */
  fetched_at: string | null;
  complete: boolean;
  stale: boolean;
  missing_days: Day[];
  warnings: string[];
}

interface Facts {
  source: Freshness['source'];
  range: Range;
  stored: StoredDay[];
  /** The days that are not fresh. */
  behind: Day[];
  /** Why not. */
  cause: string;
  limited: boolean;
}

export function assess({ source, range, stored, behind, cause, limited }: Facts): Freshness {
  const have = new Set(behind.length > 0 ? stored.map(({ day }) => day) : []);
  const missing = behind.filter((day) => !have.has(day));
  const expired = behind.filter((day) => have.has(day));
  const warnings = [
    missing.length > 0 && `Totals are incomplete: no data yet for ${describeDays(missing)}. ${cause}`,
    expired.length > 0 && `Totals may be out of date for ${describeDays(expired)}. ${cause}`,
    (limited || stored.some((day) => day.limited)) && LIMITED_VIEW,
  ];
  return {
    source,
    start_date: range.start,
    end_date: range.end,
    fetched_at: stored.length > 0 ? isoSeconds(Math.min(...stored.map(({ fetchedAt }) => fetchedAt))) : null,
    complete: missing.length === 0,
    stale: expired.length > 0,
    missing_days: missing,
    warnings: warnings.filter((warning) => warning !== false),
  };
}

export function stillFetching(missing: Day[]): AppError {
  return new AppError(
    'INCOMPLETE_RANGE',
    `Toggl has yet to deliver ${plural(missing.length, 'day')} of the range (${describeDays(missing)}). ` +
      'A server goes on fetching, so ask it again shortly. On the command line, run `hourbridge sync` for the range first. ' +
      'A report can also be allowed to be partial.',
    { retryAfterSeconds: 5 },
  );
}
