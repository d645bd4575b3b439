import { z } from 'zod';
import { unlessRefused } from '../../../connectors/todoist/refusals.js';
import type { Comment, Task } from '../../../connectors/todoist/shapes.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { ownerTimeZone } from '../context.js';
import { localDate } from '../due.js';
import { taskFinder } from '../find-task.js';
import { withNames } from '../names.js';
import { allOpenTasks } from '../read-tasks.js';
import type { SelectedTask } from '../selection.js';
import { trackedNote, withTime } from '../tracked.js';
import { taskName } from './flag-fields.js';
import { withTaskContext } from './tool.js';

export type TaskView = SelectedTask & { subtasks: Task[]; comments: Comment[]; tracked_note: string };

export const viewTask = defineOperation({
  name: 'view_task',
  title: 'View a Todoist task',
  description: 'Show a task with its tracked time, open subtasks and comments',
  input: z.strictObject({ task: taskName }),
  output: z.custom<TaskView>(),
  access: 'read',

  run: (input, context) =>
    withTaskContext(context, async (taskContext) => {
      const { todoist, call, warnings } = taskContext;
      const task = await taskFinder(taskContext, { allowPart: true })(input.task);
      const [shown] = await withNames(taskContext, await withTime(taskContext, [task]));
      const comments = await todoist.comments(task.id, call).catch(unlessRefused('plan'));
      if (!comments) warnings.push("The account's plan does not allow reading comments.");
      return {
        ...(shown as NonNullable<typeof shown>),
        due_local: task.due && localDate(task.due, await ownerTimeZone(taskContext)),
        subtasks: await allOpenTasks(taskContext, { parent_id: task.id }),
        comments: comments ?? [],
        tracked_note: trackedNote(taskContext),
      };
    }),
});
