import { z } from 'zod';
import { isoSeconds } from '../../core/clock.js';
import { parseEntityKey } from '../../core/entities.js';
import type { Work as RankedWork } from '../../engine/catalog/suggestions/work.js';
import { totalsSchema, toTotals } from '../../engine/reports/measures.js';
import { durationShape, entitySchema, userSchema } from '../../engine/reports/shapes.js';
import type { Assignment } from '../../store/assignments.js';
import { id, MAX_PAGE_SIZE } from '../../surfaces/operations/inputs.js';

export const workSchema = entitySchema.pick({ key: true, system: true, database: true, type: true, id: true }).extend({
  title: z.string(),
  /** Its parent's title, or else its project. */
  within: z.string().nullable(),
});

export type Work = z.output<typeof workSchema>;

export function toWork({ key, title, within }: RankedWork): Work {
  const { system = 'fibery', database = null, type = null, id = '' } = parseEntityKey(key) ?? {};
  return { key, system, database, type, id, title, within: within[0] ?? null };
}

export const itemSchema = z.object({
  user: userSchema,
  description: z.string(),
  entry_ids: z.array(z.string()),
  ...durationShape,
  days: z.array(z.string()),
  /** Of its first entry. */
  start: z.string(),
  toggl_project: z.string().nullable(),
  /** The overhead that this description was last counted as. */
  last_overhead: z.string().nullable(),
  suggestions: z.array(z.object({ entity: workSchema, confidence: z.number(), reasons: z.array(z.string()) })),
});
export type ReviewItem = z.output<typeof itemSchema>;

export const reviewSchema = z.object({
  items: z.array(itemSchema),
  totals: z.object({
    duration_seconds: z.number(),
    linked_seconds: z.number(),
    overhead_seconds: z.number(),
    unreviewed_seconds: z.number(),
  }),
  /** The names that are in use, as far as the caller may see them. */
  overhead_names: z.array(z.string()),
  total_rows: z.number(),
  next_cursor: z.string().nullable(),
});
export type Review = z.output<typeof reviewSchema>;

export const assignmentSchema = z.object({
  id: z.string(),
  entry_ids: z.array(z.string()),
  user_ids: z.array(z.string()),
  /** Of those of its entries that are stored. */
  descriptions: z.array(z.string()),
  entity: z.object({ key: z.string(), title: z.string().nullable() }).nullable(),
  overhead: z.string().nullable(),
  ...totalsSchema.shape,
  created_at: z.string(),
});

export type Assigned = z.output<typeof assignmentSchema>;

export function toAssignment(assignment: Assignment): Assigned {
  const { id, entryIds, entityKey, entityTitle, overhead, createdAt } = assignment;
  return {
    id: String(id),
    entry_ids: (JSON.parse(entryIds) as number[]).map(String),
    user_ids: (JSON.parse(assignment.userIds) as number[]).map(String),
    descriptions: JSON.parse(assignment.descriptions) as string[],
    entity: entityKey === null ? null : { key: entityKey, title: entityTitle },
    overhead,
    ...toTotals(assignment),
    created_at: isoSeconds(createdAt),
  };
}

const ID_PROBLEM = 'must be ids of time entries';

/** A list, or in a query string or a flag a comma list. */
export const entryIdsInput = z.preprocess(
  (value) => (typeof value === 'string' ? value.split(',') : value),
  z
    .array(
      id.pipe(
        z
          .string()
          .trim()
          .regex(/^\d{1,16}$/, ID_PROBLEM)
          .transform(Number),
      ),
      ID_PROBLEM,
    )
    .min(1, 'must not be empty')
    .max(MAX_PAGE_SIZE),
);
