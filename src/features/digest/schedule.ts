import { createRequire } from 'node:module';
import type { Cron } from 'croner';
import { DAY } from '../../core/clock.js';
import { dayInZone, daysBetween, isDay, type Day } from '../../core/days.js';
import { WEEKDAYS, weekOf } from '../../core/periods.js';

export interface Schedule {
  cron: string;
  /** What cron cannot say: only every `length`th day, week or month counts. */
  cycle?: { unit: Unit; length: number; starting: Day | undefined };
}
type Unit = 'day' | 'week' | 'month';

/** A Monday and a first of January. Counting from a fixed day keeps a cycle the same after any restart or move. */
const EPOCH: Day = '2024-01-01';
const LONGEST: Record<Unit, number> = { day: 365, week: 52, month: 12 };
const ORDINALS = ['first', 'second', 'third', 'fourth'];
const SHORTHANDS: Record<string, string> = { daily: 'every day', weekly: 'every week', monthly: 'every month' };
const TIME = / (?:at )?(noon|midnight|\d{1,2}(?::\d\d)? ?[ap]m|\d{1,2}:\d\d)(?= )| at (\d{1,2})(?= )/;
const STARTING = / starting (?:on )?(\S+)(?= )/;

/** Settings are checked at every start, and only a schedule in use should pay for loading croner. */
function cronOf(pattern: string, timezone: string): Cron {
  const croner = createRequire(import.meta.url)('croner') as { Cron: typeof Cron };
  return new croner.Cron(pattern, { timezone, mode: '5-or-6-parts' });
}

/** Cron's minute and hour. */
function readTime(text: string): string | undefined {
  if (text === 'noon' || text === 'midnight') return text === 'noon' ? '0 12' : '0 0';
  const [, hours, minutes = '0', half] = /^(\d+)(?::(\d+))? ?([ap])?/.exec(text) ?? [];
  const [hour, minute] = [Number(hours), Number(minutes)];
  if (minute > 59 || (half ? hour < 1 || hour > 12 : hour > 23)) return undefined;
  return `${minute} ${half ? (hour % 12) + (half === 'p' ? 12 : 0) : hour}`;
}

function readWeekday(word = ''): number {
  return word.length < 3 ? -1 : WEEKDAYS.findIndex((name) => `${name}s`.startsWith(word));
}

function readWeekdays(text: string): string | undefined {
  const days = text.split(/ and |[ /]+/).flatMap((word) => {
    if (/^(week|work)days?$/.test(word)) return [1, 2, 3, 4, 5];
    const [from, to = from, ...rest] = word.split('-').map((name) => readWeekday(name));
    if (from === undefined || to === undefined || Math.min(from, to) < 0 || rest.length > 0) return -1;
    return Array.from({ length: ((to - from + 7) % 7) + 1 }, (_, index) => (from + index) % 7);
  });
  return days.includes(-1) ? undefined : `* * ${[...new Set(days)].sort().join()}`;
}

function readDayOfMonth(text: string): string | undefined {
  const [, which = '', what = 'day'] = /^(?:the )?(?:day )?(\S+)(?: (\S+))?$/.exec(text) ?? [];
  const nth = ORDINALS.indexOf(which) + 1 || Number(/^(\d{1,2})(?:st|nd|rd|th)?$/.exec(which)?.[1] ?? 0);
  const weekday = readWeekday(what);
  if (which === 'last') return what === 'day' ? 'L * *' : weekday < 0 ? undefined : `* * ${weekday}#L`;
  // A later day, or a fifth Monday, would silently skip the months that have none.
  if (what === 'day') return nth >= 1 && nth <= 28 ? `${nth} * *` : undefined;
  return weekday >= 0 && nth >= 1 && nth <= 4 ? `* * ${weekday}#${nth}` : undefined;
}

