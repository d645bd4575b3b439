import { earlierOf, eachDay, laterOf, type Day, type Range } from '../../core/days.js';
import { weekdayOf } from '../../core/periods.js';
import type { DayOff } from './sql/days-off.js';
import type { Schedule } from './sql/schedules.js';

export interface Expectation {
  seconds: number;
  /** The name of the day off, if it is one. */
  dayOff: string | null;
}

export const NOTHING_EXPECTED: Expectation = { seconds: 0, dayOff: null };

export interface Rules {
  weeklyHours: number | undefined;
  /** Earliest first. */
  schedules: Schedule[];
  daysOff: DayOff[];
}

function namesByDay(daysOff: DayOff[], range: Range): Map<Day, string> {
  return new Map(
    daysOff.flatMap(({ start, end, name }) =>
      eachDay({ start: laterOf(start, range.start), end: earlierOf(end, range.end) }).map((day) => [day, name]),
    ),
  );
}

/** Gives what is expected of a person, by the ids of their accounts, on each day of the range. */
export function expectationsIn(range: Range, rules: Rules): (userIds: number[]) => Expectation[] {
  const daily = Math.round(((rules.weeklyHours ?? 0) * 3600) / 5);
  const usual = [daily, daily, daily, daily, daily, 0, 0];
  const days = eachDay(range).map((day) => ({ day, weekday: (weekdayOf(day) + 6) % 7 }));
  const holidays = namesByDay(
    rules.daysOff.filter(({ userId }) => userId === null),
    range,
  );

  return (userIds) => {
    const isOwn = ({ userId }: { userId: number | null }): boolean => userId !== null && userIds.includes(userId);
    const [schedules, leave] = [rules.schedules.filter(isOwn), namesByDay(rules.daysOff.filter(isOwn), range)];
    return days.map(({ day, weekday }) => {
      const dayOff = holidays.get(day) ?? leave.get(day) ?? null;
      const week = schedules.findLast(({ start }) => start <= day)?.seconds ?? usual;
      return { seconds: dayOff === null ? (week[weekday] ?? 0) : 0, dayOff };
    });
  };
}
