import { tzOffset } from '@date-fns/tz/tzOffset';
import { DAY, MINUTE } from './clock.js';
import { AppError } from './errors.js';

/** A calendar day as `YYYY-MM-DD`. It has no zone, and sorts as text. */
export type Day = string;

/** Both ends are included. */
export interface Range {
  start: Day;
  end: Day;
}

export function dayAt(ms: number): Day {
  return new Date(ms).toISOString().slice(0, 10);
}

export function isDay(text: string): boolean {
  // `Date` rolls 30 February over into March, so the way back has to be checked too.
  const ms = /^[12]\d{3}-\d{2}-\d{2}$/.test(text) ? Date.parse(text) : NaN;
  return !Number.isNaN(ms) && dayAt(ms) === text;
}

export function parseDay(text: string, name: string): Day {
  if (isDay(text)) return text;
  const given = JSON.stringify(text.slice(0, 40));
  throw new AppError('INVALID_DATE_FORMAT', `${name} must be a real date written YYYY-MM-DD, not ${given}.`);
}

export function addDays(day: Day, count: number): Day {
  return dayAt(Date.parse(day) + count * DAY);
}

export function daysBetween(from: Day, to: Day): number {
  return (Date.parse(to) - Date.parse(from)) / DAY;
}

export function lengthOf(range: Range): number {
  return daysBetween(range.start, range.end) + 1;
}

export function eachDay(range: Range): Day[] {
  const first = Date.parse(range.start);
  return Array.from({ length: lengthOf(range) }, (_, index) => dayAt(first + index * DAY));
}

/** Joins sorted days into runs of neighbours. */
export function toRanges(days: readonly Day[]): Range[] {
  const ranges: Range[] = [];
  for (const day of days) {
    const last = ranges.at(-1);
    if (last && addDays(last.end, 1) === day) last.end = day;
    else ranges.push({ start: day, end: day });
  }
  return ranges;
}

export function describeRange({ start, end }: Range): string {
  return start === end ? start : `${start} to ${end}`;
}

/** Sorted days in a few words, however many they are. */
export function describeDays(days: readonly Day[]): string {
  const ranges = toRanges(days);
  const named = ranges.slice(0, 4).map(describeRange).join(', ');
  return ranges.length > 4 ? `${named} and later days` : named;
}

export function isTimeZone(zone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: zone });
    return true;
  } catch {
    return false;
  }
}

export function dayInZone(ms: number, zone: string): Day {
  return dayAt(ms + tzOffset(zone, new Date(ms)) * MINUTE);
}

export const earlierOf = (a: Day, b: Day): Day => (a < b ? a : b);
export const laterOf = (a: Day, b: Day): Day => (a > b ? a : b);

export function isWithin({ start, end }: Range, day: Day): boolean {
  return day >= start && day <= end;
}

export function widen({ start, end }: Range, days: number): Range {
  return { start: addDays(start, -days), end: addDays(end, days) };
}

/** From the first of some sorted days to the last. */
export function spanOfDays(days: readonly Day[]): Range {
  return { start: days[0] ?? '', end: days.at(-1) ?? '' };
}
