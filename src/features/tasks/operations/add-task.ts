import { z } from 'zod';
import { isDay } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { count, flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation, execute } from '../../../surfaces/operations/operation.js';
import { openTaskContext } from '../context.js';
import { findPlace } from '../find-project.js';
import { commaList, priority } from './find-tasks.js';
import { TASK_CHANGES } from './task-changes.js';
import { todoistTasks } from './todoist-tasks.js';
import { parseArguments } from './tool.js';

const YEAR_IN_MINUTES = 365 * 24 * 60;

const text = z.string().optional();

export const addTask = defineOperation({
  name: 'add_task',
  title: 'Add a Todoist task',
  description: 'Adds a task to a project or section given by name, or under another task.',
  input: z.strictObject({
    content: z.string(),
    project: text.describe('By name or id; default the inbox'),
    section: text.describe('A section of that project'),
    under: text.describe('Instead: the task whose subtask it is'),
    due: text.describe('A date, or words such as "every monday"'),
    deadline: text.describe('YYYY-MM-DD'),
    priority: priority.optional().describe('p1 (high) to p4 (none)'),
    label: commaList.optional().describe('Comma-separated'),
    duration: count(YEAR_IN_MINUTES).optional().describe('The estimate, in minutes'),
    description: text.describe('Notes below the title'),
    dry_run: flag.optional().describe('Only say what would happen'),
  }),
  output: z.looseObject({ id: z.string().nullish(), dry_run: z.literal(true).optional() }),
  access: 'write',
  changes: { where: 'outside', destructive: false, idempotent: false },

  async run({ project, section, under, due, label, dry_run: dryRun, ...rest }, context) {
    if (project === undefined ? section !== undefined : under !== undefined) {
      throw new AppError('INVALID_PARAMS', 'Give --project, with or without --section, or else --under.');
    }
    const taskContext = openTaskContext(context.services, context.wait);
    const fields = parseArguments('create', TASK_CHANGES.create.input, {
      ...rest,
      ...(project !== undefined && (await findPlace(taskContext, project, section)).place),
      parent_id: under,
      labels: label,
      [due !== undefined && isDay(due) ? 'due_date' : 'due_string']: due,
    });
    if (dryRun) return { data: { dry_run: true as const, ...fields } };
    const { data, metadata } = await execute(todoistTasks, { action: 'create', ...fields }, context);
    return { data: data as { id: string | null }, metadata };
  },
});
