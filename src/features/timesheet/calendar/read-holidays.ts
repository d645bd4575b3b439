import ICAL from 'ical.js';
import { FIRST_DAY } from '../../../connectors/toggl/whole-days.js';
import { DAY, SECOND } from '../../../core/clock.js';
import { groupBy } from '../../../core/collections.js';
import { addDays, daysBetween, type Day, type Range } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { listed, quoted } from '../../../core/names.js';
import { MAX_RANGE_DAYS } from '../../../core/periods.js';
import { compareText, oneLine, plural, truncate } from '../../../core/text.js';
import { MAX_NAME_LENGTH } from '../shapes.js';
import { dayOf, occurrencesOf, valuesOf } from './occurrences.js';

const MAX_HOLIDAYS = 20_000;

export interface Holiday extends Range {
  name: string;
}

const refusal = (problem: string): AppError => new AppError('INVALID_PARAMS', `${problem} Nothing was imported.`);
const causeOf = (error: unknown): string => truncate(oneLine(error instanceof Error ? error.message : ''), 150);
const textOf = (event: ICAL.Component, name: string): string => valuesOf(event, name).join().trim();
const nameOf = (event: ICAL.Component): string =>
  truncate(oneLine(textOf(event, 'summary')), MAX_NAME_LENGTH) || 'Holiday';

function eventsIn(ics: string): ICAL.Component[] {
  const text = ics
    .replaceAll('\uFEFF', '')
    .replace(/\r+\n?/g, '\n')
    .replace(/\n[ \t]/g, '')
    .replace(/[ \t]+$/gm, '')
    // Many files leave out VALUE=DATE, and ical.js then takes a date for a broken time.
    .replace(/^(DTSTART|DTEND|EXDATE|RDATE|RECURRENCE-ID)(?:;[^:\n]*)?:(?=\d{8}(,|$))/gim, '$1;VALUE=DATE:')
    .trim();
  if (!/^BEGIN:VCALENDAR$/im.test(text))
    throw refusal('This is not an iCalendar (.ics) file: it has no BEGIN:VCALENDAR.');
  try {
    // Files that were joined end to end give a list of calendars.
    const parsed = ICAL.parse(text) as unknown[];
    const calendars = (typeof parsed[0] === 'string' ? [parsed] : parsed) as unknown[][];
    return calendars.flatMap((calendar) => new ICAL.Component(calendar).getAllSubcomponents('vevent'));
  } catch (error) {
    throw refusal(`The calendar cannot be read: ${causeOf(error)}.`);
  }
}

/** How many whole days an event takes, or undefined if it has a time of day. Outlook writes midnight to midnight. */
function lengthOf(event: ICAL.Component): number | undefined {
  const [start, end, duration] = [textOf(event, 'dtstart'), textOf(event, 'dtend'), textOf(event, 'duration')];
  if (!start) throw new Error('it has no DTSTART');
  const [first, isDate] = [dayOf(start), !start.includes('T')];
  const isMidnight = (time: string): boolean => /^[^T]*(T00:00:00Z?)?$/.test(time);
  const isLastMinute = /T23:59:\d\dZ?$/.test(end);
  if (!isMidnight(start) || !(isMidnight(end) || isLastMinute)) return undefined;

  const days = end
    ? daysBetween(first, dayOf(end)) + Number(isLastMinute)
    : duration
      ? (ICAL.Duration.fromString(duration).toSeconds() * SECOND) / DAY
      : 0;
  if (days < 0 || days > MAX_RANGE_DAYS)
    throw new Error(days < 0 ? 'it ends before it starts' : 'it lasts over ten years');
  // The end is not part of the event, but many files give a single day the same start and end.
  return isDate ? Math.max(1, Math.ceil(days)) : days > 0 && Number.isInteger(days) ? days : undefined;
}

/** The all-day events of an iCalendar file, earliest first. One that cannot be read fails the whole file. */
export function readHolidays(ics: string, last: Day): { holidays: Holiday[]; warnings: string[] } {
  const events = eventsIn(ics);
  const series = groupBy(events, (event) => textOf(event, 'uid'));
  const holidays = new Map<string, Holiday>();
  const [timed, observances] = [new Set<string>(), new Set<string>()];

  function add(event: ICAL.Component, name: string): void {
    if (textOf(event, 'status').toUpperCase() === 'CANCELLED') return;
    // Google's holiday calendars also list days on which people work.
    const isObservance = /^Observance$/m.test(textOf(event, 'description'));
    const length = isObservance ? undefined : lengthOf(event);
    if (length === undefined) {
      (isObservance ? observances : timed).add(name);
      return;
    }

    // An occurrence that was moved or cancelled is an event of its own, which names the day that it replaces.
    const changes =
      event.hasProperty('recurrence-id') || !event.hasProperty('uid') ? [] : series.get(textOf(event, 'uid'));
    const replaced = new Set(changes?.flatMap((change) => valuesOf(change, 'recurrence-id').map(dayOf)));
    for (const start of occurrencesOf(event, dayOf(textOf(event, 'dtstart')), last)) {
      const end = addDays(start, length - 1);
      if (end >= FIRST_DAY && !replaced.has(start)) holidays.set(`${start} ${end} ${name}`, { start, end, name });
    }
  }

  for (const event of events) {
    try {
      add(event, nameOf(event));
    } catch (error) {
      throw refusal(`The event ${quoted(nameOf(event))} cannot be read: ${causeOf(error)}.`);
    }
    if (holidays.size > MAX_HOLIDAYS) throw refusal(`The calendar has over ${plural(MAX_HOLIDAYS, 'day')} off.`);
  }

  const leftOut = (names: Set<string>, what: string): string[] =>
    names.size > 0 ? [`${what} were left out: ${listed([...names].map(quoted))}.`] : [];
  const warnings = [...leftOut(timed, 'Events with a time of day'), ...leftOut(observances, 'Observances')];
  if (holidays.size === 0) throw refusal(['The calendar has no all-day events.', ...warnings].join(' '));
  return { holidays: [...holidays].sort(([a], [b]) => compareText(a, b)).map(([, holiday]) => holiday), warnings };
}
