import { addDays, isDay, lengthOf, type Day, type Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { isAllTime, monthsOf, shiftRange, weekName, weekOf, type RangeInput } from '../../core/periods.js';
import type { Wait } from '../../core/wait.js';
import type { DigestServices } from './services.js';

export interface Period {
  range: Range;
  /** The days to compare with. */
  previous: Range | undefined;
}

/**
 * A period that is still running ends today, and the one before is cut to as many days. So `this-week` on Monday and
 * on Thursday are two periods in the ledger, and neither takes the place of the whole week.
 */
export function periodUpTo(today: Day, whole: Range): Period {
  if (whole.start > today) {
    throw new AppError('INVALID_DATE_RANGE', `The period starts on ${whole.start}, so there is nothing to tell yet.`);
  }
  const before = shiftRange(whole, -1);
  if (!isDay(before.start)) return { range: whole, previous: undefined };
  if (whole.end <= today) return { range: whole, previous: before };
  const range = { start: whole.start, end: today };
  const end = addDays(before.start, Math.min(lengthOf(range), lengthOf(before)) - 1);
  return { range, previous: { start: before.start, end } };
}

/** Without a range it is `DIGEST_PERIOD`, or all of an export file. */
export async function periodFor({ mirror, settings }: DigestServices, input: RangeInput, wait: Wait): Promise<Period> {
  const exported = mirror.source.defaultRange;
  const isGiven = (input.period ?? input.start_date ?? input.end_date ?? exported) !== undefined;
  const asked = isGiven ? input : { period: settings.DIGEST_PERIOD };
  const whole = await mirror.resolveRange(asked, wait);
  if (isAllTime(asked.period)) return { range: whole, previous: undefined };
  if (!exported) return periodUpTo((await mirror.calendar(wait)).today, whole);
  // Days before an export are not days without work.
  const previous = shiftRange(whole, -1);
  return { range: whole, previous: previous.start >= exported.start ? previous : undefined };
}

export function nameOfRange({ start, end }: Range, weekStart: number): string | null {
  const isExactly = (other: Range): boolean => other.start === start && other.end === end;
  if (isExactly(weekOf(start, weekStart))) return weekName(start, weekStart);
  return isExactly(monthsOf(start, 1)) ? start.slice(0, 7) : null;
}
