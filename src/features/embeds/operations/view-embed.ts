import { isWithin } from '../../../core/days.js';
import { toDuration } from '../../../core/durations.js';
import { toAppError } from '../../../core/errors.js';
import { waitFor } from '../../../core/wait.js';
import { metadataSchema, type Metadata } from '../../../engine/reports/shapes.js';
import type { SummaryRow } from '../../../engine/reports/summary.js';
import { execute, type Context } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { loadBudgets } from '../../budgets/index.js';
import { getEntityTime, getTimeReport } from '../../reports/index.js';
import { titleOf } from '../addresses.js';
import { toSeries, type Series } from '../buckets.js';
import { budgetFigureOf, type BudgetWords } from '../budget.js';
import { DEFAULT_ROWS, type Embed } from '../embed.js';
import { entityRows, peopleRows, progressOf, publicNameOf, type Figure } from '../figures.js';
import { publicText } from '../public-text.js';
import { isFiltered, movingPeriodOf, trustOf, type View } from '../view.js';

/** A README's image proxy gives up within seconds, and a frame should not stay blank. The fetch goes on. */
const MOST_WAIT_SECONDS = 3;

interface Reading {
  title: string;
  seconds: number | undefined;
  figure: Figure;
  budgetWords?: BudgetWords;
  metadata: Metadata;
}

function seriesOf(rows: SummaryRow[], metadata: Metadata, { mirror }: Services): Series {
  return toSeries({
    range: { start: metadata.start_date, end: metadata.end_date },
    seconds: new Map(rows.map((row) => [row.day ?? '', row.duration_seconds])),
    missingDays: metadata.missing_days,
    weekStart: mirror.knownCalendar().weekStart,
  });
}

async function readBudget({ query, title }: Embed, context: Context): Promise<Reading> {
  const { getBudget } = await loadBudgets();
  // Only someone who may see money can have published it.
  const caller = { ...context.caller, seesMoney: query.amounts === true };
  const answer = await execute(getBudget, { id: query.budget, amounts: query.amounts }, { ...context, caller });
  const { name, used, start_date, end_date } = answer.data;
  const given = metadataSchema.parse({ ...answer.metadata, entries_fetched: 0 });
  const missing = given.missing_days.filter((day) => isWithin({ start: start_date, end: end_date }, day));
  const { figure, words } = await budgetFigureOf(answer.data, context.services.mirror.knownCalendar().weekStart);
  return {
    title: publicText(title) ?? publicText(name) ?? titleOf({ title, widget: 'budget' }),
    seconds: 'cents' in used ? undefined : used.duration_seconds,
    figure,
    budgetWords: words,
    // A budget's own `complete` has already weighed every warning.
    metadata: { ...given, start_date, end_date, missing_days: missing, warnings: [] },
  };
}

async function read(embed: Embed, context: Context): Promise<Reading> {
  const { widget, query } = embed;
  if (widget === 'budget') return readBudget(embed, context);
  const input = { ...query, allow_partial: true };
  if (widget === 'entity') {
    const { data, metadata: given } = await execute(getEntityTime, input, context);
    const metadata = metadataSchema.parse(given);
    return {
      title: publicText(embed.title) ?? publicNameOf(data.entity),
      seconds: data.totals_with_descendants.duration_seconds,
      figure: { widget, ...progressOf(data), ...seriesOf(data.by_day, metadata, context.services) },
      metadata,
    };
  }

  const groupBy = { total: 'day', timeline: 'day', people: 'user', entities: 'entity' }[widget];
  const { data, metadata: given } = await execute(getTimeReport, { ...input, group_by: groupBy }, context);
  const metadata = metadataSchema.parse(given);
  const common = { title: titleOf(embed), seconds: data.totals.duration_seconds, metadata };
  if (widget === 'total') return { ...common, figure: { widget } };
  if (widget === 'timeline')
    return { ...common, figure: { widget, ...seriesOf(data.rows, metadata, context.services) } };
  const toRows = widget === 'people' ? peopleRows : entityRows;
  return { ...common, figure: { widget, rows: toRows(data.rows, embed.limit ?? DEFAULT_ROWS) } };
}

/** What an embed shows now. It never throws, since an error's text is not for viewers. */
export async function viewEmbed(embed: Embed, services: Services): Promise<View> {
  const { settings, mirror, log } = services;
  // As background work, it leaves part of the quota to people and does not retry a failure on every view.
  const wait = waitFor(Math.min(settings.HOURBRIDGE_WAIT_SECONDS, MOST_WAIT_SECONDS), { background: true });
  try {
    const { title, seconds, figure, budgetWords, metadata } = await read(embed, {
      services,
      caller: { level: 'read', seesMoney: false },
      wait,
      isPublished: true,
    });
    const loading =
      (metadata.missing_days.length > 0 || metadata.history?.complete === false) &&
      !mirror.lastError.get() &&
      !mirror.source.obstacle?.(0, true);
    if (!metadata.complete && metadata.fetched_at === null)
      return { state: loading ? 'loading' : 'unavailable', title };
    return {
      state: 'ready',
      title,
      period: movingPeriodOf(embed.query),
      today: mirror.knownCalendar().today,
      filtered: isFiltered(embed.query, embed.widget === 'entity'),
      loading,
      totals: seconds === undefined ? undefined : toDuration(seconds),
      figure,
      budgetWords,
      trust: trustOf(metadata, loading),
    };
  } catch (error) {
    const { code, message } = toAppError(error);
    if (code === 'INCOMPLETE_RANGE') return { state: 'loading', title: titleOf(embed) };
    if (code === 'INTERNAL_ERROR') log.error({ embed: embed.id, err: error }, 'an embed failed');
    else log.warn({ embed: embed.id, code }, message);
    return { state: 'unavailable', title: titleOf(embed) };
  }
}
