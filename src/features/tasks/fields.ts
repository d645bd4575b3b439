import { z } from 'zod';
import { isDay } from '../../core/days.js';
import { findEntityInput } from '../../core/references.js';
import { EMPTY_CLEARS } from '../../surfaces/operations/tools/arguments.js';

// Arguments under Todoist's names and with Todoist's limits, so that nothing is sent that it would refuse.

export const MAX_TITLE_LENGTH = 500;

/** Todoist counts characters, where `length` would count an emoji twice. */
export function textUpTo(max: number): z.ZodString {
  const message = `must have at most ${max.toLocaleString('en-US')} characters`;
  return z.string().refine((text) => text.length <= max || Array.from(text).length <= max, message);
}

export function nonEmptyText(max: number): z.ZodString {
  return textUpTo(max).refine((text) => text.trim() !== '', 'must not be empty');
}

const numberAsText = (value: unknown): unknown => (typeof value === 'number' ? String(value) : value);

export const id = z.preprocess(
  numberAsText,
  z.string().refine((text) => /^[\w-]{1,64}$/.test(text), 'must be a Todoist id'),
);

/** Also takes the key, reference or URL by which reports know the task. */
export const taskId = z.preprocess((value) => {
  const entity = typeof value === 'string' ? findEntityInput(value) : null;
  return entity?.system === 'todoist' ? entity.id : value;
}, id);

const TIME = /^T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d)?$/;

export const isDateTime = (text: string): boolean => isDay(text.slice(0, 10)) && TIME.test(text.slice(10));

export const dateTime = z.string().refine(isDateTime, 'must be a time such as 2026-10-20T09:30:00');
export const query = nonEmptyText(1024).describe('Todoist filter, such as "today & #Work"');
export const labelName = nonEmptyText(60);
export const dueString = nonEmptyText(150);

/** Clears a field. Unlike null, no model sends it for an argument that it does not use. */
export const REMOVE = 'remove';

const dayOrRemove = z
  .string()
  .refine((text) => text === REMOVE || isDay(text), 'must be a real date written YYYY-MM-DD');

export const placeFields = {
  project_id: id.optional().describe('Project id'),
  section_id: id.optional().describe('Section id'),
  parent_id: taskId.optional().describe('Parent task id'),
};

export const textFields = {
  content: nonEmptyText(MAX_TITLE_LENGTH).optional().describe('The title'),
  description: textUpTo(16_383)
    .optional()
    .meta({ ...EMPTY_CLEARS, description: 'Notes, or "remove"' }),
};

export const dueFields = {
  due_string: dueString.optional().describe('Due in words, or "remove"'),
  due_date: dayOrRemove.optional().describe('YYYY-MM-DD'),
  due_datetime: dateTime.optional().describe('ISO 8601'),
  due_lang: nonEmptyText(5).optional().describe('Language of due_string'),
};

/** What may be set on many tasks at once. */
export const planFields = {
  labels: z
    .preprocess((value) => (value === REMOVE ? [] : value), z.array(labelName).max(100))
    .optional()
    .describe('Names; replaces all'),
  priority: z.int().min(1).max(4).optional().describe('4 is most urgent (p1)'),
  assignee_id: z
    .preprocess(numberAsText, nonEmptyText(320))
    .nullable()
    .optional()
    .describe('Name, email, id, "me" or "remove"'),
  duration: z
    .union([z.int().min(1), z.literal(REMOVE), z.null()], 'must be a whole number from 1, or "remove"')
    .optional()
    .describe('The estimate'),
  duration_unit: z.enum(['minute', 'day']).optional().describe('Default minute'),
  ...dueFields,
  deadline: dayOrRemove.nullable().optional().describe('YYYY-MM-DD or "remove"'),
};

export type Place = z.output<z.ZodObject<typeof placeFields>>;
export type TaskFields = z.output<z.ZodObject<typeof textFields & typeof planFields>>;
