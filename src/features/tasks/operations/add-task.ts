import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { defineOperation, execute } from '../../../surfaces/operations/operation.js';
import { openTaskContext } from '../context.js';
import { findPlace } from '../find-project.js';
import { taskFinder } from '../find-task.js';
import { withAssigneeId } from '../names.js';
import { dryRunField, flagFields, taskName, toToolArguments } from './flag-fields.js';
import { TASK_CHANGES } from './task-changes.js';
import { todoistTasks } from './todoist-tasks.js';
import { parseArguments } from './tool.js';

export const addTask = defineOperation({
  name: 'add_task',
  title: 'Add a Todoist task',
  description: 'Adds a task to a project or section given by name, or under another task.',
  input: z.strictObject({
    content: z.string(),
    project: z.string().optional().describe('By name or id; default the inbox'),
    section: z.string().optional().describe('A section of that project'),
    under: taskName.optional().describe('Instead: the task whose subtask it is, by id or title'),
    ...flagFields,
    ...dryRunField,
  }),
  output: z.looseObject({ id: z.string().nullish(), dry_run: z.literal(true).optional() }),
  access: 'write',
  changes: { where: 'outside', destructive: false, idempotent: false },

  async run({ content, project, section, under, dry_run: dryRun, ...flags }, context) {
    if (project === undefined ? section !== undefined : under !== undefined) {
      throw new AppError('INVALID_PARAMS', 'Give --project, with or without --section, or else --under.');
    }
    const taskContext = openTaskContext(context.services, context.wait);
    const given = parseArguments('create', TASK_CHANGES.create.input, { content, ...toToolArguments(flags) });
    const fields = {
      ...(await withAssigneeId(taskContext, given)),
      ...(project !== undefined && (await findPlace(taskContext, project, section)).place),
      ...(under !== undefined && { parent_id: (await taskFinder(taskContext)(under)).id }),
    };
    if (dryRun) return { data: { dry_run: true as const, ...fields } };
    const { data, metadata } = await execute(todoistTasks, { action: 'create', ...fields }, context);
    return { data: data as { id: string | null }, metadata };
  },
});
