import type { Command } from 'commander';
import { registerAdd } from './add.js';
import { registerChanges } from './change.js';
import { registerList, registerNext } from './list.js';
import { registerComment, registerUpdate, registerView } from './one-task.js';

export function register(program: Command): void {
  const tasks = program.command('tasks').description('List, rank and change Todoist tasks, with their tracked time');
  for (const registerCommand of [
    registerList,
    registerNext,
    registerView,
    registerAdd,
    registerUpdate,
    registerComment,
    registerChanges,
  ])
    registerCommand(tasks);
}
