import { groupBy, sumOf } from '../../core/collections.js';
import { eachDay, lengthOf, type Day, type Range } from '../../core/days.js';
import { weekName } from '../../core/periods.js';
import { compareText, foldText, plural } from '../../core/text.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import type { SummaryRow } from '../../engine/reports/summary.js';
import type { Report } from './report.js';
import type { Stack } from '../../surfaces/web/view.js';

/** More colours than this cannot be told apart. */
const MAX_SERIES = 8;

export type Unit = 'day' | 'week' | 'month';

export interface Series {
  name: string;
  /** Muted: the sum of the smaller series, or the time that has no project. */
  shade?: 'rest' | 'none';
}

export interface Column {
  range: Range;
  /** In the order of the series. */
  seconds: number[];
  /** Some of its days have not been fetched. */
  isPartial: boolean;
}

export interface Timeline {
  unit: Unit;
  by: Stack;
  series: Series[];
  columns: Column[];
}

function unitFor(range: Range): Unit {
  const days = lengthOf(range);
  return days <= 92 ? 'day' : days <= 731 ? 'week' : 'month';
}

/** A large team stacked by person is a few slivers under one block of everyone else. */
export function usualStack(people: number): Stack {
  return people > 3 * MAX_SERIES ? 'project' : 'user';
}

interface Frame {
  range: Range;
  weekStart: number;
  missing: readonly Day[];
}

/** `rows` are grouped by `unitFor(range)` and `by`. */
export function buildTimeline(rows: SummaryRow[], by: Stack, { range, weekStart, missing }: Frame): Timeline {
  const unit = unitFor(range);
  const secondsOf = (some: SummaryRow[] = []): number => sumOf(some, (row) => row.duration_seconds);
  const nameOf = (row?: SummaryRow): string => (by === 'user' ? row?.user && nameOfUser(row.user) : row?.[by]) ?? '';

  const groups = [...groupBy(rows, (row) => row.user?.id ?? foldText(nameOf(row))).values()]
    .map((own) => ({ name: nameOf(own[0]), rows: own, seconds: secondsOf(own) }))
    .sort((a, b) => b.seconds - a.seconds || compareText(a.name, b.name));
  const named = groups.filter(({ name }) => name !== '');
  const rest = named.length > MAX_SERIES ? named.splice(MAX_SERIES - 1) : [];
  const stacked: (Series & { rows: SummaryRow[] })[] = [
    ...named,
    { name: plural(rest.length, 'other'), shade: 'rest' as const, rows: rest.flatMap((group) => group.rows) },
    { name: 'No project', shade: 'none' as const, rows: groups.find(({ name }) => name === '')?.rows ?? [] },
  ].filter((series) => series.rows.length > 0);

  const cells = stacked.map((series) => groupBy(series.rows, (row) => row[unit]));
  const keyOf = (day: Day): string =>
    unit === 'day' ? day : unit === 'week' ? weekName(day, weekStart) : day.slice(0, 7);
  const unknown = new Set(missing);
  return {
    unit,
    by,
    series: stacked.map(({ name, shade }) => ({ name, shade })),
    columns: [...groupBy(eachDay(range), keyOf)].map(([key, days]) => ({
      range: { start: days[0] ?? '', end: days.at(-1) ?? '' },
      seconds: cells.map((cell) => secondsOf(cell.get(key))),
      isPartial: days.some((day) => unknown.has(day)),
    })),
  };
}

export async function loadTimeline(report: Report, usual: Stack): Promise<Timeline> {
  const { range, calendar, freshness, view } = report;
  const by = view.params.by ?? usual;
  const { rows } = await report.totalsBy(`${unitFor(range)},${by}`);
  return buildTimeline(rows, by, { range, weekStart: calendar.weekStart, missing: freshness.missing_days });
}
