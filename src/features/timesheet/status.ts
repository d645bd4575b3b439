import type { Day, Range } from '../../core/days.js';
import type { Expectation } from './expectations.js';
import type { Status } from './shapes.js';

/** What is known of a person, beyond the day at hand. */
export interface Tenure {
  /** From their first entry to their last, of those that have been looked for. */
  entries: Range | undefined;
  /** At which ends all days have been searched, so that there is no entry beyond `entries`. */
  certain: Record<keyof Range, boolean>;
  isActive: boolean;
}

export interface DayFacts {
  day: Day;
  /** All of the person's time, whatever the filters. Undefined where it has not been fetched. */
  tracked: number | undefined;
  expected: Expectation;
  /** Whether the day is still to come. */
  isAhead: boolean;
  /** Whether the day had ended, for this person, when it was fetched. */
  isOver: () => boolean;
}

/** Time is missing only where every other explanation is ruled out. */
export function statusOf(
  { day, tracked, expected, isAhead, isOver }: DayFacts,
  { entries, certain, isActive }: Tenure,
): Status {
  if (tracked === undefined && !isAhead) return 'not_fetched';
  if (expected.dayOff !== null) return 'day_off';
  if (expected.seconds === 0) return 'none_expected';
  if ((tracked ?? 0) >= expected.seconds) return 'met';
  if (isAhead || !isOver()) return 'open';
  if (!entries || day < entries.start) return certain.start ? 'before_first_entry' : 'unknown';
  // Toggl does not say when someone left.
  if (!isActive && day > entries.end) return certain.end ? 'after_last_entry' : 'unknown';
  return 'missing';
}
