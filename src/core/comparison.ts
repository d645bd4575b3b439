import { addDays, daysBetween, isDay, lengthOf, type Day, type Range } from './days.js';
import { MAX_RANGE_DAYS, shiftRange } from './periods.js';

export interface Comparison {
  current: Range;
  previous: Range;
}

/**
 * The days that can fairly be compared. A period that is still running is cut to its finished days, and the one before
 * to as many. Undefined when no day has finished, or when the two could not be fetched as one range, or when they reach
 * beyond `covered`, the days that an export file speaks for.
 */
export function comparisonFor(range: Range, today: Day, covered?: Range): Comparison | undefined {
  const previous = shiftRange(range, -1);
  if (!isDay(previous.start) || lengthOf({ start: previous.start, end: range.end }) > MAX_RANGE_DAYS) return undefined;
  if (covered && (previous.start < covered.start || range.end > covered.end)) return undefined;
  if (range.end < today) return { current: range, previous };

  const days = Math.min(daysBetween(range.start, today), lengthOf(previous));
  const firstDays = ({ start }: Range): Range => ({ start, end: addDays(start, days - 1) });
  return days > 0 ? { current: firstDays(range), previous: firstDays(previous) } : undefined;
}
