import { z } from 'zod';
import { isEntityDimension, type Dimension } from '../../core/dimensions.js';
import { AppError } from '../../core/errors.js';
import { sha256 } from '../../core/secrets.js';
import type { Database } from '../../store/database.js';
import { peopleById } from '../../store/people.js';
import { decodeCursor, encodeCursor } from './cursor.js';
import { describeEntities } from './entities.js';
import { sumTotals, totalsSchema, toTotals } from './measures.js';
import { entitySchema, toUser, userSchema } from './shapes.js';
import type { Selection } from './sql/selection.js';
import { groupTotals, totalOf, type Group } from './sql/totals.js';

const plain = z.string().nullable().optional();
const entity = entitySchema.nullable().optional();

const rowSchema = z.object({
  user: userSchema.optional(),
  entity,
  parent: entity,
  root: entity,
  database: plain,
  type: plain,
  project: plain,
  toggl_project: plain,
  toggl_task: plain,
  client: plain,
  tag: plain,
  description: plain,
  day: plain,
  week: plain,
  month: plain,
  ...totalsSchema.shape,
});
export type SummaryRow = z.output<typeof rowSchema>;

export const summarySchema = z.object({
  rows: z.array(rowSchema),
  totals: totalsSchema,
  total_rows: z.number(),
  next_cursor: z.string().nullable(),
});
export type Summary = z.output<typeof summarySchema>;

export interface SummaryQuery {
  selection: Selection;
  groupBy: Dimension[];
  weekStart: number;
  order: 'longest' | 'natural';
  /** Every row when left out. */
  limit?: number | undefined;
  cursor?: string | undefined;
}

const cursorSchema = z.tuple([z.int().min(0), z.string()]);

/** Changes if any row moves into or out of the first `offset`, which would make the next page skip or repeat it. */
function stampOf(groups: Group[], offset: number, groupBy: Dimension[]): string {
  const before = groups.slice(0, offset).map((group) => groupBy.map((dimension) => group[dimension]));
  return sha256(JSON.stringify(before)).slice(0, 10);
}

function offsetOf(cursor: string | undefined, groups: Group[], groupBy: Dimension[]): number {
  if (cursor === undefined) return 0;
  const [offset, stamp] = decodeCursor(cursor, cursorSchema);
  if (stamp === stampOf(groups, offset, groupBy)) return offset;
  throw new AppError('INVALID_PARAMS', 'The rows have changed since that cursor was given. Start again without it.');
}

export function summarize(
  db: Database,
  { selection, groupBy, weekStart, order, limit, cursor }: SummaryQuery,
): Summary {
  const groups = groupTotals(db, selection, { groupBy, weekStart, longestFirst: order === 'longest' });
  const offset = offsetOf(cursor, groups, groupBy);
  const end = Math.min(groups.length, offset + (limit ?? Infinity));
  const page = groups.slice(offset, end);

  const idsIn = (dimensions: Dimension[]): number[] => [
    ...new Set(dimensions.flatMap((name) => page.map((group) => group[name]).filter((id) => typeof id === 'number'))),
  ];
  const people = peopleById(db, idsIn(['user']));
  const entityOf = describeEntities(db, idsIn(groupBy.filter(isEntityDimension)), selection);
  const valueOf = (dimension: Dimension, value: Group[Dimension]): unknown => {
    if (typeof value !== 'number') return value;
    return dimension === 'user' ? toUser(people.get(value) ?? { id: value, email: null, name: null }) : entityOf(value);
  };

  // An entry with two tags is in two rows, but only once in the totals.
  const total = groupBy.includes('tag') ? totalOf(db, selection) : sumTotals(groups);
  return {
    rows: page.map((group) => {
      const row: Record<string, unknown> = {};
      for (const dimension of groupBy) row[dimension] = valueOf(dimension, group[dimension]);
      return Object.assign(row, toTotals(group));
    }),
    totals: toTotals(total),
    total_rows: groups.length,
    next_cursor: end < groups.length ? encodeCursor([end, stampOf(groups, end, groupBy)]) : null,
  };
}
