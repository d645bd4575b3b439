import { z } from 'zod';
import type { Page } from '../../../connectors/todoist/lists.js';
import type { Task } from '../../../connectors/todoist/shapes.js';
import { isDay } from '../../../core/days.js';
import { requireDue, rescheduleTask } from '../changes.js';
import { ownerMoment, readAfterChange, sendChange, type Change, type TaskContext } from '../context.js';
import { readRecurrences, warnOfDates } from '../date-warnings.js';
import { dueFields, isDateTime, labelName, placeFields, query, taskId } from '../fields.js';
import { withAssigneeId, withNames } from '../names.js';
import { nextTasks } from '../next.js';
import { allOpenTasks, completedTasksPage, inScope, openTasksPage, readTask, slicePage } from '../read-tasks.js';
import { orStoredCopy, withoutUnstored } from '../stored-copy.js';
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
  const [shown] = await withNames(context, await withTime(context, [task]));
  return { ...shown, tracked_note: trackedNote(context) };
}

export async function showPage(context: TaskContext, { results, next_cursor }: Page<Task>): Promise<object> {
  const shown = await withNames(context, await withTime(context, results));
  return {
    results: context.stale ? shown.map(withoutUnstored) : shown,
    next_cursor,
    tracked_note: trackedNote(context),
  };
}

async function changeAndShowTask(context: TaskContext, change: Change): Promise<object> {
  const recurrences = await readRecurrences(context, [change]);
  return changeAndShow(context, change, async (id) => {
    const task = await readTask(context, id);
    if (change.args.deadline || change.args.due !== undefined)
      await readAfterChange(context, () => warnOfDates(context, [task], recurrences));
    return showTask(context, task);
  });
}

function changeAction(definition: TaskChange): Action {
  return {
    input: definition.input,
    run: async (input, context) =>
      changeAndShowTask(context, definition.toChange(await withAssigneeId(context, input))),
  };
}

export const todoistTasks = defineTool({
  name: 'todoist_tasks',
  title: 'Todoist tasks',
  description:
    'Reads and changes Todoist tasks, each with tracked_hours from Toggl. next ranks open tasks and says why. ' +
    'complete advances a recurring task. reschedule with due_date keeps the time and recurrence; update replaces ' +
    'them. move takes one of project_id, section_id, parent_id.',
  readDescription: 'Reads Todoist tasks, each with tracked_hours from Toggl. next ranks open tasks and says why.',
  describe: { task_id: 'Its id or URL', label: 'Only tasks with this label' },
  actions: {
    create: changeAction(TASK_CHANGES.create),
    get: defineAction({
      input: { task_id: taskId },
      reads: true,
      run: async (input, context) => showTask(context, await readTask(context, input.task_id)),
    }),
    update: changeAction(TASK_CHANGES.update),
    reschedule: defineAction({
      input: { task_id: taskId, ...dueFields },
      async run({ task_id: id, ...when }, context) {
        requireDue(when);
        return changeAndShowTask(
          context,
          rescheduleTask(await readTask(context, id), when, await ownerMoment(context)),
        );
      },
    }),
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
      run: (input, context) =>
        orStoredCopy(context, { query: input.query, label: input.label }, async (stored) =>
          showPage(context, stored ? slicePage(inScope(stored, input), input) : await openTasksPage(context, input)),
        ),
    }),
    list_completed: defineAction({
      input: {
        since: dayOrTime.optional().describe('list_completed: first day; default a week back'),
        until: dayOrTime.optional().describe('Last day, within 3 months'),
        by: z.enum(['completion_date', 'due_date']).optional().describe('The date that since and until bound'),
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
