import { z } from 'zod';
import type { Person } from '../../core/entries.js';

const text = z.string().nullable();

export const rangeShape = { start_date: z.string(), end_date: z.string() };

export const durationShape = { duration_seconds: z.number(), duration_hours: z.number() };

export const userSchema = z.object({ id: z.string(), email: text, name: text });
export type User = z.output<typeof userSchema>;

export function toUser({ id, email, name }: Person): User {
  return { id: String(id), email, name };
}

export function nameOfUser({ id, name, email }: User): string {
  return name ?? email ?? `user-${id}`;
}

export const matchedBySchema = z.enum(['hand', 'reference', 'rule', 'title']);

export const detailsSchema = z.object({
  title: text,
  url: text,
  state: text,
  done: z.boolean().nullable(),
  assignees: z.array(z.object({ name: text, email: text })),
  estimate_hours: z.number().nullable(),
  parent: z.object({ key: z.string(), title: text }).nullable(),
  /** Null until Fibery or Todoist has been asked. */
  found: z.boolean().nullable(),
});
export type Details = z.output<typeof detailsSchema>;

export const entitySchema = z.object({
  key: z.string(),
  system: z.enum(['fibery', 'todoist']),
  database: text,
  type: text,
  id: z.string(),
  project: text,
  label: z.string(),
  ...detailsSchema.shape,
  due: text,
  deadline: text,
});
export type Entity = z.output<typeof entitySchema>;

/** The best name there is: the real title, else what people wrote, else the key. */
export function nameOfEntity({ title, label, key }: Pick<Entity, 'title' | 'label' | 'key'>): string {
  return [title, label].find(Boolean) ?? key;
}

export const metadataSchema = z.object({
  source: z.enum(['api', 'cache', 'file', 'demo']),
  entries_fetched: z.number(),
  start_date: z.string(),
  end_date: z.string(),
  fetched_at: text,
  complete: z.boolean(),
  stale: z.boolean(),
  missing_days: z.array(z.string()),
  warnings: z.array(z.string()),
  /** For an answer with all-time figures: the days that they are for, and those of them that have been fetched. */
  history: z.object({ ...rangeShape, complete: z.boolean(), covered: z.array(z.object(rangeShape)) }).optional(),
  /** Whom and what a name or a title in the question was taken to mean. */
  resolved: z
    .object({ user: userSchema, entity: z.object({ key: z.string(), title: text }) })
    .partial()
    .optional(),
  /** For a list whose data is a bare array, and for a tool's answer that was cut. */
  next_cursor: z.string().optional(),
});
export type Metadata = z.output<typeof metadataSchema>;
