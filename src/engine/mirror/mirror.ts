import type { Call } from '../../connectors/client.js';
import { MINUTE, SECOND } from '../../core/clock.js';
import { dayInZone, isWithin, lengthOf, toRanges, type Day, type Range } from '../../core/days.js';
import { AppError, toAppError, type ErrorCode } from '../../core/errors.js';
import {
  checkRangeInput,
  isAllTime,
  rangeSince,
  resolvePeriod,
  type Calendar,
  type RangeInput,
} from '../../core/periods.js';
import { cacheTtlMs } from '../../core/settings/index.js';
import { askedAt, quotaUseOf, timeLeft, type Wait } from '../../core/wait.js';
import { heldDays, storedDays } from '../../store/days.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import type { Source } from '../sources/source.js';
import { assessAmounts, daysDueForAmounts, type AmountsState } from './amounts.js';
import { clockProblem, clockSetBack } from './clock-skew.js';
import type { MirrorContext } from './context.js';
import { dueDays } from './due-days.js';
import { fetchDays, type FetchOptions } from './fetch-days.js';
import { assess, sourceWarnings, stillFetching, type Freshness } from './freshness.js';
import { createHistory, type History } from './history/history.js';
import { heldError } from './removals.js';
import { createRoster, type Roster } from './roster.js';

const DAY_SUBJECT = 'day:';
const FAILURES_BEFORE_REST = 3;

export interface EnsureOptions extends Omit<FetchOptions, 'freshSince'> {
  /** Answer with what there is instead of failing when a day has never been fetched. */
  allowPartial?: boolean | undefined;
  /** Days fetched after this time need no fetch. Defaults to one TTL ago. */
  freshSince?: number | undefined;
  /** Fail when a day stays expired, too. */
  strict?: boolean;
  /** With `strict`: days whose removals are held do not fail it. */
  allowHeld?: boolean;
}

export interface LastError {
  code: ErrorCode;
  message: string;
  at: number;
  /** How many fetches in a row have failed for `sourceId`. */
  streak: number;
  sourceId: string;
}

/** Keeps the store's days in step with a source. */
export interface Mirror {
  source: Source;
  roster: Roster;
  ttlMs: number;
  history: History;
  /** Cleared by the next fetch that succeeds. */
  lastError: Slot<LastError | null>;
  /** Costs a request only the first time, for the Toggl profile. */
  calendar(wait: Wait): Promise<Calendar>;
  /** From what is already known; UTC and Monday until the profile has been read. */
  knownCalendar(): Calendar;
  resolveRange(input: RangeInput, wait: Wait): Promise<Range>;
  /** Fetches the days that need it, and says how far the range can then be trusted. */
  ensure(range: Range, wait: Wait, options?: EnsureOptions): Promise<Freshness>;
  /** Call it after `ensure`. Unless it may be partial, it throws when amounts are missing and could not be fetched. */
  ensureAmounts(range: Range, wait: Wait, allowPartial?: boolean): Promise<AmountsState>;
  /** The days that `ensure` would fetch. */
  daysBehind(range: Range, freshSince: number): Day[];
  /** Throws while this machine's clock is far from Toggl's. */
  requireRightClock(wait: Wait): Promise<void>;
  /** For whatever writes or sends figures: throws while removals are held, too. Call it after fetching. */
  requireNoDoubt(wait: Wait): Promise<void>;
}

