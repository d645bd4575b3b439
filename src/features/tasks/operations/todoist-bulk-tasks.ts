import { z } from 'zod';
import {
  changeEach,
  checkDeadlines,
  completeTask,
  moveTask,
  reopenTask,
  tally,
  updateTask,
} from '../changes.js';
import type { Change } from '../context.js';
import { placeFields, planFields, taskId, type Place, type TaskFields } from '../fields.js';
import { defineTool, type Action } from './tool.js';

const MAX_TASKS = 50;

const taskIds = z
  .array(taskId)
  .transform((ids) => [...new Set(ids)])
  .refine((ids) => ids.length >= 1 && ids.length <= MAX_TASKS, `must name 1 to ${MAX_TASKS} different tasks`)
  .describe(`1 to ${MAX_TASKS}`);

const bulkResultSchema = z.object({
  total_tasks: z.number(),
  successful: z.number(),
  failed: z.number(),
  results: z.array(
    z.object({ task_id: z.string(), success: z.boolean(), error: z.string().nullable(), resource_uri: z.string() }),
  ),
});

type Input = TaskFields & Place & { task_ids: string[] };

function forEachTask(fields: Action['input'], toChange: (id: string, input: Input) => Change): Action {
  return {
    input: { task_ids: taskIds, ...fields },
    async run(input: Input, desk) {
      const results = await changeEach(
        desk,
        input.task_ids.map((id) => toChange(id, input)),
      );
      const changed = results.flatMap(({ success, task_id: id }) => (success ? id : []));
      if (input.deadline) await checkDeadlines(desk, changed);
      return { total_tasks: results.length, ...tally(results) };
    },
  };
}

export const todoistBulkTasks = defineTool({
  name: 'todoist_bulk_tasks',
  title: 'Change many Todoist tasks',
  description: 'Makes one change to many tasks; never content, description or comments. Each succeeds or fails alone.',
  actions: {
    update: forEachTask(planFields, updateTask),
    complete: forEachTask({}, completeTask),
    uncomplete: forEachTask({}, reopenTask),
    move: forEachTask(placeFields, moveTask),
  },
  output: bulkResultSchema,
});
