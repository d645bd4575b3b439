import { HOUR, MINUTE } from '../../core/clock.js';
import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { isAllTime, resolvePeriod, type Calendar } from '../../core/periods.js';
import type { Database } from '../../store/database.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import { periodUpTo, type Period } from './period.js';
import { latestRun, parseSchedule, type Schedule } from './schedule.js';

const LONGEST_BACKOFF_MS = 6 * HOUR;

/** What is sent when, and to whom. */
export interface Mailing {
  /** Its name in the ledger and the log. */
  topic: string;
  schedule: string;
  period: string;
  /** A run keeps those that were set when it fell due. */
  subscriptions: string[];
}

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

export function storedTimetable(db: Database, topic: string): Slot<Timetable | null> {
  return metaSlot(db, `${topic}-timetable`);
}

export function scheduleOf({ topic, schedule: text }: Mailing): Schedule {
  const schedule = parseSchedule(text);
  if (!schedule) throw new AppError('INVALID_PARAMS', `The ${topic}'s schedule cannot be read.`);
  return schedule;
}

/** A new or changed schedule counts from now. So does one whose clock was set back: the ledger stops any repeat. */
export function arm(stored: Timetable | null | undefined, mailing: Mailing, now: number): Timetable {
  const schedule = JSON.stringify(scheduleOf(mailing));
  if (stored?.schedule !== schedule) return { ...stored, schedule, after: now, subscriptions: mailing.subscriptions };
  // A run that is not due yet was opened while the clock was ahead.
  const run = stored.run && stored.run.dueAt <= now + HOUR ? stored.run : undefined;
  const isAhead = run !== undefined && run.retryAt > now + LONGEST_BACKOFF_MS;
  return { ...stored, after: Math.min(stored.after, now), run: isAhead ? { ...run, retryAt: now } : run };
}

export function hasFallenDue(timetable: Timetable, mailing: Mailing, timeZone: string, now: number): boolean {
  return latestRun(scheduleOf(mailing), timetable.after, now, timeZone) !== undefined;
}

/** Opens the latest run that has fallen due, for the period that it had at its due time. */
export function advance(timetable: Timetable, mailing: Mailing, calendar: Calendar, now: number): Timetable {
  const { subscriptions } = mailing;
  const dueAt = latestRun(scheduleOf(mailing), timetable.after, now, calendar.timeZone);
  if (dueAt === undefined) return { ...timetable, subscriptions };

  const today = dayInZone(dueAt, calendar.timeZone);
  const range = resolvePeriod(mailing.period, { ...calendar, today });
  const period = isAllTime(mailing.period) ? { range, previous: undefined } : periodUpTo(today, range);
  const reason = 'It is being put together and sent.';
  const run = { dueAt, period, subscriptions: timetable.subscriptions, failures: 0, retryAt: now, reason };
  return { ...timetable, after: dueAt, subscriptions, run };
}

/** 1, 2, 4 … minutes. */
export function backoffMs(failures: number): number {
  return Math.min(LONGEST_BACKOFF_MS, MINUTE * 2 ** (failures - 1));
}
