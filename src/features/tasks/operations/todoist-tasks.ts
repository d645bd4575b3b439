import { z } from 'zod';
import type { Page } from '../../../connectors/todoist/lists.js';
import type { Task } from '../../../connectors/todoist/shapes.js';
import { isDay } from '../../../core/days.js';
import { warnOfDeadlines } from '../changes.js';
import { readAfterChange, sendChange, type TaskContext } from '../context.js';
import { isDateTime, labelName, placeFields, query, taskId } from '../fields.js';
import { nextTasks } from '../next.js';
import { allOpenTasks, completedTasksPage, openTasksPage, readTask } from '../read-tasks.js';
import { trackedNote, withTime } from '../tracked.js';
import { batch } from './batch.js';
import { changeAndShow } from './resource.js';
import { TASK_CHANGES, type TaskChange } from './task-changes.js';
import { confirmField, defineAction, defineTool, pageFields, requireConfirm, type Action } from './tool.js';

const scopeFields = { query: query.optional(), ...placeFields };
const dayOrTime = z
  .string()
  .refine((text) => isDay(text) || isDateTime(text), 'must be a date or a time, as in ISO 8601');

async function showTask(context: TaskContext, task: Task): Promise<object> {
  const [tracked] = await withTime(context, [task]);
  return { ...tracked, tracked_note: trackedNote(context.db) };
}

export async function showPage(context: TaskContext, { results, next_cursor }: Page<Task>): Promise<object> {
  return { results: await withTime(context, results), next_cursor, tracked_note: trackedNote(context.db) };
}

function changeAction(definition: TaskChange): Action {
  return {
    input: definition.input,
    run: (input, context) =>
      changeAndShow(context, definition.toChange(input), async (id) => {
        const task = await readTask(context, id);
        if (task.deadline && (input.deadline ?? input.due_string))
          await readAfterChange(context, () => warnOfDeadlines(context, [task]));
        return showTask(context, task);
      }),
  };
}

export const todoistTasks = defineTool({
  name: 'todoist_tasks',
  title: 'Todoist tasks',
  description:
    'Reads and changes Todoist tasks, each with tracked_hours from Toggl. next ranks open tasks and says why. ' +
    'complete advances a recurring task. move takes one of project_id, section_id, parent_id.',
  actions: {
    create: changeAction(TASK_CHANGES.create),
    get: defineAction({
      input: { task_id: taskId },
      reads: true,
      run: async (input, context) => showTask(context, await readTask(context, input.task_id)),
    }),
    update: changeAction(TASK_CHANGES.update),
    delete: defineAction({
      input: { task_id: taskId, ...confirmField },
      async run(input, context) {
        requireConfirm(input, 'delete the task and its subtasks');
        await sendChange(context, TASK_CHANGES.delete.toChange(input));
        return { id: input.task_id, is_deleted: true };
      },
    }),
    list: defineAction({
      input: { ...scopeFields, label: labelName.optional(), ...pageFields },
      reads: true,
      run: async (input, context) => showPage(context, await openTasksPage(context, input)),
    }),
    list_completed: defineAction({
      input: {
        since: dayOrTime.optional().describe('list_completed: first day; default a week back'),
        until: dayOrTime.optional().describe('Last day, within 3 months'),
        by: z.enum(['completion_date', 'due_date']).optional(),
        ...scopeFields,
        ...pageFields,
      },
      reads: true,
      run: async (input, context) => showPage(context, await completedTasksPage(context, input)),
    }),
    complete: changeAction(TASK_CHANGES.complete),
    uncomplete: changeAction(TASK_CHANGES.uncomplete),
    move: changeAction(TASK_CHANGES.move),
    next: defineAction({
      input: { ...scopeFields, label: labelName.optional(), limit: pageFields.limit },
      reads: true,
      async run(input, context) {
        const results = await nextTasks(context, await allOpenTasks(context, input), input);
        return showPage(context, { results, next_cursor: null });
      },
    }),
    batch,
  },
});
