import type { Command } from 'commander';
import { z } from 'zod';
import { isDay } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { oneLine } from '../../../core/text.js';
import { count } from '../../../surfaces/operations/inputs.js';
import { execute, parseInput, type Context, type Result } from '../../../surfaces/operations/operation.js';
import { commaList, priority } from '../operations/find-tasks.js';
import { TASK_CHANGES } from '../operations/task-changes.js';
import { todoistTasks } from '../operations/todoist-tasks.js';
import { parseArguments } from '../operations/tool.js';
import { openTaskContext } from '../context.js';
import { findPlace } from '../find-project.js';
import { addCommand } from '../../../surfaces/cli/flags.js';
import { flagsOf, withContext } from '../../../surfaces/cli/session.js';
import { printResult } from '../../../surfaces/cli/output.js';

const YEAR_IN_MINUTES = 365 * 24 * 60;

const text = z.string().optional();
const flagsSchema = z.object({
  project: text,
  section: text,
  under: text,
  due: text,
  deadline: text,
  description: text,
  label: commaList.optional(),
  priority: priority.optional(),
  duration: count(YEAR_IN_MINUTES).optional(),
  dryRun: z.boolean().optional(),
});

async function add(content: string, flags: z.output<typeof flagsSchema>, context: Context): Promise<Result> {
  const { project, section, under, due, label, dryRun, ...rest } = flags;
  if (project === undefined ? section !== undefined : under !== undefined) {
    throw new AppError('INVALID_PARAMS', 'Give --project, with or without --section, or else --under.');
  }
  const desk = openTaskContext(context.services, context.wait);
  const fields = parseArguments('create', TASK_CHANGES.create.input, {
    content,
    ...rest,
    ...(project !== undefined && (await findPlace(desk, project, section)).place),
    parent_id: under,
    labels: label,
    [due !== undefined && isDay(due) ? 'due_date' : 'due_string']: due,
  });
  return dryRun
    ? { data: { dry_run: true, ...fields } }
    : execute(todoistTasks, { action: 'create', ...fields }, context);
}

export function addAdd(tasks: Command): void {
  const command = addCommand(tasks, 'add <title...>', 'Add a task', [
    'tasks add Call the printer',
    'tasks add "Write the invoice" --project Accounts --due "friday at 9" --duration 45 --priority p1',
  ])
    .option('--project <project>', 'By name or id; default the inbox')
    .option('--section <section>', 'A section of that project')
    .option('--under <task>', 'Instead: the task whose subtask it is')
    .option('--due <when>', 'A date, or words such as "every monday"')
    .option('--deadline <date>', 'YYYY-MM-DD')
    .option('--priority <level>', 'p1 (high) to p4 (none)')
    .option('--label <names>', 'Comma-separated')
    .option('--duration <minutes>', 'The estimate')
    .option('--description <text>', 'Notes below the title')
    .option('--dry-run', 'Only say what would happen');

  command.action(async (words: string[], given: unknown) => {
    const [title, flags] = [words.join(' '), parseInput(flagsSchema, given)];
    const result = await withContext(command, (context) => add(title, flags, context));
    printResult(result, flagsOf(command), (data) => {
      const { id } = z.object({ id: z.string().nullish() }).parse(data);
      return `${flags.dryRun ? 'Would add' : 'Added'}${id ? ` ${id}` : ''}: ${oneLine(title)}`;
    });
  });
}
