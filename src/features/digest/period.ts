import { comparisonFor, type Comparison } from '../../core/comparison.js';
import { earlierOf, type Day, type Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { isAllTime, monthsOf, weekName, weekOf, type RangeInput } from '../../core/periods.js';
import type { Wait } from '../../core/wait.js';
import type { DigestServices } from './services.js';

export interface Period {
  range: Range;
  /** The days to compare with. */
  previous: Range | undefined;
  /** In a period that is still running, the days that are compared. */
  finished?: Range | undefined;
}

function compared(range: Range, comparison: Comparison | undefined): Period {
  const isWhole = comparison?.current.end === range.end;
  return { range, previous: comparison?.previous, finished: isWhole ? undefined : comparison?.current };
}

/**
 * A period that is still running ends today. So `this-week` on Monday and on Thursday are two periods in the ledger,
 * and neither takes the place of the whole week.
 */
export function periodUpTo(today: Day, whole: Range): Period {
  if (whole.start > today) {
    throw new AppError('INVALID_DATE_RANGE', `The period starts on ${whole.start}, so there is nothing to tell yet.`);
  }
  return compared({ start: whole.start, end: earlierOf(whole.end, today) }, comparisonFor(whole, today));
}

/** Without a range it is `DIGEST_PERIOD`, or all of an export file. */
export async function periodFor({ mirror, settings }: DigestServices, input: RangeInput, wait: Wait): Promise<Period> {
  const exported = mirror.source.defaultRange;
  const isGiven = (input.period ?? input.start_date ?? input.end_date ?? exported) !== undefined;
  const asked = isGiven ? input : { period: settings.DIGEST_PERIOD };
  const whole = await mirror.resolveRange(asked, wait);
  if (isAllTime(asked.period)) return { range: whole, previous: undefined };
  const { today } = await mirror.calendar(wait);
  return exported ? compared(whole, comparisonFor(whole, today, exported)) : periodUpTo(today, whole);
}

export function nameOfRange({ start, end }: Range, weekStart: number): string | null {
  const isExactly = (other: Range): boolean => other.start === start && other.end === end;
  if (isExactly(weekOf(start, weekStart))) return weekName(start, weekStart);
  return isExactly(monthsOf(start, 1)) ? start.slice(0, 7) : null;
}
