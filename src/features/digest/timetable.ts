import { HOUR, MINUTE } from '../../core/clock.js';
import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { isAllTime, resolvePeriod, type Calendar } from '../../core/periods.js';
import type { Settings } from '../../core/settings/index.js';
import type { Database } from '../../store/database.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import { subscriptionsOf } from './destinations.js';
import { periodUpTo, type Period } from './period.js';
import { latestRun, parseSchedule, type Schedule } from './schedule.js';

const LONGEST_BACKOFF_MS = 6 * HOUR;

/** A run that is due and not yet through. The next one to fall due takes its place. */
export interface Run {
  dueAt: number;
  period: Period;
  subscriptions: string[];
  failures: number;
  retryAt: number;
  reason: string;
}

/** What the scheduler remembers between ticks and restarts. */
export interface Timetable {
  schedule: string;
  /** Runs up to this time are dealt with, or were due before the schedule was set. */
  after: number;
  /** As of the last tick, and so as of the time when a missed run was due. */
  subscriptions: string[];
  run?: Run | undefined;
}

export function storedTimetable(db: Database): Slot<Timetable | null> {
  return metaSlot(db, 'digest-timetable');
}

export function scheduleOf({ DIGEST_SCHEDULE: text }: Settings): Schedule {
  const schedule = parseSchedule(text);
  if (!schedule) throw new AppError('INVALID_PARAMS', 'DIGEST_SCHEDULE is not a schedule.');
  return schedule;
}

/** A new or changed schedule counts from now. So does one whose clock was set back: the ledger stops any repeat. */
export function arm(stored: Timetable | null | undefined, settings: Settings, now: number): Timetable {
  const schedule = JSON.stringify(scheduleOf(settings));
  if (stored?.schedule !== schedule)
    return { ...stored, schedule, after: now, subscriptions: subscriptionsOf(settings) };
  // A run that is not due yet was opened while the clock was ahead.
  const run = stored.run && stored.run.dueAt <= now + HOUR ? stored.run : undefined;
  const isAhead = run !== undefined && run.retryAt > now + LONGEST_BACKOFF_MS;
  return { ...stored, after: Math.min(stored.after, now), run: isAhead ? { ...run, retryAt: now } : run };
}

export function hasFallenDue(timetable: Timetable, settings: Settings, timeZone: string, now: number): boolean {
  return latestRun(scheduleOf(settings), timetable.after, now, timeZone) !== undefined;
}

/** Opens the latest run that has fallen due, for the period that it had at its due time. */
export function advance(timetable: Timetable, settings: Settings, calendar: Calendar, now: number): Timetable {
  const subscriptions = subscriptionsOf(settings);
  const dueAt = latestRun(scheduleOf(settings), timetable.after, now, calendar.timeZone);
  if (dueAt === undefined) return { ...timetable, subscriptions };

  const today = dayInZone(dueAt, calendar.timeZone);
  const range = resolvePeriod(settings.DIGEST_PERIOD, { ...calendar, today });
  const period = isAllTime(settings.DIGEST_PERIOD) ? { range, previous: undefined } : periodUpTo(today, range);
  const reason = 'It is being put together and sent.';
  const run = { dueAt, period, subscriptions: timetable.subscriptions, failures: 0, retryAt: now, reason };
  return { ...timetable, after: dueAt, subscriptions, run };
}

/** 1, 2, 4 … minutes. */
export function backoffMs(failures: number): number {
  return Math.min(LONGEST_BACKOFF_MS, MINUTE * 2 ** (failures - 1));
}
