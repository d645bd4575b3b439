import { groupBy, sumOf } from '../../core/collections.js';
import { eachDay, lengthOf, type Day, type Range } from '../../core/days.js';
import { toDuration, type Duration } from '../../core/durations.js';
import { weekOf } from '../../core/periods.js';

const MOST_DAYS = 62;
const MOST_WEEKS = 53;

export type Unit = 'day' | 'week' | 'month';

/** A day, or the part of a week or month that lies within the range. */
export interface Bucket extends Duration {
  start_date: Day;
  end_date: Day;
  /** False if one of its days has never been fetched. */
  complete: boolean;
}

export interface Series {
  unit: Unit;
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
  const length = lengthOf(range);
  const unit = length <= MOST_DAYS ? 'day' : length <= MOST_WEEKS * 7 ? 'week' : 'month';
  const keyOf = (day: Day): string =>
    unit === 'day' ? day : unit === 'week' ? weekOf(day, weekStart).start : day.slice(0, 7);
  const missing = new Set(missingDays);
  const buckets = Array.from(groupBy(eachDay(range), keyOf).values(), (days) => ({
    start_date: days[0] ?? range.start,
    end_date: days.at(-1) ?? range.end,
    complete: !days.some((day) => missing.has(day)),
    ...toDuration(sumOf(days, (day) => seconds.get(day) ?? 0)),
  }));
  return { unit, buckets };
}
