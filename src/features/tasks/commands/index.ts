import type { Command } from 'commander';
import { registerAdd } from './add.js';
import { registerChanges } from './change.js';
import { registerList, registerNext } from './list.js';

export function register(program: Command): void {
  const tasks = program.command('tasks').description('List, rank and change Todoist tasks, with their tracked time');
  for (const registerCommand of [registerList, registerNext, registerAdd, registerChanges]) registerCommand(tasks);
}
