import { addMonths } from 'date-fns/addMonths';
import { endOfMonth } from 'date-fns/endOfMonth';
import { getISOWeek } from 'date-fns/getISOWeek';
import { getISOWeekYear } from 'date-fns/getISOWeekYear';
import { lightFormat } from 'date-fns/lightFormat';
import { addDays, isDay, laterOf, lengthOf, parseDay, type Day, type Range } from './days.js';
import { AppError } from './errors.js';

export const MAX_RANGE_DAYS = 3660;
export const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'] as const;
export const PERIOD_FORMS =
  'today, yesterday, this-week, last-week, this-month, last-month, this-quarter, last-quarter, this-year, ' +
  'last-year, last-N-days, all-time, tuesday, october, 2026-10-06, 2026-W41, 2026-10, 2026-Q4 or 2026';

const ALL_TIME = 'all-time';
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const THURSDAY = 4;
const MONTHS_IN = { month: 1, quarter: 3, year: 12 };

/** What relative periods depend on. `weekStart` is 0 for Sunday and 1 for Monday. */
export interface Calendar {
  today: Day;
  weekStart: number;
  timeZone: string;
  /** Needed for `all-time` only. */
  historyStart?: Day;
}

export interface RangeInput {
  start_date?: string | undefined;
  end_date?: string | undefined;
  period?: string | undefined;
}

// date-fns works in the process's zone; noon keeps a clock change from tipping the date over.
const toDate = (day: Day): Date => new Date(`${day}T12:00:00`);
const toDay = (date: Date): Day => lightFormat(date, 'yyyy-MM-dd');

export function weekdayOf(day: Day): number {
  return new Date(day).getUTCDay();
}

export function weekOf(day: Day, weekStart: number): Range {
  const start = addDays(day, -((weekdayOf(day) - weekStart + 7) % 7));
  return { start, end: addDays(start, 6) };
}

/** A week takes the ISO name of its Thursday, so that weeks starting on any day have exactly one name each. */
export function weekName(day: Day, weekStart: number): string {
  const thursday = toDate(addDays(weekOf(day, weekStart).start, (THURSDAY - weekStart + 7) % 7));
  return `${getISOWeekYear(thursday)}-W${String(getISOWeek(thursday)).padStart(2, '0')}`;
}

function namedWeek(name: string, weekStart: number): Range | undefined {
  const fourthOfJanuary = `${name.slice(0, 4)}-01-04`;
  if (!isDay(fourthOfJanuary)) return undefined;
  const thursday = addDays(weekOf(fourthOfJanuary, 1).start, 3 + 7 * (Number(name.slice(6)) - 1));
  return weekName(thursday, weekStart) === name ? weekOf(thursday, weekStart) : undefined;
}

/** The month, quarter or year (1, 3 or 12 months) that holds `day`, moved by `offset` of its kind. */
export function monthsOf(day: Day, months: number, offset = 0): Range {
  const intoSpan = (Number(day.slice(5, 7)) - 1) % months;
  const first = addMonths(toDate(`${day.slice(0, 7)}-01`), offset * months - intoSpan);
  return { start: toDay(first), end: toDay(endOfMonth(addMonths(first, months - 1))) };
}

const foldPeriod = (period: string): string => period.trim().toLowerCase().replace(/[ _]+/g, '-');

