import { tzOffset } from '@date-fns/tz/tzOffset';
import type { Due } from '../../connectors/todoist/shapes.js';
import { isoSeconds, MINUTE } from '../../core/clock.js';
import { addDays, dayInZone, isDay, type Day } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { REMOVE } from './fields.js';

// Todoist has three kinds of date: a day, a floating time that holds in any zone, and a fixed instant.

export interface DueFields {
  due_string?: string | undefined;
  due_date?: string | undefined;
  due_datetime?: string | undefined;
  due_lang?: string | undefined;
}

const hasTime = (date: string): boolean => date.includes('T');
const isFixed = (date: string): boolean => /T.*(Z|[+-]\d\d:\d\d)$/.test(date);
const offsetMs = (zone: string, ms: number): number => tzOffset(zone, new Date(ms)) * MINUTE;

/**
 * A day stands for its first moment. `TZDateMini` is not used here, because it reads a time that occurs twice
 * according to the machine's own zone.
 */
export function instantOf(date: string, zone: string): number {
  if (isFixed(date)) return Date.parse(date);
  const wall = Date.parse(hasTime(date) ? `${date}Z` : date);
  // The second look-up corrects the first on a day when the clocks change.
  return wall - offsetMs(zone, wall - offsetMs(zone, wall));
}

/** The day, and for a task due at a time of day, that instant. */
export function whenDue({ date }: Due, zone: string): { day: Day; at: number | null } {
  const at = hasTime(date) ? instantOf(date, zone) : null;
  return { day: at === null ? date : dayInZone(at, zone), at };
}

/** `2026-10-20` or `2026-10-20T09:30:00`, as a clock in the zone shows it. */
export function localDate({ date }: Due, zone: string): string {
  if (!isFixed(date)) return date.slice(0, 19);
  return isoSeconds(Date.parse(date) + offsetMs(zone, Date.parse(date))).slice(0, 19);
}

/** The `due` of a command: undefined leaves the date alone, and null clears it. */
export function toDue(fields: DueFields): object | null | undefined {
  const { due_string: words, due_date: day, due_datetime: time, due_lang: lang } = fields;
  if ([words, day, time].filter((given) => given !== undefined).length > 1) {
    throw new AppError('INVALID_PARAMS', 'Give only one of due_string, due_date and due_datetime.');
  }
  if (lang !== undefined && words === undefined) throw new AppError('INVALID_PARAMS', 'due_lang goes with due_string.');
  if ((words ?? day) === REMOVE) return null;
  if (words !== undefined) return /^no (due )?date$/i.test(words.trim()) ? null : { string: words, lang };
  if (time === undefined) return day === undefined ? undefined : { date: day };
  const utc = isoSeconds(instantOf(time, 'UTC'));
  return { date: isFixed(time) ? utc : utc.slice(0, -1) };
}

export function parseDayOrWord(text: string, today: Day): Day | undefined {
  const word = text.trim().toLowerCase();
  return isDay(word) ? word : word === 'today' ? today : word === 'tomorrow' ? addDays(today, 1) : undefined;
}

/** What a command's `due` must repeat, or Todoist ends the recurrence. */
export function recurrenceOf(due: Due | null): object {
  return due?.is_recurring ? { string: due.string, lang: due.lang ?? undefined, is_recurring: true } : {};
}

/** The same task on another day. A bare date would drop its time of day and end its recurrence. */
export function dueMovedTo(day: Day, due: Due | null, zone: string): object {
  if (!due) return { date: day };
  const local = day + localDate(due, zone).slice(10);
  return {
    ...(isFixed(due.date) ? { date: isoSeconds(instantOf(local, zone)), timezone: due.timezone } : { date: local }),
    ...recurrenceOf(due),
  };
}
