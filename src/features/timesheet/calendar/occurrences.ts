import ICAL from 'ical.js';
import { isDay, type Day } from '../../../core/days.js';

/** Enough for a weekly event over a century. It bounds the work that one file can cause. */
const MAX_OCCURRENCES = 6000;

/** With any other part, ical.js gives wrong days or may search for ever. */
const SUPPORTED_PARTS: Record<string, string[]> = {
  YEARLY: ['BYMONTH', 'BYMONTHDAY', 'BYDAY', 'BYYEARDAY', 'BYSETPOS'],
  MONTHLY: ['BYMONTHDAY', 'BYDAY', 'BYSETPOS'],
  WEEKLY: ['BYDAY'],
  DAILY: [],
};

/** The date as the file writes it. ical.js would roll 30 February over into March. */
export function dayOf(value: unknown): Day {
  const day = String(value).slice(0, 10);
  if (!isDay(day)) throw new Error('it has a date that is not a real one written YYYYMMDD');
  return day;
}

/** The values of a property, as text that ical.js has not yet interpreted. */
export function valuesOf(event: ICAL.Component, name: string): unknown[] {
  return event.getAllProperties(name).flatMap((property) => (property.toJSON() as unknown[]).slice(3));
}

/** ical.js moves a yearly 29 February to 1 March, where the standard skips the year. */
function isRolledOver({ freq, parts }: ICAL.Recur, start: ICAL.Time, { day }: ICAL.Time): boolean {
  const wanted = parts.BYMONTHDAY ?? ((parts.BYDAY ?? parts.BYYEARDAY) ? [] : [start.day]);
  return freq === 'YEARLY' && wanted.length > 0 && wanted.every((one) => one > 0 && one !== day);
}

/** ical.js also misreads some uses of the parts that it knows. It takes `BYDAY=20MO` for every Monday. */
function isSupported({ freq, parts }: ICAL.Recur): boolean {
  const { BYMONTH: months = [], BYMONTHDAY: dates = [], BYDAY: weekdays = [] } = parts;
  const isInOneMonth = freq === 'MONTHLY' || months.length === 1;
  const picksAmongWeekdays = isInOneMonth && weekdays.length > 0 && dates.length === 0;
  return (
    freq in SUPPORTED_PARTS &&
    Object.keys(parts).every((part) => SUPPORTED_PARTS[freq]?.includes(part)) &&
    (parts.BYSETPOS === undefined || picksAmongWeekdays) &&
    (isInOneMonth || dates.every((date) => date > 0)) &&
    !weekdays.some((weekday) => /\d\d/.test(weekday))
  );
}

function expand(rule: ICAL.Recur, first: Day, last: Day): Day[] {
  const cannotFollow = (): Error => new Error(`it repeats in a way that hourbridge cannot follow (${rule.toString()})`);
  if (!isSupported(rule)) throw cannotFollow();

  const start = ICAL.Time.fromDateString(first);
  const iterator = rule.iterator(start);
  const days: Day[] = [];
  for (let count = 0; count < MAX_OCCURRENCES; count++) {
    const time = iterator.next() as ICAL.Time | null;
    if (!time || time.year > Number(last.slice(0, 4))) return days;
    if (!isRolledOver(rule, start, time)) days.push(dayOf(time));
    // ical.js has counted the year that is skipped, and would end early.
    else if (rule.count) throw cannotFollow();
  }
  throw new Error('it repeats too often to be a holiday');
}

/** The first day of each of an event's occurrences. One that repeats is followed to the end of the year of `last`. */
export function occurrencesOf(event: ICAL.Component, first: Day, last: Day): Day[] {
  const rules = event.getAllProperties('rrule').map((property) => property.getFirstValue() as ICAL.Recur);
  const days = [first, ...rules.flatMap((rule) => expand(rule, first, last)), ...valuesOf(event, 'rdate').map(dayOf)];
  const excluded = new Set(valuesOf(event, 'exdate').map(dayOf));
  return [...new Set(days)].filter((day) => !excluded.has(day));
}
