import { z } from 'zod';
import type { Page } from '../../../connectors/todoist/lists.js';
import type { Task } from '../../../connectors/todoist/shapes.js';
import { isDay } from '../../../core/days.js';
import { warnOfDeadlines } from '../changes.js';
import { afterChange, send, type TaskContext } from '../context.js';
import { isDateTime, labelName, placeFields, query, taskId } from '../fields.js';
import { nextTasks } from '../next.js';
import { allOpenTasks, completedTasksPage, openTasksPage, readTask } from '../read-tasks.js';
import { trackedNote, withTime } from '../tracked.js';
import { batch } from './batch.js';
import { changeAndShow } from './resource.js';
import { TASK_CHANGES, type TaskChange } from './task-changes.js';
import { confirmField, defineAction, defineTool, pageFields, requireConfirm, type Action } from './tool.js';

const scopeFields = { query: query.optional(), ...placeFields };
const moment = z.string().refine((text) => isDay(text) || isDateTime(text), 'must be a date or a time, as in ISO 8601');

async function showTask(desk: TaskContext, task: Task): Promise<object> {
  const [tracked] = await withTime(desk, [task]);
  return { ...tracked, tracked_note: trackedNote(desk.db) };
}

export async function showPage(desk: TaskContext, { results, next_cursor }: Page<Task>): Promise<object> {
  return { results: await withTime(desk, results), next_cursor, tracked_note: trackedNote(desk.db) };
}

function changing(definition: TaskChange): Action {
  return {
    input: definition.input,
    run: (input, desk) =>
      changeAndShow(desk, definition.toChange(input), async (id) => {
        const task = await readTask(desk, id);
        if (task.deadline && (input.deadline ?? input.due_string))
          await afterChange(desk, () => warnOfDeadlines(desk, [task]));
        return showTask(desk, task);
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
    create: changing(TASK_CHANGES.create),
    get: defineAction({
      input: { task_id: taskId },
      reads: true,
      run: async (input, desk) => showTask(desk, await readTask(desk, input.task_id)),
    }),
    update: changing(TASK_CHANGES.update),
    delete: defineAction({
      input: { task_id: taskId, ...confirmField },
      async run(input, desk) {
        requireConfirm(input, 'delete the task and its subtasks');
        await send(desk, TASK_CHANGES.delete.toChange(input));
        return { id: input.task_id, is_deleted: true };
      },
    }),
    list: defineAction({
      input: { ...scopeFields, label: labelName.optional(), ...pageFields },
      reads: true,
      run: async (input, desk) => showPage(desk, await openTasksPage(desk, input)),
    }),
    list_completed: defineAction({
      input: {
        since: moment.optional().describe('list_completed: first day; default a week back'),
        until: moment.optional().describe('Last day, within 3 months'),
        by: z.enum(['completion_date', 'due_date']).optional(),
        ...scopeFields,
        ...pageFields,
      },
      reads: true,
      run: async (input, desk) => showPage(desk, await completedTasksPage(desk, input)),
    }),
    complete: changing(TASK_CHANGES.complete),
    uncomplete: changing(TASK_CHANGES.uncomplete),
    move: changing(TASK_CHANGES.move),
    next: defineAction({
      input: { ...scopeFields, label: labelName.optional(), limit: pageFields.limit },
      reads: true,
      async run(input, desk) {
        const results = await nextTasks(desk, await allOpenTasks(desk, input), input);
        return showPage(desk, { results, next_cursor: null });
      },
    }),
    batch,
  },
});
