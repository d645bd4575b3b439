import { z } from 'zod';
import type { Comparison } from '../../core/comparison.js';
import type { Range } from '../../core/days.js';
import { isEntityDimension, type Dimension } from '../../core/dimensions.js';
import { toDuration } from '../../core/durations.js';
import { asRangeInput } from '../../core/periods.js';
import type { Database } from '../../store/database.js';
import { peopleById } from '../../store/people.js';
import { pageOf, placeOf, type PageQuery } from './cursor.js';
import { describeEntities } from './entities.js';
import { noTotal, pricedTotalsSchema, sumTotals, toTotals, type Total } from './measures.js';
import { allGroups, MAX_ROWS } from './row-limit.js';
import { durationShape, entitySchema, matchedBySchema, rangeShape, toUser, userSchema, type Entity } from './shapes.js';
import type { Selection } from './sql/selection.js';
import { eachGroup, groupTotals, totalOf, type Group, type GroupOptions } from './sql/totals.js';
import { wordingsAmong, type Wording } from './sql/wordings.js';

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

const optionsOf = ({ groupBy, weekStart, order, comparison }: SummaryQuery): GroupOptions => ({
  groupBy,
  weekStart,
  longestFirst: order === 'longest',
  comparison,
});

function figuresOf(group: Group, { comparison, selection }: SummaryQuery): Compared {
  const figures: Compared = toTotals(group);
  if (!comparison) return figures;
  figures.previous = toDuration(group.previous ?? 0);
  if (comparison.current.end !== selection.range.end) figures.finished_days = toDuration(group.current ?? 0);
  return figures;
}

/** `sum` is that of all the groups, where it is at hand. */
function wholeOf(db: Database, { selection, groupBy, comparison }: SummaryQuery, sum?: Total): Group {
  // An entry with two tags is in two rows, but only once in the totals.
  const total = sum && !groupBy.includes('tag') ? sum : totalOf(db, selection);
  const secondsIn = (range: Range): number =>
    range.start === selection.range.start && range.end === selection.range.end
      ? total.seconds
      : totalOf(db, { ...selection, amounts: false, range }).seconds;
  return {
    ...total,
    ...(comparison && { previous: secondsIn(comparison.previous), current: secondsIn(comparison.current) }),
  };
}

/** Makes rows of groups whose people and entities are among those of `now`, or of `before` if they have time only then. */
function rowMaker(
  db: Database,
  query: SummaryQuery,
  now: Group[],
  before: Group[],
  wordings?: Map<number, Wording>,
): (group: Group) => SummaryRow {
  const { selection, groupBy, comparison } = query;
  const fields = fieldsOf(groupBy);
  function idsIn(groups: Group[], dimensions: Dimension[]): number[] {
    const ids = new Set<number>();
    for (const name of dimensions) for (const { [name]: id } of groups) if (typeof id === 'number') ids.add(id);
    return [...ids];
  }
  const people = new Map(Array.from(peopleById(db, idsIn(now, ['user'])), ([id, person]) => [id, toUser(person)]));
  const entitiesIn = (groups: Group[], range: Range, worded?: Map<number, Wording>): ((id: number) => Entity) =>
    describeEntities(db, idsIn(groups, groupBy.filter(isEntityDimension)), { ...selection, range }, worded);
  const entityNow = entitiesIn(now, selection.range, wordings);
  // A row that has time only before takes its label from then.
  const entityBefore = entitiesIn(before, comparison?.previous ?? selection.range);

  function valueOf(field: (typeof fields)[number], group: Group): unknown {
    const value = group[field];
    if (typeof value !== 'number') return value;
    if (field === 'billable' || field === 'done') return value === 1;
    if (field === 'user') return people.get(value) ?? toUser({ id: value, email: null, name: null });
    return (group.entries === 0 ? entityBefore : entityNow)(value);
  }
  return (group) => {
    const row: Record<string, unknown> = {};
    for (const field of fields) row[field] = valueOf(field, group);
    return Object.assign(row, figuresOf(group, query));
  };
}

export function summarize(db: Database, query: SummaryQuery, most = MAX_ROWS): Summary {
  const { selection, groupBy, comparison, limit, cursor } = query;
  const [fields, options] = [fieldsOf(groupBy), optionsOf(query)];
  const findsLatest = !comparison && groupBy.filter(isEntityDimension).join() === 'entity';
  const all = limit === undefined ? allGroups(db, selection, { ...options, findsLatest }, most) : undefined;
  const groups =
    all ?? eachGroup(db, selection, { ...options, counts: true, most: placeOf(cursor)[0] + (limit ?? 0) + 1 });
  const { page, ...paging } = pageOf(groups, (group) => fields.map((field) => group[field]), query);

  const whole = wholeOf(db, query, all && sumTotals([noTotal(selection), ...all]));
  const before = page.filter(({ entries }) => entries === 0);
  return {
    rows: page.map(rowMaker(db, query, page, before, all && findsLatest ? wordingsAmong(db, all) : undefined)),
    totals: figuresOf(whole, query),
    ...(comparison && { comparison: comparisonOf(comparison, whole) }),
    total_rows: page[0]?.groups ?? paging.total_rows,
    next_cursor: paging.next_cursor,
  };
}

/** Every row, of which only one is in memory at a time. Take them all within the same transaction. */
export function streamSummary(db: Database, query: SummaryQuery): { totals: Compared; rows: Iterable<SummaryRow> } {
  const { selection, groupBy, comparison } = query;
  const named = groupBy
    .filter((name) => name === 'user' || isEntityDimension(name))
    .flatMap((name) => groupTotals(db, selection, { ...optionsOf(query), groupBy: [name] }));
  const toRow = rowMaker(db, query, named, comparison ? named : []);
  function* rows(): Generator<SummaryRow> {
    for (const group of eachGroup(db, selection, optionsOf(query))) yield toRow(group);
  }
  return { totals: figuresOf(wholeOf(db, query), query), rows: rows() };
}
