import type { z } from 'zod';
import { requireMoney, type Caller } from '../../core/callers.js';
import { comparisonFor, type Comparison } from '../../core/comparison.js';
import type { Range } from '../../core/days.js';
import { isAllTime, type Calendar } from '../../core/periods.js';
import { timeLeft, waitFor, type Wait } from '../../core/wait.js';
import { NO_TOTAL, toTotals } from '../../engine/reports/measures.js';
import { metadataSchema, type Metadata, type User } from '../../engine/reports/shapes.js';
import type { Summary } from '../../engine/reports/summary.js';
import { execute, type Context, type Operation, type Result } from '../../surfaces/operations/operation.js';
import type { Services } from '../../surfaces/operations/services.js';
import { asDates, type View } from '../../surfaces/web/view.js';
import { getTimeReport, getWorkspaceUsers } from '../reports/index.js';

/** Long enough for a small fetch to spare the viewer a loading state. */
const TOGGL_WAIT_SECONDS = 1.5;
const PLANNER_WAIT_SECONDS = 5;

/** A view whose days have been asked for, and through which a page reads all that it shows. */
export interface Report {
  view: View;
  caller: Caller;
  calendar: Calendar;
  now: number;
  range: Range;
  comparison: Comparison | undefined;
  people: User[];
  /** Judged before anything else is read, so a day that arrives meanwhile can only make it too modest. */
  freshness: Metadata;
  /** Set when the page is to show money, which a question then gets with `amounts`. Amounts age apart from hours. */
  money: Pick<Metadata, 'complete' | 'stale'> | undefined;
  /** Toggl is still delivering days of the range, or of the one it is compared with. */
  isFetching: boolean;
  /** Of every answer so far about the view's own range. */
  warnings: Set<string>;
  /** Whether any answer so far was about the history. */
  hasAllTimeFigures(): boolean;
  /** For operations that take no selection. */
  context: Context;
  /** Runs an operation on the view's selection, over its range or another. An undefined input takes a filter away. */
  ask<Output extends z.ZodType>(
    operation: Operation<z.ZodObject, Output>,
    input: object,
    range?: Range,
  ): Promise<Result<z.output<Output>>>;
  /** The commonest question: totals grouped by a comma list of dimensions. */
  totalsBy(groupBy: string, input?: object): Promise<Summary>;
}

const CHEAPEST = { group_by: 'month', limit: 1 };

/**
 * Only the first question may set Toggl to work again after a failure, and only when a person asked for the page.
 * Every other waits as background work does, so neither a page's many questions nor its polling repeat a failed fetch.
 */
export async function openReport(
  services: Services,
  caller: Caller,
  view: View,
  { compares, hasMoney }: { compares?: boolean; hasMoney?: boolean },
): Promise<Report> {
  const { mirror, clock } = services;
  const { amounts, ...selection } = view.selection;
  if (amounts) requireMoney(caller);
  const contextWith = (wait: Wait): Context => ({ services, caller, wait });
  const isPoll = view.params.poll !== undefined;
  const isWholeHistory = isAllTime(view.selection.period);
  const inputFor = (range: Range): object => ({
    ...selection,
    ...(!isWholeHistory && asDates(range)),
    allow_partial: true,
  });

  // The profile that says what day it is comes with the list of people.
  const isFirst = mirror.roster.known() === undefined;
  const rosterWait = waitFor(isFirst ? TOGGL_WAIT_SECONDS : 0, { background: isPoll || !isFirst });
  const { data: people } = await execute(getWorkspaceUsers, {}, contextWith(rosterWait));
  const wait = waitFor(TOGGL_WAIT_SECONDS, { background: isPoll });
  const range = await mirror.resolveRange(view.selection, { ...wait, leavesReserve: true });
  const calendar = mirror.knownCalendar();
  const comparison =
    compares && !isWholeHistory ? comparisonFor(range, calendar.today, mirror.source.defaultRange) : undefined;

  const judge = async (days: Range, how: Wait, input = {}): Promise<Metadata> =>
    metadataSchema.parse(
      (await execute(getTimeReport, { ...inputFor(days), ...CHEAPEST, ...input }, contextWith(how))).metadata,
    );
  const isWhole = ({ missing_days: missing, stale }: Metadata): boolean => missing.length === 0 && !stale;
  // The period itself comes first. The one before is background work, and leaves the reserve of the quota alone.
  const hasDays = isWhole(await judge(range, wait));
  const money =
    amounts && hasMoney ? await judge(range, { ...wait, background: isPoll || !hasDays }, { amounts }) : undefined;
  const hasAll =
    hasDays &&
    (!comparison || isWhole(await judge(comparison.previous, { ...wait, leavesReserve: true }))) &&
    (!money || (money.complete && !money.stale));
  // A failure ends the wait early.
  const isFetching = !hasAll && timeLeft(wait) === 0;

  const context = contextWith(
    waitFor(isFetching ? 0 : PLANNER_WAIT_SECONDS, { background: true, question: wait.question }),
  );
  const warnings = new Set<string>();
  let hasAllTimeFigures = false;
  const ask: Report['ask'] = async (operation, input, other) => {
    const given = Object.entries<unknown>({ ...inputFor(other ?? range), ...input }).filter(
      ([, value]) => value !== undefined,
    );
    const result = await execute(operation, Object.fromEntries(given), context);
    if (!other) for (const warning of result.metadata?.warnings ?? []) warnings.add(warning);
    hasAllTimeFigures ||= result.metadata?.history !== undefined;
    return result;
  };

  return {
    view,
    caller,
    calendar,
    now: clock.now(),
    range,
    comparison,
    people,
    freshness: metadataSchema.parse((await ask(getTimeReport, CHEAPEST)).metadata),
    money,
    isFetching,
    warnings,
    hasAllTimeFigures: () => hasAllTimeFigures,
    context,
    ask,
    totalsBy: async (groupBy, input) => (await ask(getTimeReport, { group_by: groupBy, ...input })).data,
  };
}

const NO_ROWS: Summary = {
  rows: [],
  totals: toTotals(NO_TOTAL),
  total_rows: 0,
  next_cursor: null,
};

/** Matched time by entity, or what is still to review by description. It narrows the view's filters, never replaces them. */
export async function timeByLink(report: Report, matched: boolean, limit: number, range?: Range): Promise<Summary> {
  const { matched: asked, overhead = 'false' } = report.view.selection;
  if (asked === !matched || (!matched && overhead !== 'false')) return NO_ROWS;
  const input = { matched, limit, ...(matched ? { group_by: 'entity' } : { group_by: 'description', overhead }) };
  return (await report.ask(getTimeReport, input, range)).data;
}
