import { isoSeconds } from '../../core/clock.js';
import { describeDays, type Day, type Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import type { StoredDay } from '../../store/days.js';
import { clockProblem } from './clock-skew.js';
import type { MirrorContext } from './context.js';
import { describeHeld } from './removals.js';
import { lastHiddenDay } from './retention.js';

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
  /** Set when the answer holds all-time figures. */
  history?: HistoryCoverage;
}

/** The days that all-time figures are for, and those of them that have been fetched. */
export interface HistoryCoverage {
  start_date: Day;
  end_date: Day;
  complete: boolean;
  covered: { start_date: Day; end_date: Day }[];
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
  const held = stored.filter((day) => day.held > 0);
  const warnings = [
    missing.length > 0 && `Totals are incomplete: no data yet for ${describeDays(missing)}. ${cause}`,
    expired.length > 0 && `Totals may be out of date for ${describeDays(expired)}. ${cause}`,
    held.length > 0 && describeHeld(held),
    (limited || stored.some((day) => day.limited)) && LIMITED_VIEW,
  ];
  return {
    source,
    start_date: range.start,
    end_date: range.end,
    fetched_at: stored.length > 0 ? isoSeconds(Math.min(...stored.map(({ fetchedAt }) => fetchedAt))) : null,
    complete: missing.length === 0,
    stale: expired.length > 0 || held.length > 0,
    missing_days: missing,
    warnings: warnings.filter((warning) => warning !== false),
  };
}

/** Nothing has failed: the caller's wait ran out. */
export class StillFetching extends AppError {}

export function stillFetching(missing: Day[]): AppError {
  return new StillFetching(
    'INCOMPLETE_RANGE',
    `Toggl has yet to deliver ${plural(missing.length, 'day')} of the range (${describeDays(missing)}). ` +
      'A server goes on fetching, so ask it again shortly. On the command line, run `hourbridge sync` for the range first. ' +
      'A report can also be allowed to be partial.',
    { retryAfterSeconds: 5 },
  );
}

/** What a reader should know that does not depend on how fresh the days are. */
export function sourceWarnings(context: MirrorContext, range: Range): string[] {
  const hidden = lastHiddenDay(context);
  const retention =
    hidden !== undefined &&
    range.start <= hidden &&
    `The Toggl plan hides entries up to ${hidden}. Those days count as they were last fetched.`;
  return [...(context.source.warnings?.(range) ?? []), retention, clockProblem(context.source.limits?.())].filter(
    (warning) => typeof warning === 'string',
  );
}

/** For an answer about a range that also holds all-time figures. `missing_days` stays that of the range. */
export function withHistory(own: Freshness, history: Freshness): Freshness {
  const times = [own.fetched_at, history.fetched_at].filter((time) => time !== null).sort();
  return {
    ...own,
    source: history.source === 'api' ? 'api' : own.source,
    fetched_at: own.fetched_at && (times[0] ?? null),
    complete: own.complete && history.complete,
    stale: own.stale || history.stale,
    warnings: [...new Set([...own.warnings, ...history.warnings])],
    ...(history.history && { history: history.history }),
  };
}
