import { z } from 'zod';
import { count, flag, MAX_PAGE_SIZE, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { query } from '../fields.js';
import { selectTasks, SORTS, type SelectedTask } from '../selection.js';
import { orStoredCopy, withoutUnstored, type Unstored } from '../stored-copy.js';
import { trackedNote } from '../tracked.js';
import { commaList, priority, taskName } from './flag-fields.js';
import { withTaskContext } from './tool.js';

/** The selection that every `hourbridge tasks` command starts from. Assistants have Todoist's own query instead. */
export const findTasks = defineOperation({
  name: 'find_tasks',
  title: 'Find Todoist tasks',
  description: 'Open tasks that pass every filter, with their tracked time.',
  input: z.strictObject({
    task_ids: z.array(taskName).optional(),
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
  output: z.object({ results: z.array(z.custom<SelectedTask | Unstored<SelectedTask>>()), tracked_note: z.string() }),
  access: 'read',

  run: (input, context) =>
    withTaskContext(context, (taskContext) => {
      const { task_ids: ids, filter, label, priority: levels, sort, limit } = input;
      const sortsByUnstored = sort === 'priority' || sort === 'points';
      const liveOnly = { task_ids: ids, filter, label, priority: levels, sort: sortsByUnstored ? sort : undefined };
      return orStoredCopy(taskContext, liveOnly, async (stored) => {
        const tasks = (await selectTasks(taskContext, input, { stored })).slice(0, limit);
        return { results: stored ? tasks.map(withoutUnstored) : tasks, tracked_note: trackedNote(taskContext) };
      });
    }),
});