function readWords(text: string): Schedule | undefined {
  const [time, starting] = [TIME.exec(` ${text} `), STARTING.exec(` ${text} `)?.[1]];
  const rest = ` ${text} `.replace(TIME, '').replace(STARTING, '').trim();
  const parts = /^every (?:(other|\d{1,3}) )?(?:(day|week|month)s?(?: on (.+))?|(.+))$/.exec(rest);
  if (!parts) return undefined;

  const [, count = '1', named, on, weekdays] = parts;
  const unit = (named ?? 'week') as Unit;
  const length = count === 'other' ? 2 : Number(count);
  const clock = readTime(time?.[1] ?? time?.[2] ?? '9');
  const days = {
    day: () => (on === undefined ? '* * *' : undefined),
    week: () => readWeekdays(weekdays ?? on ?? 'monday'),
    month: () => readDayOfMonth(on ?? 'first'),
  }[unit]();
  // `every 2 weekdays` does not mean the weekdays of every second week.
  const misleads = length > 1 && weekdays !== undefined && readWeekday(weekdays) < 0;
  if (!clock || !days || misleads || length < 1 || length > LONGEST[unit]) return undefined;
  if (starting !== undefined && !isDay(starting)) return undefined;
  return { cron: `${clock} ${days}`, ...((length > 1 || starting) && { cycle: { unit, length, starting } }) };
}

function readCron(pattern: string): Schedule | undefined {
  // croner takes anything with a colon for a single date.
  if (pattern.includes(':')) return undefined;
  try {
    return cronOf(pattern, 'UTC').nextRun(new Date(EPOCH)) ? { cron: pattern } : undefined;
  } catch {
    return undefined;
  }
}

/** Cron or plain words. Undefined for anything else, and for a schedule that would never fire. */
export function parseSchedule(text: string): Schedule | undefined {
  const plain = text.trim().toLowerCase().replace(/\s+/g, ' ');
  const words = plain.replace(/^(daily|weekly|monthly)\b/, (word) => SHORTHANDS[word] ?? word);
  return words.startsWith('every') ? readWords(words.replace(/[ ,]+/g, ' ').trim()) : readCron(plain.toUpperCase());
}

function unitsBetween(from: Day, to: Day, unit: Unit): number {
  if (unit === 'day') return daysBetween(from, to);
  if (unit === 'week') return daysBetween(weekOf(from, 1).start, weekOf(to, 1).start) / 7;
  const months = (day: Day): number => Number(day.slice(0, 4)) * 12 + Number(day.slice(5, 7));
  return months(to) - months(from);
}

/** Which of the cron's times the cycle keeps. */
function cycleTest({ cron, cycle }: Schedule, zone: string): (run: Date) => boolean {
  if (!cycle) return () => true;
  const { unit, length, starting } = cycle;
  const first = starting && cronOf(cron, 'UTC').nextRun(new Date(Date.parse(starting) - 1));
  const anchor = first ? dayInZone(first.getTime(), 'UTC') : EPOCH;
  return (run) => {
    const day = dayInZone(run.getTime(), zone);
    return day >= (starting ?? '') && unitsBetween(anchor, day, unit) % length === 0;
  };
}

/** The first run later than `after`. */
export function nextRun(schedule: Schedule, after: number, zone: string): number | undefined {
  const [cron, counts] = [cronOf(schedule.cron, zone), cycleTest(schedule, zone)];
  const starting = schedule.cycle?.starting;
  let run = cron.nextRun(new Date(starting ? Math.max(after, Date.parse(starting) - DAY) : after));
  while (run && !counts(run)) run = cron.nextRun(run);
  return run?.getTime();
}

/** The last run later than `after` and no later than `until`. */
export function latestRun(schedule: Schedule, after: number, until: number, zone: string): number | undefined {
  const [cron, counts] = [cronOf(schedule.cron, zone), cycleTest(schedule, zone)];
  let [run] = cron.previousRuns(1, new Date(until + 1));
  while (run && run.getTime() > after && !counts(run)) [run] = cron.previousRuns(1, run);
  return run && run.getTime() > after ? run.getTime() : undefined;
}
