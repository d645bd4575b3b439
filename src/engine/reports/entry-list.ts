import { z } from 'zod';
import { toDuration } from '../../core/durations.js';
import { AppError } from '../../core/errors.js';
import type { Database } from '../../store/database.js';
import { decodeCursor, encodeCursor } from './cursor.js';
import { pricedTotalsSchema, toTotals } from './measures.js';
import { moneySchema, toAmounts } from './money/sums.js';
import { durationShape, matchedBySchema, toUser, userSchema } from './shapes.js';
import { listEntries, type EntryRow, type Position } from './sql/entry-lists.js';
import type { Selection } from './sql/selection.js';
import { totalOf } from './sql/totals.js';

const text = z.string().nullable();

export const entrySchema = z.object({
  id: z.string(),
  day: z.string(),
  user: userSchema,
  description: z.string(),
  start: z.string(),
  stop: text,
  ...durationShape,
  entity: z.object({ key: z.string(), title: text }).nullable(),
  matched_by: matchedBySchema.nullable(),
  overhead: text,
  project: text,
  toggl_project: text,
  toggl_task: text,
  client: text,
  tags: z.array(z.string()),
  billable: z.boolean(),
});
const pricedEntrySchema = entrySchema.extend(moneySchema.partial().shape);
export type ListedEntry = z.output<typeof pricedEntrySchema>;

export const entryListSchema = z.object({
  entries: z.array(pricedEntrySchema),
  totals: pricedTotalsSchema,
  next_cursor: text,
});
export type EntryList = z.output<typeof entryListSchema>;

export interface EntryListQuery {
  selection: Selection;
  order: 'oldest' | 'newest';
  limit: number;
  cursor?: string | undefined;
}

export function toListedEntry(row: EntryRow): ListedEntry {
  return {
    id: String(row.id),
    day: row.day,
    user: toUser({ id: row.userId, email: row.email, name: row.name }),
    description: row.description,
    start: row.start,
    stop: row.stop,
    ...toDuration(row.seconds),
    entity: row.entityKey === null ? null : { key: row.entityKey, title: row.entityTitle },
    matched_by: row.matchedBy,
    overhead: row.overhead,
    project: row.project,
    toggl_project: row.togglProject,
    toggl_task: row.togglTask,
    client: row.client,
    tags: JSON.parse(row.tags) as string[],
    billable: row.billable === 1,
    ...(row.money && toAmounts(row.money)),
  };
}

export const positionOf = ({ day, startedAt, id }: EntryRow): Position => [day, startedAt, id];

export function pageOfEntries(db: Database, { selection, order, limit, cursor }: EntryListQuery): EntryList {
  const after = cursor === undefined ? undefined : decodeCursor(cursor, z.tuple([z.string(), z.number(), z.number()]));
  if (after && (after[0] < selection.range.start || after[0] > selection.range.end)) {
    throw new AppError('INVALID_PARAMS', 'That cursor is from another range. Start again without it.');
  }
  const rows = listEntries(db, selection, { after, limit: limit + 1, newestFirst: order === 'newest' });
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    entries: rows.slice(0, limit).map(toListedEntry),
    totals: toTotals(totalOf(db, selection)),
    next_cursor: last ? encodeCursor(positionOf(last)) : null,
  };
}