function findPeriod(period: string, { today, weekStart, historyStart }: Calendar): Range | undefined {
  if (period === ALL_TIME) return historyStart === undefined ? undefined : { start: historyStart, end: today };
  if (period === 'today') return { start: today, end: today };
  if (period === 'yesterday') return { start: addDays(today, -1), end: addDays(today, -1) };
  if (/^\d{4}-w\d{2}$/.test(period)) return namedWeek(period.toUpperCase(), weekStart);
  if (isDay(period)) return { start: period, end: period };
  if (isDay(`${period}-01`)) return monthsOf(`${period}-01`, 1);
  const [, name = '', year] = /^([a-z]+)(?:-(\d{4}))?$/.exec(period) ?? [];
  if (MONTHS.includes(name)) {
    const month = String(MONTHS.indexOf(name) + 1).padStart(2, '0');
    const first = `${year ?? Number(today.slice(0, 4)) - Number(month > today.slice(5, 7))}-${month}-01`;
    return isDay(first) ? monthsOf(first, 1) : undefined;
  }
  const [, number, quarter] = /^(\d{4})(?:-q([1-4]))?$/.exec(period) ?? [];
  if (isDay(`${number}-01-01`)) return monthsOf(`${number}-01-01`, quarter ? 3 : 12, Number(quarter ?? 1) - 1);
  const weekday = WEEKDAYS.findIndex((name) => period === name || period === `last-${name}`);
  if (weekday >= 0) {
    const { start } = weekOf(period.startsWith('last-') ? addDays(today, -1) : today, weekday);
    return { start, end: start };
  }

  const [, which, unit] = /^(this|last)-(week|month|quarter|year)$/.exec(period) ?? [];
  const offset = which === 'last' ? -1 : 0;
  if (unit === 'week') return weekOf(addDays(today, 7 * offset), weekStart);
  if (unit === 'month' || unit === 'quarter' || unit === 'year') return monthsOf(today, MONTHS_IN[unit], offset);

  const count = Number(/^last-(\d+)-days?$/.exec(period)?.[1] ?? 0);
  if (count === 0) return undefined;
  checkLength(count);
  return { start: addDays(today, 1 - count), end: today };
}

export function resolvePeriod(period: string, calendar: Calendar): Range {
  const range = findPeriod(foldPeriod(period), calendar);
  if (range) return range;
  const given = JSON.stringify(period.slice(0, 40));
  throw new AppError('INVALID_PARAMS', `${given} is not a period. Use ${PERIOD_FORMS}.`);
}

/** Throws as `resolvePeriod` would, without needing to know what day it is. */
function checkPeriod(period: string): void {
  resolvePeriod(period, { today: '2026-01-01', weekStart: 1, timeZone: 'UTC', historyStart: '2026-01-01' });
}

export function isAllTime(period: string | undefined): boolean {
  return period !== undefined && foldPeriod(period) === ALL_TIME;
}

export function isPeriod(period: string): boolean {
  try {
    checkPeriod(period);
    return true;
  } catch (error) {
    if (error instanceof AppError) return false;
    throw error;
  }
}

function checkLength(days: number): void {
  if (days > MAX_RANGE_DAYS) {
    throw new AppError('DATE_RANGE_EXCEEDS_LIMIT', `The range has ${days} days; the limit is ${MAX_RANGE_DAYS}.`);
  }
}

/** The range given as dates, or undefined when it depends on the calendar. Throws on anything malformed. */
export function checkRangeInput({ start_date, end_date, period }: RangeInput): Range | undefined {
  const start = start_date === undefined ? undefined : parseDay(start_date, 'start_date');
  const end = end_date === undefined ? undefined : parseDay(end_date, 'end_date');
  if (period !== undefined) {
    if (start ?? end) throw new AppError('INVALID_PARAMS', 'Give either period, or start_date and end_date, not both.');
    checkPeriod(period);
  }
  if (end === undefined) return undefined;
  if (start === undefined) {
    throw new AppError(
      'INVALID_DATE_RANGE',
      'end_date (--to) needs start_date (--from). For one day, give it as the period.',
    );
  }
  if (end < start) throw new AppError('INVALID_DATE_RANGE', `end_date ${end} is before start_date ${start}.`);
  checkLength(lengthOf({ start, end }));
  return { start, end };
}

/** What a lone `start_date` means: from then to `last`, or that day alone if it is later. */
export function rangeSince(start: Day, last: Day): Range {
  const range = { start, end: laterOf(start, last) };
  checkLength(lengthOf(range));
  return range;
}

/** The range of the same kind before (-1) or after (1): whole months move by months, anything else by its length. */
export function shiftRange(range: Range, direction: -1 | 1): Range {
  for (const months of Object.values(MONTHS_IN)) {
    const whole = monthsOf(range.start, months);
    if (whole.start === range.start && whole.end === range.end) return monthsOf(range.start, months, direction);
  }
  const days = direction * lengthOf(range);
  return { start: addDays(range.start, days), end: addDays(range.end, days) };
}

export function asRangeInput({ start, end }: Range): { start_date: Day; end_date: Day } {
  return { start_date: start, end_date: end };
}
