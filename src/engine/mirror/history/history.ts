import { FIRST_DAY } from '../../../connectors/toggl/whole-days.js';
import { addDays, eachDay, earlierOf, isWithin, laterOf, lengthOf, type Day, type Range } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { cacheTtlMs } from '../../../core/settings/index.js';
import { askedAt, quotaUseOf, timeLeft, type Progress, type Wait } from '../../../core/wait.js';
import { overviewOfDays, storedDays, type StoredDay } from '../../../store/days.js';
import { isWorthChecking } from '../checks/check-days.js';
import { sweepForMoves } from '../checks/sweep.js';
import { checksStopped } from '../checks/trust.js';
import type { MirrorContext } from '../context.js';
import { dueDays, isPremature } from '../due-days.js';
import type { FetchOptions } from '../fetch-days.js';
import type { Freshness, HistoryCoverage } from '../freshness.js';
import type { Mirror } from '../mirror.js';
import { isRetentionKnown, learnRetention } from '../retention.js';
import { assessHistory, progressOf, type HistoryProgress } from './coverage.js';
import { continueFullRound } from './full-round.js';
import { knownStart, searchStart } from './start.js';
import { longestWaitingStep, newestStep } from './steps.js';

/** People still correct their entries this far back, so these days come first. */
const RECENT_DAYS = 14;

export interface HistoryContext extends MirrorContext {
  ensure: Mirror['ensure'];
  calendar: Mirror['calendar'];
  knownCalendar: Mirror['knownCalendar'];
}

export interface HistoryOptions {
  /** Instead of the history's own start. */
  start?: Day | undefined;
  /** For the job that keeps the history: it also searches years that are unlikely to have entries. */
  isKeeper?: boolean;
  /** For those who write: asks once whether the plan hides old days, which would otherwise read as empty. */
  checksRetention?: boolean;
}

export interface HistoryState {
  range: Range;
  freshness: Freshness & { history: HistoryCoverage };
  /** Why days are missing or expired. */
  problem: AppError | undefined;
}

/** Every day from the first entry to today. All all-time figures are sums over it. */
export interface History {
  /** Throws when the start is not known yet. */
  range(wait: Wait): Promise<Range>;
  /** Fetches what it can within the wait, leaving the reserve of the quota, and says how far it came. */
  ensure(wait: Wait, options?: HistoryOptions): Promise<HistoryState>;
  /** Costs no request. */
  progress(): HistoryProgress;
}

export function createHistory(context: HistoryContext): History {
  const { db, source, settings, clock, roster, ensure, calendar } = context;
  const ttlMs = cacheTtlMs(settings);

  const rangeOf = (today: Day, start = knownStart(context, today).start): Range => ({
    start,
    end: source.span?.()?.end ?? today,
  });

  /** Throws as soon as a step cannot be finished. What is held is no reason to stop. */
  async function fetchRange(range: Range, freshSince: number, wait: Wait): Promise<void> {
    const { onProgress, spare = 0 } = wait;
    const tried = new Set<Day>();
    const due = (): Day[] => dueDays(context, range, freshSince).filter((day) => !tried.has(day));
    async function take(step: Range, method: FetchOptions['method']): Promise<void> {
      const total = lengthOf(range);
      const others = due().filter((day) => !isWithin(step, day)).length;
      const told =
        onProgress && ((own: Progress): void => onProgress({ done: total - others - (own.total - own.done), total }));
      await ensure(step, { ...wait, onProgress: told }, { freshSince, method, strict: true, allowHeld: true });
      if (method !== 'check') for (const day of eachDay(step)) tried.add(day);
    }
    function split(): { missing: Day[]; expired: StoredDay[] } {
      const days = new Set(due());
      const expired = storedDays(db, range).filter((row) => days.has(row.day) && !isPremature(context, row));
      for (const { day } of expired) days.delete(day);
      return { missing: [...days], expired };
    }

    if (due().length === 0) return;
    const filled: Range[] = [];
    for (let step; (step = newestStep(context, split().missing, spare)); filled.push(step)) await take(step, 'read');
    // Only the steps before the last can have been overtaken.
    const oldest = filled.at(-2);
    if (oldest && timeLeft(wait) > 0) {
      await sweepForMoves(context, { start: oldest.start, end: range.end }, quotaUseOf(wait));
      for (const { day, suspect } of storedDays(db, range)) if (suspect) tried.delete(day);
    }
    if (isWorthChecking(context, due())) await take(range, 'check');
    for (let step; (step = longestWaitingStep(context, split().expired, spare));) await take(step, 'read');
  }

  async function fetchHistory(
    freshSince: number,
    wait: Wait,
    { start, isKeeper, checksRetention }: HistoryOptions,
  ): Promise<void> {
    const { today } = await calendar(wait);
    const fixedStart = start ?? settings.HOURBRIDGE_HISTORY_START;
    if (fixedStart && fixedStart > today) {
      throw new AppError('INVALID_DATE_RANGE', `The history starts on ${fixedStart}, which is after today.`);
    }
    const recent = {
      start: laterOf(addDays(today, 1 - RECENT_DAYS), earlierOf(fixedStart ?? FIRST_DAY, today)),
      end: today,
    };
    // With a start that is given, a first fetch can take the recent days along with those before them.
    if (fixedStart === undefined || overviewOfDays(db, recent).days > 0)
      await fetchRange(recent, freshSince, { ...wait, onProgress: undefined });
    const problem = start === undefined && (await searchStart(context, today, freshSince, wait, isKeeper));
    if (problem) throw problem;
    await fetchRange(rangeOf(today, start), freshSince, wait);
    if (checksRetention && !isRetentionKnown(db))
      await learnRetention(context, { ...quotaUseOf(wait), patienceMs: timeLeft(wait) });
    await continueFullRound(context, rangeOf(today, start), wait);
    // The round may have shown that the checks cannot be trusted.
    if (checksStopped(context)) await fetchRange(rangeOf(today, start), freshSince, wait);
  }

  return {
    async range(wait) {
      const { today } = await calendar(wait);
      const problem = await searchStart(context, today, askedAt(wait, clock) - ttlMs, wait);
      if (problem && !knownStart(context, today).isFinal) throw problem;
      return rangeOf(today);
    },

    async ensure(wait, options = {}) {
      const revision = db.revision();
      const freshSince = source.kind === 'file' ? 0 : askedAt(wait, clock) - Math.max(ttlMs, 1);
      let problem: AppError | undefined;
      if (source.kind !== 'api') await ensure(rangeOf((await calendar(wait)).today, options.start), wait);
      else {
        await fetchHistory(freshSince, { ...wait, leavesReserve: true }, options).catch((error: unknown) => {
          if (!(error instanceof AppError) || error.code === 'SERVICE_NOT_INITIALIZED') throw error;
          problem = error;
        });
      }
      const { today } = context.knownCalendar();
      const range = rangeOf(today, options.start);
      const isStartKnown = options.start !== undefined || knownStart(context, today).isFinal;
      const facts = {
        range,
        freshSince,
        problem,
        isStartKnown,
        isStartGiven: (options.start ?? settings.HOURBRIDGE_HISTORY_START) !== undefined,
        fetched: db.revision() !== revision,
        limited: roster.known()?.admin === false,
      };
      return { range, problem, freshness: assessHistory(context, facts) };
    },

    progress: () => progressOf(context, context.knownCalendar().today),
  };
}
