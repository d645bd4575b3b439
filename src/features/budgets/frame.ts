import { addDays, earlierOf, type Day } from '../../core/days.js';
import { asRangeInput, monthsOf } from '../../core/periods.js';
import type { Selection } from '../../engine/reports/sql/selection.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { select } from '../../surfaces/operations/reporting.js';
import { PACE_DAYS, type Frame } from './standing.js';

/** What some budgets have in common. One of hours on a project is in no doubt just because rates or Fibery are. */
export interface Needs {
  isMonthly: boolean;
  isOnEntity: boolean;
  isMoney: boolean;
}

/** Today, or the last day of an export, however long ago that was. */
export async function currentDay({ services: { mirror }, wait }: Context): Promise<Day> {
  return mirror.source.span?.()?.end ?? (await mirror.calendar(wait)).today;
}

/** Brings up to date the days that such budgets rest on, as a report would. `endDay` looks back to the end of that day. */
export async function fetchFrame(
  context: Context,
  { isMonthly, isOnEntity, isMoney }: Needs,
  endDay: Day | undefined,
): Promise<Frame & { selection: Selection }> {
  const { mirror } = context.services;
  const today = await currentDay(context);
  const isPast = endDay !== undefined && endDay < today;
  const day = isPast ? endDay : today;
  // A day that is still running would drag the pace down every morning.
  const paceEnd = isPast || mirror.source.kind === 'file' ? day : addDays(day, -1);
  const pace = { start: addDays(paceEnd, 1 - PACE_DAYS), end: paceEnd };
  const month = monthsOf(day, 1);
  const shared = { day, pace, monthEnd: month.end };
  const amounts = isMoney || undefined;

  if (isMonthly) {
    const counted = { start: month.start, end: isPast ? day : month.end };
    const range = { start: earlierOf(counted.start, pace.start), end: counted.end };
    const input = { ...asRangeInput(range), amounts, allow_partial: true };
    const { selection, freshness } = await select(input, context, { showsEntities: isOnEntity });
    return { ...shared, counted, selection, freshness };
  }
  const options = { showsEntities: false, looksBack: isOnEntity };
  const { selection, freshness } = await select({ period: 'all-time', amounts }, context, options);
  return { ...shared, counted: { start: selection.range.start, end: day }, selection, freshness };
}
