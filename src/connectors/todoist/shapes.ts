import { z } from 'zod';

// Todoist's objects under Todoist's own field names. A sync may report a deletion with little more than the id.

export function orNull<T extends z.ZodType>(schema: T): z.ZodDefault<z.ZodNullable<T>> {
  return schema.nullable().default(null);
}

export const text = orNull(z.string());
export const isSet = z.preprocess(Boolean, z.boolean()).default(false);
export const anyId = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string());

const dueSchema = z.object({ date: z.string(), timezone: text, string: text, lang: text, is_recurring: isSet });
export type Due = z.output<typeof dueSchema>;

export const taskSchema = z.object({
  id: z.string(),
  content: z.string().default(''),
  description: text,
  project_id: text,
  section_id: text,
  parent_id: text,
  labels: z.array(z.string()).default([]),
  priority: z.number().default(1),
  due: orNull(dueSchema),
  deadline: orNull(z.object({ date: z.string() })),
  duration: orNull(z.object({ amount: z.number(), unit: z.string() })),
  responsible_uid: orNull(anyId),
  child_order: orNull(z.number()),
  checked: isSet,
  is_deleted: isSet,
  added_at: text,
  completed_at: text,
});
export type Task = z.output<typeof taskSchema>;

export const projectSchema = z.object({
  id: z.string(),
  name: z.string().default(''),
  description: text,
  parent_id: text,
  color: text,
  view_style: text,
  child_order: orNull(z.number()),
  inbox_project: isSet,
  is_favorite: isSet,
  is_shared: isSet,
  workspace_id: orNull(z.union([z.string(), z.number()])),
  is_archived: isSet,
  is_deleted: isSet,
});
export type Project = z.output<typeof projectSchema>;

export const sectionSchema = z.object({
  id: z.string(),
  name: z.string().default(''),
  project_id: text,
  section_order: orNull(z.number()),
  is_archived: isSet,
  is_deleted: isSet,
});

export const commentSchema = z.object({
  id: z.string(),
  item_id: text,
  project_id: text,
  content: z.string().default(''),
  posted_uid: orNull(anyId),
  posted_at: text,
  uids_to_notify: orNull(z.array(anyId)),
  file_attachment: orNull(z.record(z.string(), z.unknown())),
  is_deleted: isSet,
});
export type Comment = z.output<typeof commentSchema>;

export const labelSchema = z.object({
  id: anyId,
  name: z.string().default(''),
  color: text,
  order: orNull(z.number()),
  is_favorite: isSet,
  is_deleted: isSet,
});

/** Todoist lists shared labels as bare names. */
export const sharedLabelSchema = z.string().transform((name) => ({ name }));

export const filterSchema = z.object({
  id: anyId,
  name: z.string().default(''),
  query: z.string().default(''),
  color: text,
  item_order: orNull(z.number()),
  is_favorite: isSet,
  is_deleted: isSet,
});

export const reminderSchema = z.object({
  id: anyId,
  item_id: text,
  type: text,
  minute_offset: z.number().nullish(),
  due: dueSchema.nullish(),
  name: z.string().nullish(),
  loc_lat: z.string().nullish(),
  loc_long: z.string().nullish(),
  loc_trigger: z.string().nullish(),
  radius: z.number().nullish(),
  is_deleted: isSet,
});

/** The owner's record also holds the API token, which is why no unknown field is kept. */
export const personSchema = z.object({
  id: anyId,
  full_name: text,
  email: text,
  lang: z.string().nullish(),
  tz_info: orNull(z.object({ timezone: text })),
});
export type Person = z.output<typeof personSchema>;

export const errorSchema = z.object({
  error: z.string().optional(),
  error_tag: z.string().optional(),
  error_code: z.number().optional(),
  http_code: z.number().optional(),
  error_extra: z
    .object({ retry_after: z.number().optional(), argument: z.string().optional(), explanation: z.string().optional() })
    .optional()
    .catch(undefined),
});
export type ErrorBody = z.output<typeof errorSchema>;

export function taskUrl(id: string): string {
  return `https://app.todoist.com/app/task/${id}`;
}

export function plannedSeconds({ duration }: Task): number | null {
  const unit = duration?.unit === 'minute' ? 60 : duration?.unit === 'day' ? 86_400 : undefined;
  return duration && unit ? Math.round(duration.amount * unit) : null;
}

/** The numeric ids of earlier API versions, which only the id mapping accepts. */
export function isOldId(id: string): boolean {
  return /^\d+$/.test(id);
}
