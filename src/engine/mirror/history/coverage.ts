import { reserveOf } from '../../../connectors/limits.js';
import { HOUR, SECOND } from '../../../core/clock.js';
import {
  addDays,
  describeDays,
  describeRange,
  eachDay,
  lengthOf,
  toRanges,
  type Day,
  type Range,
} from '../../../core/days.js';
import type { AppError } from '../../../core/errors.js';
import { asRangeInput } from '../../../core/periods.js';
import { storedDays, type StoredDay } from '../../../store/days.js';
import { clockProblem } from '../clock-skew.js';
import { pageSizeOf, type MirrorContext } from '../context.js';
import { dueDays, isPremature } from '../due-days.js';
import { assess, sourceWarnings, StillFetching, type Freshness, type HistoryCoverage } from '../freshness.js';
import { entriesPerDay } from '../padding.js';
import { blindness, lastHiddenDay } from '../retention.js';
import { knownStart } from './start.js';

const HIDDEN_EDGE_DAYS = 31;
const PLAN_HIDES =
  'The Toggl plan hides earlier days. Set HOURBRIDGE_HISTORY_START to a day that it shows, to count from there.';

interface Facts {
  range: Range;
  freshSince: number;
  problem: AppError | undefined;
  isStartKnown: boolean;
  isStartGiven: boolean;
  fetched: boolean;
  limited: boolean;
}

/** The stored days that count as history. */
function coveredDays(context: MirrorContext, range: Range): StoredDay[] {
  const { db, source, roster } = context;
  const isBlind = blindness(context);
  const isAdmin = roster.known()?.admin !== false;
  return storedDays(db, range).filter(
    (row) => source.kind !== 'api' || !(isPremature(context, row) || isBlind(row) || (row.limited && isAdmin)),
  );
}

export function assessHistory(
  context: MirrorContext,
  { range, freshSince, problem, isStartKnown, isStartGiven, fetched, limited }: Facts,
): Freshness & { history: HistoryCoverage } {
  const { source } = context;
  const stored = coveredDays(context, range);
  const covered = stored.map(({ day }) => day);
  const have = new Set(covered);
  const missing = have.size === lengthOf(range) ? [] : eachDay(range).filter((day) => !have.has(day));
  const expired = source.kind === 'api' ? dueDays(context, range, freshSince).filter((day) => have.has(day)) : [];
  const advice =
    problem?.code === 'RATE_LIMITED' ? ' To fetch the rest now, run: hourbridge sync --period all-time --wait' : '';
  const cause =
    !problem && lastHiddenDay(context)
      ? PLAN_HIDES
      : !problem || problem instanceof StillFetching
        ? 'The fetch from Toggl is still going on.'
        : problem.message + advice;
  const freshness = assess({
    source: source.kind === 'api' && !fetched ? 'cache' : source.kind,
    range,
    stored,
    behind: expired,
    cause,
    limited,
  });

  // A first entry just inside what the plan showed when it was read is unlikely to be the first there is.
  const edge = stored[0] && { ...stored[0], day: addDays(range.start, -HIDDEN_EDGE_DAYS), entries: 0 };
  const isCutOff = !isStartGiven && edge !== undefined && blindness(context)(edge);
  const complete = missing.length === 0 && isStartKnown && !isCutOff;
  // With the clock wrong the history ends on the wrong day, and a search that failed may have left out its first days.
  const isUnsure = clockProblem(source.limits?.()) !== undefined || (complete && problem !== undefined);
  const warnings = [
    ...(complete
      ? []
      : [
          `All-time figures are incomplete: they cover ${describeDays(covered) || 'no day yet'}${isStartKnown ? ` of ${describeRange(range)}` : ', and earlier days may have time'}. ${cause}`,
        ]),
    ...(complete && problem && expired.length === 0 ? [`All-time figures may be out of date. ${cause}`] : []),
    ...freshness.warnings,
    ...sourceWarnings(context, range),
  ];
  const ranges = have.size === lengthOf(range) ? [range] : toRanges(covered);
  return {
    ...freshness,
    complete,
    stale: freshness.stale || isUnsure,
    missing_days: missing,
    warnings,
    history: { start_date: range.start, end_date: range.end, complete, covered: ranges.map(asRangeInput) },
  };
}

export interface HistoryProgress {
  /** Undefined until the search for the first entry is over. */
  start: Day | undefined;
  days: number;
  storedDays: number;
  /** When a server that keeps running should have the rest. Undefined when nothing is missing, or nothing fetches it. */
  expectedAt: number | undefined;
}

/** How many requests the job that keeps the history leaves to other background work, such as the digest. */
export const KEEPER_SPARE = 2;
/** About what the recent days and the member list take in each hour of a quota. */
const HOURLY_REQUESTS = 3;

function expectedEnd(context: MirrorContext, missing: Day[]): number {
  const { source, settings, clock } = context;
  const perDay = entriesPerDay(context, missing.at(-1) ?? '');
  const requests = Math.ceil(
    Math.max((missing.length * perDay) / pageSizeOf(context), missing.length / settings.TOGGL_WINDOW_DAYS),
  );
  const paced = (count: number): number => (count / settings.TOGGL_REQUESTS_PER_SECOND) * SECOND;
  const quota = source.limits?.().quota;
  const kept = reserveOf(quota?.total ?? 0) + KEEPER_SPARE;
  const later = quota ? requests - Math.max(0, quota.remaining - kept) : 0;
  if (!quota || later <= 0) return clock.now() + paced(requests);
  const perHour = Math.max(1, quota.total - kept - HOURLY_REQUESTS);
  return quota.resetsAt + (Math.ceil(later / perHour) - 1) * HOUR + paced(later % perHour || perHour);
}

export function progressOf(context: MirrorContext, today: Day): HistoryProgress {
  const { source, settings } = context;
  const { start, isFinal } = knownStart(context, today);
  const range = { start, end: source.span?.()?.end ?? today };
  const days = lengthOf(range);
  // A file and the demo are read as soon as they are asked.
  if (source.kind !== 'api') return { start, days, storedDays: days, expectedAt: undefined };
  const have = new Set(coveredDays(context, range).map(({ day }) => day));
  const isFilling = isFinal && have.size < days && settings.HOURBRIDGE_REFRESH_DAYS > 0;
  const expectedAt = isFilling
    ? expectedEnd(
        context,
        eachDay(range).filter((day) => !have.has(day)),
      )
    : undefined;
  return { start: isFinal ? start : undefined, days, storedDays: have.size, expectedAt };
}
