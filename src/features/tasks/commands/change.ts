import type { Command } from 'commander';
import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { plural } from '../../../core/text.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import { findTasks } from '../operations/find-tasks.js';
import { withTaskContext } from '../operations/tool.js';
import { changeEach, tally } from '../changes.js';
import type { TaskContext } from '../context.js';
import { dueString, filled, MAX_TITLE_LENGTH, taskId } from '../fields.js';
import { planCompletion, planMove, planRename, planReschedule, type Step } from '../plans.js';
import { selectTasks, type SelectedTask } from '../selection.js';
import { addCommand, addInputFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { print, printResult, tell, tellWarnings } from '../../../surfaces/cli/output.js';
import { requireYes, withContext } from '../../../surfaces/cli/session.js';
import { renderSteps } from './tables.js';

interface Flags {
  json?: boolean;
  yes?: boolean;
  dryRun?: boolean;
}

interface Verb<Input extends z.ZodObject> {
  name: string;
  summary: string;
  examples: string[];
  /** The command's own flags. */
  input: Input;
  plan(desk: TaskContext, tasks: SelectedTask[], input: z.output<Input>): Promise<Step[]> | Step[];
}

async function change<Input extends z.ZodObject>(
  verb: Verb<Input>,
  ids: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const input = parseInput(verb.input, flags);
  const { sort, limit, ...filters } = parseInput(findTasks.input, inputFrom(command));
  const { task_ids } = parseInput(findTasks.input, { task_ids: ids });
  if (ids.length === 0 && Object.keys(filters).length === 0) {
    throw new AppError('INVALID_PARAMS', 'Name the tasks by id, or select them with a filter such as --due overdue.');
  }

  let steps: Step[] = [];
  const result = await withContext(command, (context) =>
    withTaskContext(context, async (desk) => {
      const tasks = await selectTasks(desk, { ...filters, task_ids, sort });
      steps = await verb.plan(desk, tasks.slice(0, limit), input);
      const plan = steps.map(({ task, effect }) => ({ task_id: task.id, content: task.content, change: effect }));
      const summary = { dry_run: flags.dryRun ?? false, total_tasks: steps.length, plan };
      if (flags.dryRun || steps.length === 0) return { ...summary, ...tally([]) };

      if (ids.length === 0 && !flags.yes) {
        (flags.json ? tell : print)(renderSteps(steps));
        tellWarnings(desk.warnings);
        requireYes(flags, `${verb.name} ${plural(steps.length, 'task')}`);
      }
      const changes = steps.map((step) => step.change);
      return { ...summary, ...tally(await changeEach(desk, changes)) };
    }),
  );

  printResult(result, flags, ({ results, successful, failed }) => {
    if (steps.length === 0) return 'There is nothing to change.';
    const errors = results.map(({ error }) => error);
    const done = `Changed ${plural(successful, 'task')}${failed > 0 ? `; ${failed} failed` : ''}.`;
    return `${renderSteps(steps, errors)}\n${flags.dryRun ? 'Nothing was changed.' : done}`;
  });
  if (result.data.failed > 0) process.exitCode = 1;
}

function addVerb<Input extends z.ZodObject>(tasks: Command, verb: Verb<Input>): Command {
  const command = addCommand(tasks, `${verb.name} [ids...]`, verb.summary, verb.examples);
  return addInputFlags(command, findTasks, ['task_ids'])
    .option('--dry-run', 'Only show what would change')
    .option('--yes', 'Confirm a change to tasks selected by filters')
    .action((ids: string[], flags: Flags) => change(verb, ids, flags, command));
}

export function addChanges(tasks: Command): void {
  addVerb(tasks, {
    name: 'complete',
    summary: 'Complete tasks; a recurring one moves to its next date',
    examples: ['tasks complete 6Qx7Hm2RfW9cVp4J', 'tasks complete --label errand --due today --yes'],
    input: z.object({}),
    plan: planCompletion,
  });

  addVerb(tasks, {
    name: 'reschedule',
    summary: 'Give tasks another due date',
    examples: [
      'tasks reschedule --due overdue --to today --yes',
      'tasks reschedule 6Qx7Hm2RfW9cVp4J --to "friday at 9"',
    ],
    input: z.object({ to: dueString }),
    plan: (desk, selected, { to }) => planReschedule(desk, selected, to),
  }).requiredOption('--to <when>', 'today, tomorrow or a date keep the time and recurrence; other words replace them');

  addVerb(tasks, {
    name: 'rename',
    summary: 'Change the title of a task, or a part of many titles',
    examples: [
      'tasks rename 6Qx7Hm2RfW9cVp4J --to "Send the invoice"',
      'tasks rename --name "*Q3*" --replace Q3 --to Q4 --yes',
    ],
    input: z.object({ to: z.string(), replace: filled(MAX_TITLE_LENGTH).optional() }),
    plan: (_desk, selected, { to, replace }) => planRename(selected, to, replace),
  })
    .requiredOption('--to <text>', 'The new title, or what --replace becomes')
    .option('--replace <text>', 'Change only this text, wherever a title has it');

  addVerb(tasks, {
    name: 'move',
    summary: 'Move tasks, with their subtasks, to a project, a section or another task',
    examples: ['tasks move --project Inbox --label web --to Website --section Backlog --yes'],
    input: z.object({ to: z.string().optional(), section: z.string().optional(), under: taskId.optional() }),
    plan: planMove,
  })
    .option('--to <project>', 'A project, by name or id')
    .option('--section <section>', 'A section of that project')
    .option('--under <task>', 'Instead: the task whose subtasks they become');
}
