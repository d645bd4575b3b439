import { z } from 'zod';
import type { Comparison } from '../../core/comparison.js';
import type { Range } from '../../core/days.js';
import { isEntityDimension, type Dimension } from '../../core/dimensions.js';
import { toDuration } from '../../core/durations.js';
import { asRangeInput } from '../../core/periods.js';
import type { Database } from '../../store/database.js';
import { peopleById } from '../../store/people.js';
import { pageOf, type PageQuery } from './cursor.js';
import { describeEntities } from './entities.js';
import { noTotal, pricedTotalsSchema, sumTotals, toTotals } from './measures.js';
import { durationShape, entitySchema, matchedBySchema, rangeShape, toUser, userSchema, type Entity } from './shapes.js';
import type { Selection } from './sql/selection.js';
import { groupTotals, totalOf, type Group } from './sql/totals.js';

const plain = z.string().nullable().optional();
const entity = entitySchema.nullable().optional();

const duration = z.object(durationShape);
const comparedSchema = pricedTotalsSchema.extend({
  previous: duration.optional(),
  /** In a period that is still running, this is what `previous` can fairly be compared with. */
  finished_days: duration.optional(),
});
type Compared = z.output<typeof comparedSchema>;

const rowSchema = z.object({
  user: userSchema.optional(),
  entity,
  parent: entity,
  root: entity,
  database: plain,
  type: plain,
  project: plain,
  toggl_project: plain,
  toggl_project_id: plain,
  toggl_task: plain,
  client: plain,
  tag: plain,
  billable: z.boolean().optional(),
  state: plain,
  done: z.boolean().nullable().optional(),
  matched_by: matchedBySchema.nullable().optional(),
  overhead: plain,
  description: plain,
  day: plain,
  week: plain,
  month: plain,
  ...comparedSchema.shape,
});
export type SummaryRow = z.output<typeof rowSchema>;

export const summarySchema = z.object({
  rows: z.array(rowSchema),
  totals: comparedSchema,
  comparison: z
    .object({ current: z.object(rangeShape), previous: z.object(rangeShape), change_percent: z.number().nullable() })
    .optional(),
  total_rows: z.number(),
  next_cursor: z.string().nullable(),
});
export type Summary = z.output<typeof summarySchema>;

export interface SummaryQuery extends PageQuery {
  selection: Selection;
  groupBy: Dimension[];
  weekStart: number;
  order: 'longest' | 'natural';
  comparison?: Comparison | undefined;
}

/** The fields that name a row. Two Toggl projects may share a name, so they bring their id and client. */
export function fieldsOf(groupBy: readonly Dimension[]): (Dimension | 'toggl_project_id')[] {
  return [
    ...new Set([...groupBy, ...(groupBy.includes('toggl_project') ? (['toggl_project_id', 'client'] as const) : [])]),
  ];
}

function comparisonOf({ current, previous }: Comparison, whole: Group): Summary['comparison'] {
  const [now = 0, before = 0] = [whole.current, whole.previous];
  return {
    current: asRangeInput(current),
    previous: asRangeInput(previous),
    change_percent: before > 0 ? Math.round(1000 * (now / before - 1)) / 10 : null,
  };
}

export function summarize(db: Database, query: SummaryQuery): Summary {
  const { selection, groupBy, weekStart, order, comparison } = query;
  const groups = groupTotals(db, selection, { groupBy, weekStart, longestFirst: order === 'longest', comparison });
  const fields = fieldsOf(groupBy);
  const { page, ...paging } = pageOf(groups, (group) => fields.map((field) => group[field]), query);

  const idsIn = (rows: Group[], dimensions: Dimension[]): number[] => [
    ...new Set(dimensions.flatMap((name) => rows.map((group) => group[name]).filter((id) => typeof id === 'number'))),
  ];
  const people = peopleById(db, idsIn(page, ['user']));
  const entitiesIn = (rows: Group[], range: Range): ((id: number) => Entity) =>
    describeEntities(db, idsIn(rows, groupBy.filter(isEntityDimension)), { ...selection, range });
  // A row that has time only before takes its label from then.
  const entityNow = entitiesIn(page, selection.range);
  const entityBefore = entitiesIn(
    page.filter(({ entries }) => entries === 0),
    comparison?.previous ?? selection.range,
  );
  function valueOf(field: (typeof fields)[number], group: Group): unknown {
    const value = group[field];
    if (typeof value !== 'number') return value;
    if (field === 'billable' || field === 'done') return value === 1;
    if (field === 'user') return toUser(people.get(value) ?? { id: value, email: null, name: null });
    return (group.entries === 0 ? entityBefore : entityNow)(value);
  }

  const figuresOf = (group: Group): Compared => {
    const figures: Compared = toTotals(group);
    if (!comparison) return figures;
    figures.previous = toDuration(group.previous ?? 0);
    if (comparison.current.end !== selection.range.end) figures.finished_days = toDuration(group.current ?? 0);
    return figures;
  };
  const whole: Group = {
    // An entry with two tags is in two rows, but only once in the totals.
    ...(groupBy.includes('tag') ? totalOf(db, selection) : sumTotals([noTotal(selection), ...groups])),
    ...(comparison && {
      previous: totalOf(db, { ...selection, amounts: false, range: comparison.previous }).seconds,
      current: totalOf(db, { ...selection, amounts: false, range: comparison.current }).seconds,
    }),
  };
  return {
    rows: page.map((group) => {
      const row: Record<string, unknown> = {};
      for (const field of fields) row[field] = valueOf(field, group);
      return Object.assign(row, figuresOf(group));
    }),
    totals: figuresOf(whole),
    ...(comparison && { comparison: comparisonOf(comparison, whole) }),
    ...paging,
  };
}
