import { z } from 'zod';
import { query, taskId } from '../fields.js';
import { PRIORITIES } from '../ranking.js';
import { selectTasks, SORTS, type SelectedTask } from '../selection.js';
import { trackedNote } from '../tracked.js';
import { count, flag, MAX_PAGE_SIZE, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { withTaskContext } from './tool.js';

export const commaList = text.transform((value) => value.split(',').map((item) => item.trim()));

/** A bare number is refused, because Todoist's app and its API count in opposite directions. */
export const priority = z
  .string()
  .toLowerCase()
  .transform((word) =>
    /^p[1-4]$/.test(word) ? 5 - Number(word[1]) : PRIORITIES.findIndex((name) => name === word) + 1,
  )
  .refine((level) => level > 0, 'must be p1, p2, p3 or p4, or high, medium, low or none');

/** The selection that every `hourbridge tasks` command starts from. Assistants have Todoist's own query instead. */
export const findTasks = defineOperation({
  name: 'find_tasks',
  title: 'Find Todoist tasks',
  description: 'Open tasks that pass every filter, with their tracked time.',
  input: z.strictObject({
    task_ids: z.array(taskId).optional(),
    filter: query.optional(),
    project: text.optional().describe('Project name; * is any text and ? one character'),
    name: text.optional().describe('Whole title, with * and ?'),
    label: commaList.optional().describe('Has all of these labels, comma-separated'),
    priority: commaList.pipe(z.array(priority)).optional().describe('Any of p1 (high) to p4 (none), comma-separated'),
    due: text.optional().describe('overdue, none, today, tomorrow, a date, or a period such as this-week'),
    exclude: text.optional().describe('Leave out titles that contain this, with * and ?'),
    over_estimate: flag.optional().describe('Tracked time, with subtasks, is above the planned duration'),
    sort: text
      .pipe(z.enum(SORTS))
      .optional()
      .describe(`One of ${SORTS.join(', ')}. Default due`),
    limit: count(MAX_PAGE_SIZE).optional().describe('At most this many'),
  }),
  output: z.object({ results: z.array(z.custom<SelectedTask>()), tracked_note: z.string() }),
  access: 'read',

  run: (input, context) =>
    withTaskContext(context, async (taskContext) => ({
      results: (await selectTasks(taskContext, input)).slice(0, input.limit),
      tracked_note: trackedNote(taskContext.db),
    })),
});
