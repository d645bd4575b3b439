import { z } from 'zod';
import { chunk } from '../../core/collections.js';
import type { Comparison } from '../../core/comparison.js';
import type { Range } from '../../core/days.js';
import { isEntityDimension, type Dimension } from '../../core/dimensions.js';
import { toDuration } from '../../core/durations.js';
import { asRangeInput } from '../../core/periods.js';
import type { Database } from '../../store/database.js';
import { pageOf, placeOf, type PageQuery } from './cursor.js';
import { toBytes, type Encoded } from './encoded.js';
import { AS_JSON, AS_VALUES, dimensionWithLatest, fieldReader, fieldsOf, latestAmong, type Named } from './fields.js';
import { noTotal, pricedTotalsSchema, sumTotals, toTotals, type Total } from './measures.js';
import { allGroups, MAX_ROWS } from './row-limit.js';
import { durationShape, entitySchema, matchedBySchema, rangeShape, userSchema } from './shapes.js';
import type { Selection } from './sql/selection.js';
import { eachGroup, groupTotals, totalOf, type Group, type GroupOptions } from './sql/totals.js';

const ROWS_AT_ONCE = 50;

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

function rowMaker(db: Database, query: SummaryQuery, named: Named): (group: Group) => SummaryRow {
  const [fields, valueOf] = [fieldsOf(query.groupBy), fieldReader(db, query, named, AS_VALUES)];
  return (group) => {
    const row: Record<string, unknown> = {};
    for (const field of fields) row[field] = valueOf(field, group);
    return Object.assign(row, figuresOf(group, query));
  };
}

/** All of a summary but its rows, which are still groups. */
function outline(db: Database, query: SummaryQuery, most: number): { named: Named; rest: Omit<Summary, 'rows'> } {
  const { selection, groupBy, comparison, limit, cursor } = query;
  const [fields, options] = [fieldsOf(groupBy), optionsOf(query)];
  const latestOf = comparison ? undefined : dimensionWithLatest(groupBy);
  const all = limit === undefined ? allGroups(db, selection, { ...options, latestOf }, most) : undefined;
  const groups =
    all ?? eachGroup(db, selection, { ...options, counts: true, most: placeOf(cursor)[0] + (limit ?? 0) + 1 });
  const { page, ...paging } = pageOf(groups, (group) => fields.map((field) => group[field]), query);

  const whole = wholeOf(db, query, all && sumTotals([noTotal(selection), ...all]));
  return {
    named: {
      now: page,
      before: page.filter(({ entries }) => entries === 0),
      latest: all && latestOf && latestAmong(all, latestOf),
    },
    rest: {
      totals: figuresOf(whole, query),
      ...(comparison && { comparison: comparisonOf(comparison, whole) }),
      total_rows: page[0]?.groups ?? paging.total_rows,
      next_cursor: paging.next_cursor,
    },
  };
}

export function summarize(db: Database, query: SummaryQuery, most = MAX_ROWS): Summary {
  const { named, rest } = outline(db, query, most);
  return { rows: named.now.map(rowMaker(db, query, named)), ...rest };
}

/** The JSON of what `summarize` gives, made from that of its entities. */
export function summaryJson(db: Database, query: SummaryQuery): Encoded {
  const { named, rest } = outline(db, query, MAX_ROWS);
  const [fields, jsonOf] = [fieldsOf(query.groupBy), fieldReader(db, query, named, AS_JSON)];
  const openings = fields.map((field, at) => ({ field, opening: `${at === 0 ? '{' : ','}"${field}":` }));
  function* texts(): Generator<string> {
    let separator = '';
    yield '{"rows":[';
    for (const groups of chunk(named.now, ROWS_AT_ONCE)) {
      let text = '';
      for (const group of groups) {
        text += separator;
        for (const { field, opening } of openings) text += opening + jsonOf(field, group);
        text += `,${JSON.stringify(figuresOf(group, query)).slice(1)}`;
        separator = ',';
      }
      yield text;
    }
    yield `],${JSON.stringify(rest).slice(1)}`;
  }
  return { json: toBytes(texts()), entries: rest.totals.entries };
}

/** Every row, of which only one is in memory at a time. Take them all within the same transaction. */
export function streamSummary(db: Database, query: SummaryQuery): { totals: Compared; rows: Iterable<SummaryRow> } {
  const { selection, groupBy, comparison } = query;
  const named = groupBy
    .filter((name) => name === 'user' || isEntityDimension(name))
    .flatMap((name) => groupTotals(db, selection, { ...optionsOf(query), groupBy: [name] }));
  const toRow = rowMaker(db, query, { now: named, before: comparison ? named : [] });
  function* rows(): Generator<SummaryRow> {
    for (const group of eachGroup(db, selection, optionsOf(query))) yield toRow(group);
  }
  return { totals: figuresOf(wholeOf(db, query), query), rows: rows() };
}