export function createMirror(options: Omit<MirrorContext, 'roster'>): Mirror {
  const { db, settings, source, sharedTasks, clock, closing } = options;
  const isRemote = source.kind === 'api';
  const ttlMs = cacheTtlMs(settings);
  const restMs = Math.min(ttlMs, 5 * MINUTE);
  const roster = createRoster({ db, source, sharedTasks, clock, restMs });
  const lastError = metaSlot<LastError | null>(db, 'last-error');

  const context = { ...options, roster };
  const daysBehind = (range: Range, since: number): Day[] => dueDays(context, range, since);

  function failures(): number {
    const last = lastError.get();
    return last?.sourceId === source.id ? last.streak : 0;
  }

  /** Each failed fetch costs four requests, so people who keep asking during an outage could use up the quota. */
  function restFor({ background }: Wait, freshSince: number): number {
    if (background) return restMs;
    const isForced = freshSince >= clock.now() - SECOND;
    const beyond = isForced ? -1 : failures() - FAILURES_BEFORE_REST;
    return beyond < 0 ? 0 : Math.min(restMs, MINUTE * 2 ** beyond);
  }

  async function fetchAndRecord(days: Day[], fetching: FetchOptions, call: Call): Promise<void> {
    try {
      await fetchDays(context, days, fetching, call);
      if (lastError.get()) lastError.set(null);
    } catch (error) {
      const { code, message } = toAppError(error);
      if (!closing.aborted && code !== 'INTERNAL_ERROR') {
        lastError.set({
          code,
          message,
          at: clock.now(),
          streak: code === 'API_ERROR' ? failures() + 1 : 0,
          sourceId: source.id,
        });
      }
      throw error;
    }
  }

  function judge(range: Range, behind: Day[], cause: string, fetched: boolean): Freshness {
    const freshness = assess({
      source: isRemote && !fetched ? 'cache' : source.kind,
      range,
      stored: storedDays(db, range),
      behind,
      cause,
      limited: roster.known()?.admin === false,
    });
    freshness.warnings.push(...sourceWarnings(context, range));
    return freshness;
  }

  /** Fetches for as long as `due` gives days and the wait lasts. */
  async function catchUp(
    range: Range,
    due: () => Day[],
    fetching: FetchOptions,
    wait: Wait,
  ): Promise<{ behind: Day[]; waited: boolean; failure: AppError | undefined; cause: string }> {
    const { background, spare } = quotaUseOf(wait);
    const { onProgress } = wait;
    const total = lengthOf(range);
    const toDays = (subjects: string[]): Day[] => subjects.map((subject) => subject.slice(DAY_SUBJECT.length));
    const { waited, unfinished, failure } = await sharedTasks.ensure({
      pending: () => due().map((day) => DAY_SUBJECT + day),
      run: (subjects) => fetchAndRecord(toDays(subjects), fetching, { background, spare }),
      waitMs: isRemote ? timeLeft(wait) : Infinity,
      retryAfterMs: restFor(wait, fetching.freshSince),
      obstacle: (remainingMs) => source.obstacle?.(remainingMs, background, spare),
      onWait: onProgress && ((pending) => onProgress({ done: total - pending.length, total })),
      background,
      signal: wait.signal,
    });
    // A missing token or another workspace's database must not pass for a passing fault.
    if (failure?.code === 'SERVICE_NOT_INITIALIZED') throw failure;
    const cause = failure?.message ?? 'The fetch from Toggl is still going on.';
    return { behind: toDays(unfinished), waited, failure, cause };
  }

  async function ensureAmounts(range: Range, wait: Wait, allowPartial = false): Promise<AmountsState> {
    const freshSince = askedAt(wait, clock) - Math.max(ttlMs, 1);
    const due = (): Day[] => daysDueForAmounts(context, range, freshSince);
    const { behind, failure, cause } = await catchUp(
      range,
      due,
      { freshSince, method: 'read', forAmounts: true },
      wait,
    );
    const state = assessAmounts(context, range, behind, behind.length > 0 ? cause : '');
    if (!state.complete && behind.length > 0 && !allowPartial) throw failure ?? stillFetching(behind);
    return state;
  }

  async function ensure(
    range: Range,
    wait: Wait,
    { allowPartial, strict, allowHeld, ...how }: EnsureOptions = {},
  ): Promise<Freshness> {
    const { freshSince = source.kind === 'file' ? 0 : askedAt(wait, clock) - ttlMs } = how;
    const due = (): Day[] => daysBehind(range, freshSince);
    const { behind, waited, failure, cause } = await catchUp(range, due, { ...how, freshSince }, wait);
    const freshness = judge(range, behind, cause, waited && behind.length === 0);
    if (strict && behind.length > 0) throw failure ?? stillFetching(behind);
    if (strict && !allowHeld && freshness.stale)
      throw heldError(heldDays(db).filter(({ day }) => isWithin(range, day)));
    if (!freshness.complete && !allowPartial) throw failure ?? stillFetching(freshness.missing_days);
    return freshness;
  }

  function knownCalendar(): Calendar {
    const account = roster.known();
    const timeZone = settings.HOURBRIDGE_TIMEZONE ?? account?.timeZone ?? 'UTC';
    const weekStart = settings.HOURBRIDGE_WEEK_START ?? account?.weekStart ?? 1;
    return { timeZone, weekStart, today: dayInZone(clock.now(), timeZone) };
  }

  async function calendar(wait: Wait): Promise<Calendar> {
    const isSet = settings.HOURBRIDGE_TIMEZONE !== undefined && settings.HOURBRIDGE_WEEK_START !== undefined;
    if (!isSet && !roster.known()) await roster.ensure(Infinity, wait);
    return knownCalendar();
  }

  async function requireRightClock(wait: Wait): Promise<void> {
    // The clock may have been set right since Toggl last answered.
    if (clockProblem(source.limits?.())) await roster.ensure(restMs, wait);
    const problem = clockProblem(source.limits?.()) ?? (lastError.get() ? clockSetBack(db, clock.now()) : undefined);
    if (problem) throw new AppError('SERVICE_NOT_INITIALIZED', problem);
  }

  const history = createHistory({ ...context, ensure, calendar, knownCalendar });
  return {
    source,
    roster,
    ttlMs,
    history,
    requireRightClock,
    async requireNoDoubt(wait) {
      await requireRightClock(wait);
      // They may lie outside anything that is still asked for, and Toggl may have them again.
      for (const stretch of toRanges(heldDays(db).map(({ day }) => day)))
        await ensure(stretch, { ...wait, leavesReserve: true });
      const held = heldDays(db);
      if (held.length > 0) throw heldError(held);
    },
    lastError,
    calendar,
    knownCalendar,
    ensure,
    ensureAmounts,
    daysBehind,
    async resolveRange(input, wait) {
      const { start_date: start, period } = input;
      const given = checkRangeInput(input);
      if (given) return given;
      if (start !== undefined) return rangeSince(start, source.defaultRange?.end ?? (await calendar(wait)).today);
      if (isAllTime(period)) return history.range(wait);
      return (
        (period === undefined && source.defaultRange) || resolvePeriod(period ?? 'this-week', await calendar(wait))
      );
    },
  };
}
