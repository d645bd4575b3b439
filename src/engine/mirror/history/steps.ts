import { reserveOf } from '../../../connectors/limits.js';
import { MAX_WINDOW_DAYS } from '../../../connectors/toggl/probes.js';
import { addDays, laterOf, toRanges, type Day, type Range } from '../../../core/days.js';
import type { StoredDay } from '../../../store/days.js';
import { pageSizeOf, type MirrorContext } from '../context.js';
import { entriesPerDay } from '../padding.js';

// The history is fetched in steps, so that someone who asks for a few of its days never waits for all the others.

const STEP_PAGES = 8;
/** An estimate can be wrong, and a page that is nearly empty is a request wasted. */
const FILL = 0.93;

/** About how many entries the next step should bring: no more than the quota has room for. */
function stepSize(context: MirrorContext, spare: number): number {
  const quota = context.source.limits?.().quota;
  const room = quota ? quota.remaining - reserveOf(quota.total) - spare : STEP_PAGES;
  return FILL * Math.max(1, Math.min(STEP_PAGES, room)) * pageSizeOf(context);
}

/** The newest of some sorted days that have never been fetched, and those before it. */
export function newestStep(context: MirrorContext, missing: Day[], spare: number): Range | undefined {
  const run = toRanges(missing).at(-1);
  if (!run) return undefined;
  const days = Math.floor(stepSize(context, spare) / entriesPerDay(context, run.end)) - 2;
  return {
    start: laterOf(run.start, addDays(run.end, 1 - Math.max(1, Math.min(days, MAX_WINDOW_DAYS - 2)))),
    end: run.end,
  };
}

/** Neighbouring days from the one that has waited longest, for as long as they fit the budget. */
export function oldestStretch(
  days: StoredDay[],
  waitingSince: (day: StoredDay) => number,
  budget: number,
): Range | undefined {
  const first = days.reduce<StoredDay | undefined>(
    (a, b) => (a && waitingSince(a) <= waitingSince(b) ? a : b),
    undefined,
  );
  if (!first) return undefined;
  const range = { start: first.day, end: first.day };
  let entries = first.entries;
  for (const { day, entries: more } of days.slice(days.indexOf(first) + 1).slice(0, MAX_WINDOW_DAYS - 3)) {
    if (day !== addDays(range.end, 1) || (entries += more) > budget) break;
    range.end = day;
  }
  return range;
}

/** Without this order, a history larger than an hour's quota would start over every hour. */
export function longestWaitingStep(context: MirrorContext, expired: StoredDay[], spare: number): Range | undefined {
  return oldestStretch(expired, ({ fetchedAt }) => fetchedAt, stepSize(context, spare));
}
