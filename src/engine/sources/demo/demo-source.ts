import type { Clock } from '../../../core/clock.js';
import { addDays, dayInZone, eachDay, type Range } from '../../../core/days.js';
import type { Source } from '../source.js';
import { TEAM } from './company.js';
import { timesheetOf } from './timesheet.js';

const SPAN_DAYS = 183;

/** The last six months, up to today. */
export function demoSpan(clock: Clock, timeZone: string): Range {
  const today = dayInZone(clock.now(), timeZone);
  return { start: addDays(today, -SPAN_DAYS), end: today };
}

/** An invented team. */
export function createDemoSource(clock: Clock, timeZone = 'UTC'): Source {
  const members = TEAM.map(({ id, name, email }) => ({ id, name, email, active: true, timeZone: null }));
  return {
    kind: 'demo',
    id: 'demo',
    span: () => demoSpan(clock, timeZone),
    directory: () => Promise.resolve({ workspaceId: 0, ownerId: null, admin: true, timeZone, weekStart: 1, members }),
    read(range) {
      const { start, end } = demoSpan(clock, timeZone);
      return [
        { range, entries: eachDay(range).flatMap((day) => (day >= start && day <= end ? timesheetOf(day) : [])) },
      ];
    },
  };
}
