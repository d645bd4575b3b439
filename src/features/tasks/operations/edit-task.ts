import { z } from 'zod';
import { MAX_COMMENT_LENGTH } from '../../../connectors/todoist/commands.js';
import { defineOperation, execute } from '../../../surfaces/operations/operation.js';
import { requireAnyField } from '../changes.js';
import { openTaskContext } from '../context.js';
import { nonEmptyText, planFields, textFields } from '../fields.js';
import { taskFinder } from '../find-task.js';
import { withAssigneeId } from '../names.js';
import { dryRunField, flagFields, taskName, toToolArguments } from './flag-fields.js';
import { todoistComments } from './todoist-comments.js';
import { todoistTasks } from './todoist-tasks.js';
import { parseArguments } from './tool.js';

const editSchema = z.object({ dry_run: z.boolean(), task_id: z.string(), content: z.string() });

export const editTask = defineOperation({
  name: 'update_task',
  title: 'Update a Todoist task',
  description: 'Change the fields of a task; the value "remove" clears one',
  input: z.strictObject({
    task: taskName,
    title: textFields.content.describe('The new title'),
    ...flagFields,
    ...dryRunField,
  }),
  output: editSchema.extend({ fields: z.record(z.string(), z.unknown()), task: z.unknown().describe('As it now is') }),
  access: 'write',
  changes: { where: 'outside', destructive: true, idempotent: true },

  async run({ task, title, dry_run: dryRun = false, ...flags }, context) {
    const given = parseArguments(
      'update',
      { ...textFields, ...planFields },
      { content: title, ...toToolArguments(flags) },
    );
    requireAnyField(given);
    const taskContext = openTaskContext(context.services, context.wait);
    const { id, content } = await taskFinder(taskContext)(task);
    const fields = await withAssigneeId(taskContext, given);
    const made = dryRun
      ? undefined
      : await execute(todoistTasks, { action: 'update', task_id: id, ...fields }, context);
    return {
      data: { dry_run: dryRun, task_id: id, content, fields, task: made?.data ?? null },
      metadata: made?.metadata,
    };
  },
});

export const commentOnTask = defineOperation({
  name: 'comment_on_task',
  title: 'Comment on a Todoist task',
  description: 'Add a comment to a task',
  input: z.strictObject({ task: taskName, text: nonEmptyText(MAX_COMMENT_LENGTH), ...dryRunField }),
  output: editSchema.extend({ comment: z.unknown() }),
  access: 'write',
  changes: { where: 'outside', destructive: false, idempotent: false },

  async run({ task, text, dry_run: dryRun = false }, context) {
    const { id, content } = await taskFinder(openTaskContext(context.services, context.wait))(task);
    const made = dryRun
      ? undefined
      : await execute(todoistComments, { action: 'create', task_id: id, content: text }, context);
    return { data: { dry_run: dryRun, task_id: id, content, comment: made?.data ?? null }, metadata: made?.metadata };
  },
});
