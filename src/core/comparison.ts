import { addDays, daysBetween, earlierOf, isDay, lengthOf, type Day, type Range } from './days.js';
import { MAX_RANGE_DAYS, monthsOf, shiftRange } from './periods.js';

const WEEK_DAYS = 7;

export interface Comparison {
  current: Range;
  previous: Range;
  /** How far apart the two begin, as an SQLite date modifier. */
  shift: string;
}

/** Like is compared with like: the start of a month with that of the month before, and weekdays with the same weekdays. */
function periodBefore(range: Range, today: Day): { before: Range; shift: string; isPart: boolean } {
  const length = lengthOf(range);
  for (const months of [1, 3, 12]) {
    const whole = monthsOf(range.start, months);
    const isStart = length > WEEK_DAYS && (months === 1 || range.end >= today);
    if (whole.start === range.start && (range.end === whole.end || (range.end < whole.end && isStart)))
      return { before: shiftRange(whole, -1), shift: `+${months} months`, isPart: range.end < whole.end };
  }
  const days = length > 1 ? Math.max(length, WEEK_DAYS) : 1;
  const before = { start: addDays(range.start, -days), end: addDays(range.end, -days) };
  return { before, shift: `+${days} days`, isPart: false };
}

/**
 * The days that can fairly be compared. A period that is still running is cut to its finished days, and the one before
 * to as many. Undefined when no day has finished, or when the two could not be fetched as one range, or when they reach
 * beyond `covered`, the days that an export file speaks for.
 */
export function comparisonFor(range: Range, today: Day, covered?: Range): Comparison | undefined {
  const { before, shift, isPart } = periodBefore(range, today);
  if (!isDay(before.start) || lengthOf({ start: before.start, end: range.end }) > MAX_RANGE_DAYS) return undefined;
  if (covered && (before.start < covered.start || range.end > covered.end)) return undefined;
  if (range.end < today && !isPart) return { current: range, previous: before, shift };
  const days = Math.min(daysBetween(range.start, earlierOf(today, addDays(range.end, 1))), lengthOf(before));
  const firstDays = ({ start }: Range): Range => ({ start, end: addDays(start, days - 1) });
  return days > 0 ? { current: firstDays(range), previous: firstDays(before), shift } : undefined;
}
