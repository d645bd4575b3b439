import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { plural } from '../../../core/text.js';
import {
  completeTask,
  moveTask,
  reopenTask,
  reorderTask,
  requireAnyField,
  requireDue,
  rescheduleTask,
  updateTask,
} from '../changes.js';
import { ownerMoment, type Change, type TaskContext } from '../context.js';
import { dueFields, placeFields, planFields, taskId, type Place } from '../fields.js';
import { withAssigneeId } from '../names.js';
import { openTasksById } from '../read-tasks.js';
import { findTopAncestors } from '../subtasks.js';
import { changeEach, countResults, taskResult, taskResultsSchema, type TaskResult } from '../task-results.js';
import { defineAction, defineTool, type Action } from './tool.js';

const MAX_TASKS = 50;

const taskIds = z
  .array(taskId)
  .transform((ids) => [...new Set(ids)])
  .refine((ids) => ids.length >= 1 && ids.length <= MAX_TASKS, `must name 1 to ${MAX_TASKS} different tasks`)
  .describe(`1 to ${MAX_TASKS}`);

const summarize = (results: TaskResult[]): object => ({ total_tasks: results.length, ...countResults(results) });
const hasAny = (fields: object): boolean => Object.values(fields).some((value) => value !== undefined);

function forEachTask(toChange: (id: string) => Change): Action {
  return defineAction({
    input: { task_ids: taskIds },
    run: async ({ task_ids: ids }, context) =>
      summarize(
        await changeEach(
          context,
          ids.map((id) => ({ id, changes: [toChange(id)] })),
        ),
      ),
  });
}

/** Moves each task and then makes its other changes. One that goes along with an ancestor shares that move's fate. */
async function moveAndChange(
  context: TaskContext,
  ids: string[],
  place: Place,
  otherChanges: (id: string, index: number) => Change[] = () => [],
  staying = new Set<string>(),
): Promise<TaskResult[]> {
  const tasks = ids.map((id, index) => ({ id, move: moveTask(id, place), others: otherChanges(id, index) }));
  const moving = ids.filter((id) => id !== place.parent_id && !staying.has(id));
  const ancestors = await findTopAncestors(context, moving.length > 1 ? await openTasksById(context, moving) : []);
  if (ancestors.size > 0) {
    context.warnings.push(
      `${plural(ancestors.size, 'subtask')} stayed under a parent that is moved. To detach one, move it alone.`,
    );
  }
  const results = await changeEach(
    context,
    tasks.map(({ id, move, others }) => ({
      id,
      changes: ancestors.has(id) || staying.has(id) ? others : [move, ...others],
    })),
  );
  return results.map((result) => {
    const above = results.find(({ task_id: id }) => id === ancestors.get(result.task_id));
    if (!result.success || !above?.error) return result;
    return taskResult(result.task_id, `It moves with task ${above.task_id}, which failed: ${above.error}`);
  });
}

const update = defineAction({
  input: {
    task_ids: taskIds,
    ...planFields,
    deadline_date: planFields.deadline.describe('The same as deadline'),
    order: z.int().min(0).optional().describe('Position of the first task; the others follow'),
    ...placeFields,
  },
  async run({ task_ids: ids, deadline_date: alias, order, project_id, section_id, parent_id, ...rest }, context) {
    if (alias !== undefined && rest.deadline !== undefined && alias !== rest.deadline) {
      throw new AppError('INVALID_PARAMS', 'Give only one of deadline and deadline_date.');
    }
    const place = { project_id, section_id, parent_id };
    const fields = await withAssigneeId(context, alias === undefined ? rest : { ...rest, deadline: alias });
    requireAnyField({ ...fields, ...place, order });
    const changesOf = (id: string, index: number): Change[] => [
      ...(hasAny(fields) ? [updateTask(id, fields)] : []),
      ...(order === undefined ? [] : [reorderTask(id, order + index)]),
    ];
    if (hasAny(place)) {
      // Beside other changes, a task's own project only describes it. A move there would take it from its parent and section.
      const isAside = project_id !== undefined && changesOf('', 0).length > 0;
      const tasks = isAside ? await openTasksById(context, ids) : [];
      const staying = new Set(tasks.flatMap((task) => (task.project_id === project_id ? task.id : [])));
      return summarize(await moveAndChange(context, ids, place, changesOf, staying));
    }
    return summarize(
      await changeEach(
        context,
        ids.map((id, index) => ({ id, changes: changesOf(id, index) })),
      ),
    );
  },
});

const reschedule = defineAction({
  input: { task_ids: taskIds, ...dueFields },
  async run({ task_ids: ids, ...when }, context) {
    requireDue(when);
    const [tasks, moment] = [await openTasksById(context, ids), await ownerMoment(context)];
    const results = await changeEach(
      context,
      tasks.map((task) => ({ id: task.id, changes: [rescheduleTask(task, when, moment)] })),
    );
    return summarize(
      ids.map(
        (id) =>
          results.find(({ task_id: changed }) => changed === id) ?? taskResult(id, 'Todoist has no such open task.'),
      ),
    );
  },
});

export const todoistBulkTasks = defineTool({
  name: 'todoist_bulk_tasks',
  title: 'Change many Todoist tasks',
  description:
    'Makes one change to many tasks; never content, description or comments. Each succeeds or fails alone. ' +
    'reschedule with due_date keeps each time and recurrence. update can also move.',
  actions: {
    update,
    reschedule,
    complete: forEachTask(completeTask),
    uncomplete: forEachTask(reopenTask),
    move: defineAction({
      input: { task_ids: taskIds, ...placeFields },
      run: async ({ task_ids: ids, ...place }, context) => summarize(await moveAndChange(context, ids, place)),
    }),
  },
  output: taskResultsSchema,
});
