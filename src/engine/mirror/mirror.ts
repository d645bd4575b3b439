import { isRecent, MINUTE, SECOND } from '../../core/clock.js';
import { dayInZone, eachDay, type Day, type Range } from '../../core/days.js';
import { toAppError, type ErrorCode } from '../../core/errors.js';
import { checkRangeInput, resolvePeriod, type Calendar, type RangeInput } from '../../core/periods.js';
import type { Runtime } from '../../core/runtime.js';
import { cacheTtlMs, type Settings } from '../../core/settings/index.js';
import { timeLeft, waitFor, type Wait } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { doubtedDays, storedDays } from '../../store/days.js';
import type { LinkFinder } from '../../store/entries.js';
import { currentTurn } from '../../store/entry-events.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import type { Source } from '../sources/source.js';
import { assess, stillFetching, type Freshness } from './freshness.js';
import { withMovedEntries } from './moved-entries.js';
import { planReads } from './plan.js';
import { replaceDays } from './replace-days.js';
import { createRoster, type Roster } from './roster.js';

const DAY_SUBJECT = 'day:';
const FAILURES_BEFORE_REST = 3;

export interface EnsureOptions {
  /** Answer with what there is instead of failing when a day has never been fetched. */
  allowPartial?: boolean | undefined;
  /** Days fetched after this time need no fetch. Defaults to one TTL ago. */
  freshSince?: number | undefined;
  /** Fail when a day stays expired, too. */
  strict?: boolean;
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
  /** Cleared by the next fetch that succeeds. */
  lastError: Slot<LastError | null>;
  /** Costs a request only the first time, for the Toggl profile. */
  calendar(wait: Wait): Promise<Calendar>;
  /** From what is already known; UTC and Monday until the profile has been read. */
  knownCalendar(): Calendar;
  resolveRange(input: RangeInput, wait: Wait): Promise<Range>;
  /** Fetches the days that need it, and says how far the range can then be trusted. */
  ensure(range: Range, wait: Wait, options?: EnsureOptions): Promise<Freshness>;
  /** The days that `ensure` would fetch. */
  daysBehind(range: Range, freshSince: number): Day[];
}

interface MirrorOptions extends Runtime {
  db: Database;
  settings: Settings;
  source: Source;
  sharedTasks: SharedTasks;
  /** Called once for each write transaction. */
  findLinks: () => LinkFinder;
}

export function createMirror({
  db,
  settings,
  source,
  sharedTasks,
  findLinks,
  clock,
  log,
  closing,
}: MirrorOptions): Mirror {
  const isRemote = source.kind === 'api';
  const ttlMs = cacheTtlMs(settings);
  const restMs = Math.min(ttlMs, 5 * MINUTE);
  const roster = createRoster({ db, source, sharedTasks, clock, restMs });
  const lastError = metaSlot<LastError | null>(db, 'last-error');

  function daysBehind(range: Range, since: number): Day[] {
    const now = clock.now();
    const stored = storedDays(db, range).filter(({ fetchedAt }) => isRecent(fetchedAt, since, now));
    // What a weaker token fetched is not good enough for an admin's.
    const needsWholeTeam = stored.some(({ limited }) => limited) && roster.known()?.admin !== false;
    const fresh = new Set(stored.flatMap(({ day, limited }) => (limited && needsWholeTeam ? [] : day)));
    for (const day of doubtedDays(db, range)) fresh.delete(day);
    return eachDay(range).filter((day) => !fresh.has(day));
  }

  async function fetchDays(days: Day[], freshSince: number, background: boolean): Promise<void> {
    // Admin rights are checked as often as days expire: losing them would shorten every total without an error.
    const { account, problem } = await roster.ensure(ttlMs, waitFor(Infinity, { background }));
    if (problem) throw problem;

    const span = { start: days[0] ?? '', end: days.at(-1) ?? '' };
    const stored = new Map(storedDays(db, span).map((row) => [row.day, row]));
    for (const range of planReads(days, stored, settings.TOGGL_WINDOW_DAYS)) {
      const [beganAt, turn] = [clock.now(), currentTurn(db)];
      for await (const read of source.read(range, { background })) {
        const whole = account.admin ? await withMovedEntries(db, source, read, range, { background }) : read;
        const fetch = {
          beganAt,
          turn,
          freshSince,
          now: clock.now(),
          limited: !account.admin,
          ownerId: account.ownerId,
        };
        db.write(() => replaceDays(db, whole, fetch, findLinks()));
      }
      log.debug(range, 'fetched days');
    }
  }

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

  async function fetchAndRecord(days: Day[], freshSince: number, background: boolean): Promise<void> {
    try {
      await fetchDays(days, freshSince, background);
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
    freshness.warnings.push(...(source.warnings?.(range) ?? []));
    return freshness;
  }

  async function ensure(range: Range, wait: Wait, options: EnsureOptions = {}): Promise<Freshness> {
    const { freshSince = source.kind === 'file' ? 0 : clock.now() - ttlMs } = options;
    const { background = false, onProgress } = wait;
    const total = eachDay(range).length;
    const toDays = (subjects: string[]): Day[] => subjects.map((subject) => subject.slice(DAY_SUBJECT.length));

    const { waited, unfinished, failure } = await sharedTasks.ensure({
      pending: () => daysBehind(range, freshSince).map((day) => DAY_SUBJECT + day),
      run: (subjects) => fetchAndRecord(toDays(subjects), freshSince, background),
      waitMs: isRemote ? timeLeft(wait) : Infinity,
      retryAfterMs: restFor(wait, freshSince),
      obstacle: (remainingMs) => source.obstacle?.(remainingMs, background),
      onWait: onProgress && ((pending) => onProgress({ done: total - pending.length, total })),
      background,
      signal: wait.signal,
    });
    // A missing token or another workspace's database must not pass for a passing fault.
    if (failure?.code === 'SERVICE_NOT_INITIALIZED') throw failure;

    const behind = toDays(unfinished);
    const cause = failure?.message ?? 'The fetch from Toggl is still going on.';
    const freshness = judge(range, behind, cause, waited && behind.length === 0);
    if (options.strict && behind.length > 0) throw failure ?? stillFetching(behind);
    if (!freshness.complete && !options.allowPartial) throw failure ?? stillFetching(freshness.missing_days);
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

  return {
    source,
    roster,
    ttlMs,
    lastError,
    calendar,
    knownCalendar,
    ensure,
    daysBehind,
    async resolveRange(input, wait) {
      const given = checkRangeInput(input) ?? (input.period === undefined ? source.defaultRange : undefined);
      return given ?? resolvePeriod(input.period ?? 'this-week', await calendar(wait));
    },
  };
}
