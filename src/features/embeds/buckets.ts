import { bucketsOf, unitFor, type TimeUnit } from '../../core/buckets.js';
import { sumOf } from '../../core/collections.js';
import { eachDay, type Day, type Range } from '../../core/days.js';
import { toDuration, type Duration } from '../../core/durations.js';

/** Two months by day, and a year by week. */
export const MAX_DAYS = { day: 62, week: 53 * 7 };

/** A bucket as an embed's JSON gives it. */
export interface Bucket extends Duration {
  start_date: Day;
  end_date: Day;
  /** False if one of its days has never been fetched. */
  complete: boolean;
}

export interface Series {
  unit: TimeUnit;
  buckets: Bucket[];
}

export interface DailyTime {
  range: Range;
  seconds: ReadonlyMap<Day, number>;
  missingDays: readonly Day[];
  weekStart: number;
}

/** Covers the whole range, idle days too, in steps few enough to be told apart at 280 px. */
export function toSeries({ range, seconds, missingDays, weekStart }: DailyTime): Series {
  const unit = unitFor(range, MAX_DAYS);
  const buckets = Array.from(bucketsOf(unit, { range, weekStart, missing: missingDays }).values(), (bucket) => ({
    start_date: bucket.range.start,
    end_date: bucket.range.end,
    complete: !bucket.isPartial,
    ...toDuration(sumOf(eachDay(bucket.range), (day) => seconds.get(day) ?? 0)),
  }));
  return { unit, buckets };
}
