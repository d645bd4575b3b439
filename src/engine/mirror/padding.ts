import { FIRST_DAY } from '../../connectors/toggl/whole-days.js';
import { sumOf } from '../../core/collections.js';
import {
  addDays,
  dayAt,
  daysBetween,
  eachDay,
  earlierOf,
  lengthOf,
  widen,
  type Day,
  type Range,
} from '../../core/days.js';
import { storedDays, type StoredDay } from '../../store/days.js';
import { listPeople } from '../../store/people.js';
import { pageSizeOf, type MirrorContext } from './context.js';
import { dueDays } from './due-days.js';

// A request costs the same however few rows it brings, so a small read takes neighbouring days along.

/** A busy person's entries a day, assumed until some days are stored. */
const ENTRIES_PER_PERSON = 12;
/** Earlier days come before those asked for, so they may fill only this much of the page: the estimate can be wrong. */
const PAGE_SHARE = 0.85;
const SAMPLE_DAYS = 28;
const FURTHEST_DAYS = 92;

/** How many entries a day that has not been fetched is likely to have, going by the nearest that have. */
export function entriesPerDay({ db, clock }: Pick<MirrorContext, 'db' | 'clock'>, near: Day): number {
  const distance = ({ day }: StoredDay): number => Math.abs(daysBetween(near, day));
  const past = storedDays(db, {
    ...widen({ start: near, end: near }, 366),
    end: earlierOf(addDays(near, 366), addDays(dayAt(clock.now()), -1)),
  });
  const sample = past.sort((a, b) => distance(a) - distance(b)).slice(0, SAMPLE_DAYS);
  if (sample.length >= 7) return sumOf(sample, ({ entries }) => entries) / sample.length;
  return ENTRIES_PER_PERSON * Math.max(1, listPeople(db).filter(({ active }) => active).length);
}

/** The range with the neighbouring days that are due as well. Later days cost nothing, since a read can stop at any page. */
export function padded(context: MirrorContext, range: Range, since: number): Range {
  const { db, clock, settings } = context;
  const around = widen(range, FURTHEST_DAYS);
  const due = new Set(dueDays(context, around, since));
  const stored = new Map(storedDays(db, around).map(({ day, entries }) => [day, entries]));
  const usual = entriesPerDay(context, range.start);
  const today = dayAt(clock.now());
  const sizeOf = (day: Day): number => stored.get(day) ?? (day > today ? 0 : usual);

  const result = { ...range };
  let spareDays = settings.TOGGL_WINDOW_DAYS - lengthOf(widen(range, 1));
  let room = PAGE_SHARE * pageSizeOf(context) - sumOf(eachDay(widen(range, 1)), sizeOf);
  const takes = (day: Day): boolean => due.has(day) && spareDays-- > 0;
  // The rest of this week, which the default report needs.
  while (room > 0 && result.end < addDays(today, 6) && takes(addDays(result.end, 1)))
    result.end = addDays(result.end, 1);
  while (
    result.start > FIRST_DAY &&
    (room -= sizeOf(addDays(result.start, -2))) > 0 &&
    takes(addDays(result.start, -1))
  ) {
    result.start = addDays(result.start, -1);
  }
  return result;
}
