import { z } from 'zod';
import {
  changeEach,
  checkDeadlines,
  completeTask,
  countResults,
  moveTask,
  reopenTask,
  taskResultsSchema,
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

type Input = TaskFields & Place & { task_ids: string[] };

function forEachTask(fields: Action['input'], toChange: (id: string, input: Input) => Change): Action {
  return {
    input: { task_ids: taskIds, ...fields },
    async run(input: Input, context) {
      const results = await changeEach(
        context,
        input.task_ids.map((id) => toChange(id, input)),
      );
      const changed = results.flatMap(({ success, task_id: id }) => (success ? id : []));
      if (input.deadline) await checkDeadlines(context, changed);
      return { total_tasks: results.length, ...countResults(results) };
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
  output: taskResultsSchema,
});
