import { z } from 'zod';
import { DIMENSIONS } from '../../core/dimensions.js';

// Query strings and flags bring text where JSON brings booleans and numbers, so these take both.

export const MAX_PAGE_SIZE = 10_000;
export const MAX_TEXT_LENGTH = 4096;

export const text = z.string().min(1, 'must not be empty').max(MAX_TEXT_LENGTH);

export const flag = z.preprocess(
  (value) => (value === 'true' ? true : value === 'false' ? false : value),
  z.boolean('must be true or false'),
);

export function count(max: number): z.ZodType<number> {
  const message = `must be a whole number from 1 to ${max}`;
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value),
    z.int(message).min(1, message).max(max, message),
  );
}

export const id = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), text);

// The dates are plain strings here, so that a bad one gets INVALID_DATE_FORMAT and not a schema failure.
export const rangeInput = {
  start_date: z.string().optional().describe('YYYY-MM-DD. Alone: up to today'),
  end_date: z.string().optional().describe('Last day, included'),
  period: z
    .string()
    .optional()
    .describe('Or: this-week (default), last-month, last-7-days, all-time, tuesday, 2026-W41, 2026-10…'),
};

export const filterInput = {
  user_id: id.optional().describe('One name, email or id'),
  entity: text.optional().describe('One title, key, reference or URL'),
  include_descendants: flag.optional().describe('Also the work below entity'),
  database: text.optional().describe('Fibery space, or Todoist'),
  type: text.optional().describe('Such as Task or Bug'),
  project: text.optional().describe("The reference's project"),
  toggl_project: text.optional().describe('Toggl project name'),
  toggl_task: text.optional().describe('Toggl task name'),
  client: text.optional().describe('Toggl client name'),
  tag: text.optional().describe('Toggl tag name'),
  exclude_toggl_project: text.optional().describe('One to leave out'),
  exclude_client: text.optional().describe('One to leave out'),
  exclude_tag: text.optional().describe('A comma list'),
  state: text.optional().describe("The entity's state now"),
  done: flag.optional().describe('Finished or open'),
  billable: flag.optional().describe('Billable or not'),
  matched: flag.optional().describe('Linked to an entity'),
  overhead: z
    .preprocess((value) => (typeof value === 'boolean' ? String(value) : value), text)
    .optional()
    .describe('A name, true for any, false for none'),
  search: text.optional().describe('In the description'),
};

/** A tool whose job is not to filter leaves these out of its listing. */
export const FINER_FILTERS = [
  'toggl_task',
  'exclude_toggl_project',
  'exclude_client',
  'exclude_tag',
  'state',
  'done',
  'overhead',
];

export const selectionInput = {
  ...rangeInput,
  ...filterInput,
  allow_partial: flag.optional().describe('Even if days are missing'),
};

/** What a rule or an assignment names. */
export const targetInput = {
  entity: text.optional().describe('A key, reference or URL'),
  overhead: text.optional().describe('Instead of entity: a name such as Meetings'),
};

export const pageInput = {
  limit: count(MAX_PAGE_SIZE).optional().describe('Rows per page. Totals cover all rows'),
  cursor: text.optional().describe('The last next_cursor'),
};

export const compactInput = {
  compact: flag.optional().describe('Short rows in data.table. Recommended'),
};

/** What people and models say for a dimension. */
const SYNONYMS = new Map([
  ['person', 'user'],
  ['people', 'user'],
  ['feature', 'root'],
  ['date', 'day'],
]);

export const groupByInput = z
  .preprocess((value) => (Array.isArray(value) ? value.join() : value), text)
  .transform((value) => [
    ...new Set(value.split(',').map((name) => SYNONYMS.get(name.trim()) ?? name.trim().replace('-', '_'))),
  ])
  .pipe(z.array(z.enum(DIMENSIONS, `must be a comma list of ${DIMENSIONS.join(', ')}`)));

export const amountsInput = { amounts: flag.optional().describe('Adds money') };
