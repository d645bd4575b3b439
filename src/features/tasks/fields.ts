import { z } from 'zod';
import { isDay } from '../../core/days.js';
import { findEntityInput } from '../../core/references.js';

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

export const id = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string().refine((text) => /^[\w-]{1,64}$/.test(text), 'must be a Todoist id'),
);

/** Also takes the key, reference or URL by which reports know the task. */
export const taskId = z.preprocess((value) => {
  const entity = typeof value === 'string' ? findEntityInput(value) : null;
  return entity?.system === 'todoist' ? entity.id : value;
}, id);

export const day = z.string().refine(isDay, 'must be a real date written YYYY-MM-DD');

const TIME = /^T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d)?$/;

export const isDateTime = (text: string): boolean => isDay(text.slice(0, 10)) && TIME.test(text.slice(10));

export const dateTime = z.string().refine(isDateTime, 'must be a time such as 2026-10-20T09:30:00');
export const query = nonEmptyText(1024).describe('Todoist filter, such as "today & #Work"');
export const labelName = nonEmptyText(60);
export const dueString = nonEmptyText(150);

export const placeFields = { project_id: id.optional(), section_id: id.optional(), parent_id: taskId.optional() };

export const textFields = {
  content: nonEmptyText(MAX_TITLE_LENGTH).optional(),
  description: textUpTo(16_383).optional(),
};

/** What may be set on many tasks at once. */
export const planFields = {
  labels: z.array(labelName).max(100).optional().describe('Names; replaces all'),
  priority: z.int().min(1).max(4).optional().describe('4 is most urgent (p1)'),
  assignee_id: id.nullable().optional(),
  duration: z.int().min(1).nullable().optional().describe('The estimate'),
  duration_unit: z.enum(['minute', 'day']).optional(),
  due_string: dueString.optional().describe('In words; "no date" clears'),
  due_date: day.optional().describe('YYYY-MM-DD'),
  due_datetime: dateTime.optional(),
  due_lang: nonEmptyText(5).optional(),
  deadline: day.nullable().optional().describe('YYYY-MM-DD; null removes'),
};

export type Place = z.output<z.ZodObject<typeof placeFields>>;
export type TaskFields = z.output<z.ZodObject<typeof textFields & typeof planFields>>;
