import type { Command } from 'commander';
import { oneLine } from '../../../core/text.js';
import { addCommand, addInputFlags } from '../../../surfaces/cli/flags.js';
import { runOperation } from '../../../surfaces/cli/session.js';
import { addTask } from '../operations/add-task.js';

export function registerAdd(tasks: Command): void {
  const command = addCommand(tasks, 'add <title...>', 'Add a task', [
    'tasks add Call the printer',
    'tasks add "Write the invoice" --project Accounts --due "friday at 9" --duration 45 --priority p1',
  ]);
  addInputFlags(command, addTask, ['content']).action((words: string[]) => {
    const content = words.join(' ');
    return runOperation(
      command,
      addTask,
      ({ id, dry_run: dryRun }) => `${dryRun ? 'Would add' : 'Added'}${id ? ` ${id}` : ''}: ${oneLine(content)}`,
      { input: { content } },
    );
  });
}
