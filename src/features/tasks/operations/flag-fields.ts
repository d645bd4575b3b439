import { z } from 'zod';
import { isDay } from '../../../core/days.js';
import { count, flag, MAX_TEXT_LENGTH, text } from '../../../surfaces/operations/inputs.js';
import { nonEmptyText, REMOVE } from '../fields.js';
import { PRIORITIES } from '../ranking.js';

// A task's fields as people type them, where the tools take them under Todoist's names.

const YEAR_IN_MINUTES = 365 * 24 * 60;

/** An id, key, reference, URL or title. */
export const taskName = nonEmptyText(MAX_TEXT_LENGTH);
export const dryRunField = { dry_run: flag.optional().describe('Only say what would happen') };
export const commaList = text.transform((value) => value.split(',').map((item) => item.trim()));

/** A bare number is refused, because Todoist's app and its API count in opposite directions. */
export const priority = z
  .string()
  .toLowerCase()
  .transform((word) =>
    /^p[1-4]$/.test(word) ? 5 - Number(word[1]) : PRIORITIES.findIndex((name) => name === word) + 1,
  )
  .refine((level) => level > 0, 'must be p1, p2, p3 or p4, or high, medium, low or none');

const anyText = z.string().optional();

export const flagFields = {
  due: anyText.describe('A date, or words such as "every monday"'),
  deadline: anyText.describe('YYYY-MM-DD'),
  priority: priority.optional().describe('p1 (high) to p4 (none)'),
  label: commaList.optional().describe('Comma-separated'),
  duration: z
    .union([count(YEAR_IN_MINUTES), z.literal(REMOVE)], `must be a whole number from 1 to ${YEAR_IN_MINUTES}`)
    .optional()
    .describe('The estimate, in minutes'),
  assignee: anyText.describe('A name, an email, or me'),
  description: anyText.describe('Notes below the title'),
};

export function toToolArguments({
  due,
  label,
  assignee,
  ...rest
}: z.output<z.ZodObject<typeof flagFields>>): Record<string, unknown> {
  return {
    ...rest,
    labels: label?.join() === REMOVE ? [] : label,
    assignee_id: assignee,
    [due !== undefined && isDay(due) ? 'due_date' : 'due_string']: due,
  };
}
