import { bucketsOf, unitFor, type BucketedRange } from '../../core/buckets.js';
import { groupBy } from '../../core/collections.js';
import { foldText } from '../../core/text.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import type { SummaryRow } from '../../engine/reports/summary.js';
import { MAX_SERIES, stackCells, type Cell, type Timeline } from '../../surfaces/web/timeline.js';
import type { Stack } from '../../surfaces/web/view.js';
import type { Report } from './report.js';

/** A quarter by day, and two years by week. */
const MAX_DAYS = { day: 92, week: 731 };

export interface StackedTimeline extends Timeline {
  by: Stack;
}

/** A large team stacked by person is a few slivers under one block of everyone else. */
export function usualStack(people: number): Stack {
  return people > 3 * MAX_SERIES ? 'project' : 'user';
}

/** `rows` are grouped by `by` and by the unit that suits the range. */
export function buildTimeline(rows: SummaryRow[], by: Stack, days: BucketedRange): StackedTimeline {
  const unit = unitFor(days.range, MAX_DAYS);
  const projects = groupBy(rows, (row) => row.toggl_project);
  const shared = new Set(
    [...projects].flatMap(([name, same]) =>
      same.some((row) => row.toggl_project_id !== same[0]?.toggl_project_id) ? name : [],
    ),
  );
  const cells = rows.map((row): Cell => {
    const name = (by === 'user' ? row.user && nameOfUser(row.user) : row[by]) ?? '';
    return {
      bucketKey: row[unit] ?? '',
      seriesKey: row.user?.id ?? row.toggl_project_id ?? foldText(name),
      seriesName: shared.has(name) ? `${name} (${row.client ?? 'no client'})` : name,
      seconds: row.duration_seconds,
    };
  });
  return { by, ...stackCells(cells, unit, bucketsOf(unit, days), 'No project') };
}

export async function loadTimeline(report: Report, usual: Stack): Promise<StackedTimeline> {
  const { range, calendar, freshness, view } = report;
  const by = view.params.by ?? usual;
  const { rows } = await report.totalsBy(`${unitFor(range, MAX_DAYS)},${by}`);
  return buildTimeline(rows, by, { range, weekStart: calendar.weekStart, missing: freshness.missing_days });
}
