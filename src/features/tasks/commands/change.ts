import type { Command } from 'commander';
import { plural } from '../../../core/text.js';
import { addCommand, addInputFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { print, printResult, tell, tellWarnings } from '../../../surfaces/cli/output.js';
import { requireYes, withContext } from '../../../surfaces/cli/session.js';
import { execute } from '../../../surfaces/operations/operation.js';
import {
  completeTasks,
  deleteTasks,
  moveTasks,
  renameTasks,
  rescheduleTasks,
  uncompleteTasks,
} from '../operations/change-tasks.js';
import { findTasks } from '../operations/find-tasks.js';
import { ConfirmationRequired, type SelectionChange } from '../operations/selection-change.js';
import { renderPlan } from './tables.js';

interface Flags extends Record<string, unknown> {
  json?: boolean;
  yes?: boolean;
  dryRun?: boolean;
}

async function runChange(operation: SelectionChange, ids: string[], flags: Flags, command: Command): Promise<void> {
  const ownFlags = Object.entries(flags).filter(([name]) => name in operation.input.shape);
  const input = {
    ...Object.fromEntries(ownFlags),
    ...inputFrom(command),
    task_ids: ids.length > 0 ? ids : undefined,
    dry_run: flags.dryRun,
    confirm: flags.yes,
  };
  const result = await withContext(command, (context) => execute(operation, input, context)).catch((error: unknown) => {
    if (error instanceof ConfirmationRequired) {
      (flags.json ? tell : print)(renderPlan(error.plan));
      tellWarnings(error.warnings);
      requireYes(flags, `${command.name()} ${plural(error.plan.length, 'task')}`);
    }
    throw error;
  });

  printResult(result, flags, ({ plan, results, successful, failed, dry_run: dryRun }) => {
    if (plan.length === 0) return 'There is nothing to change.';
    const errors = results.map(({ error }) => error);
    const done = `Changed ${plural(successful, 'task')}${failed > 0 ? `; ${failed} failed` : ''}.`;
    return `${renderPlan(plan, errors)}\n${dryRun ? 'Nothing was changed.' : done}`;
  });
  if (result.data.failed > 0) process.exitCode = 1;
}

function addChangeCommand(
  tasks: Command,
  name: string,
  operation: SelectionChange,
  examples: string[],
  confirmHelp = 'Confirm a change to tasks selected by filters',
): Command {
  const command = addCommand(tasks, `${name} [tasks...]`, operation.description, examples);
  return addInputFlags(command, findTasks, ['task_ids'])
    .option('--dry-run', 'Only show what would change')
    .option('--yes', confirmHelp)
    .action((ids: string[], flags: Flags) => runChange(operation, ids, flags, command));
}

export function registerChanges(tasks: Command): void {
  addChangeCommand(tasks, 'complete', completeTasks, [
    'tasks complete',
    'tasks complete 6Qx7Hm2RfW9cVp4J "Call the printer"',
    'tasks complete --label errand --due today --yes',
  ]);

  addCommand(tasks, 'uncomplete <tasks...>', uncompleteTasks.description, ['tasks uncomplete "Call the printer"'])
    .option('--dry-run', 'Only show what would change')
    .action((ids: string[], flags: Flags, command: Command) => runChange(uncompleteTasks, ids, flags, command));

  addChangeCommand(tasks, 'reschedule', rescheduleTasks, [
    'tasks reschedule --due overdue --to today --yes',
    'tasks reschedule 6Qx7Hm2RfW9cVp4J --to "friday at 9"',
  ]).requiredOption('--to <when>', 'today, tomorrow or a date keep the time and recurrence; other words replace them');

  addChangeCommand(tasks, 'rename', renameTasks, [
    'tasks rename 6Qx7Hm2RfW9cVp4J --to "Send the invoice"',
    'tasks rename --name "*Q3*" --replace Q3 --to Q4 --yes',
  ])
    .requiredOption('--to <text>', 'The new title, or what --replace becomes')
    .option('--replace <text>', 'Change only this text, wherever a title has it');

  addChangeCommand(tasks, 'move', moveTasks, [
    'tasks move --project Inbox --label web --to Website --section Backlog --yes',
  ])
    .option('--to <project>', 'A project, by name or id')
    .option('--section <section>', 'A section of that project')
    .option('--under <task>', 'Instead: the task whose subtasks they become');

  addChangeCommand(tasks, 'delete', deleteTasks, ['tasks delete "Call the printer" --yes'], 'Confirm the deletion');
}
