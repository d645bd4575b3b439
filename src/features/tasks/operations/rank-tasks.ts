import { z } from 'zod';
import { entityKey, todoistTask } from '../../../core/entities.js';
import { AppError } from '../../../core/errors.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation, execute } from '../../../surfaces/operations/operation.js';
import { startTimer } from '../../timers/index.js';
import { rememberNext } from '../last-next.js';
import { nextTasks } from '../next.js';
import type { Score } from '../ranking.js';
import { selectTasks, type SelectedTask } from '../selection.js';
import { trackedNote } from '../tracked.js';
import { findTasks } from './find-tasks.js';
import { withTaskContext } from './tool.js';

export const rankTasks = defineOperation({
  name: 'rank_tasks',
  title: 'Rank Todoist tasks',
  description: "The token owner's open tasks by points, with the reasons. It can start the first one's timer.",
  input: findTasks.input.omit({ task_ids: true, sort: true }).extend({
    start: flag.optional().describe("Start the first task's Toggl timer"),
    dry_run: flag.optional().describe('With --start: only say what would happen'),
  }),
  output: z.object({
    results: z.array(z.custom<SelectedTask & Score>()),
    tracked_note: z.string(),
    started: startTimer.output.optional(),
  }),
  access: 'read',
  accessFor: ({ start }) => (start ? 'write' : 'read'),
  changes: { where: 'outside', destructive: false, idempotent: true },

  run: ({ start, dry_run: dryRun, limit, ...filters }, context) =>
    withTaskContext(context, async (taskContext) => {
      const selected = await selectTasks(taskContext, filters);
      const results = await nextTasks(taskContext, selected, { query: filters.filter, limit });
      rememberNext(taskContext, results[0]);
      const ranking = { results, tracked_note: trackedNote(taskContext) };
      if (!start) return ranking;
      if (!results[0]) throw new AppError('NOT_FOUND', 'No task matches. No timer was started.');
      const entity = entityKey(todoistTask(results[0].id));
      const { data: started, metadata } = await execute(startTimer, { entity, dry_run: dryRun }, context);
      taskContext.warnings.push(...(metadata?.warnings ?? []));
      return { ...ranking, started };
    }),
});
