import { groupBy } from './collections.js';
import { eachDay, lengthOf, type Day, type Range } from './days.js';
import { weekName } from './periods.js';

export const TIME_UNITS = ['day', 'week', 'month'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

/** A day, or the part of a week or month that lies within a range. */
export interface Bucket {
  range: Range;
  /** Some of its days have never been fetched. */
  isPartial: boolean;
}

export interface BucketedRange {
  range: Range;
  weekStart: number;
  missing: readonly Day[];
}

/** The finest unit that suits a range. `maxDays` is the longest range that a chart has room for in each unit. */
export function unitFor(range: Range, maxDays: { day: number; week: number }): TimeUnit {
  const days = lengthOf(range);
  return days <= maxDays.day ? 'day' : days <= maxDays.week ? 'week' : 'month';
}

/** The name that a report grouped by `unit` gives to the day's bucket: `2026-10-05`, `2026-W41` or `2026-10`. */
export function bucketKey(day: Day, unit: TimeUnit, weekStart: number): string {
  return unit === 'day' ? day : unit === 'week' ? weekName(day, weekStart) : day.slice(0, 7);
}

/** Every bucket of a range, idle ones too, in order and by key. */
export function bucketsOf(unit: TimeUnit, { range, weekStart, missing }: BucketedRange): Map<string, Bucket> {
  const unknown = new Set(missing);
  const groups = groupBy(eachDay(range), (day) => bucketKey(day, unit, weekStart));
  return new Map(
    Array.from(groups, ([key, days]) => [
      key,
      {
        range: { start: days[0] ?? range.start, end: days.at(-1) ?? range.end },
        isPartial: days.some((day) => unknown.has(day)),
      },
    ]),
  );
}
