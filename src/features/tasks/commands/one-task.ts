import type { Command } from 'commander';
import { oneLine } from '../../../core/text.js';
import { addCommand, addInputFlags } from '../../../surfaces/cli/flags.js';
import { runOperation } from '../../../surfaces/cli/session.js';
import { commentOnTask, editTask } from '../operations/edit-task.js';
import { viewTask } from '../operations/view-task.js';
import { renderTask } from './tables.js';

export function registerView(tasks: Command): void {
  const command = addCommand(tasks, 'view <task...>', viewTask.description, [
    'tasks view 6Qx7Hm2RfW9cVp4J',
    'tasks view the invoice',
  ]);
  command.action((words: string[]) =>
    runOperation(command, viewTask, renderTask, { input: { task: words.join(' ') } }),
  );
}

export function registerUpdate(tasks: Command): void {
  const command = addCommand(tasks, 'update <task...>', editTask.description, [
    'tasks update "Write the invoice" --priority p1 --assignee ben',
    'tasks update 6Qx7Hm2RfW9cVp4J --deadline remove',
  ]);
  addInputFlags(command, editTask, ['task']).action((words: string[]) =>
    runOperation(
      command,
      editTask,
      ({ dry_run: dryRun, task_id: id, content }) =>
        `${dryRun ? 'Would update' : 'Updated'} ${id}: ${oneLine(content)}`,
      { input: { task: words.join(' ') } },
    ),
  );
}

export function registerComment(tasks: Command): void {
  const command = addCommand(tasks, 'comment <task> <text...>', commentOnTask.description, [
    'tasks comment "Write the invoice" "Waiting for the order number"',
  ]);
  addInputFlags(command, commentOnTask, ['task', 'text']).action((task: string, words: string[]) =>
    runOperation(
      command,
      commentOnTask,
      ({ dry_run: dryRun, task_id: id, content }) =>
        `${dryRun ? 'Would comment' : 'Commented'} on ${id}: ${oneLine(content)}`,
      { input: { task, text: words.join(' ') } },
    ),
  );
}
