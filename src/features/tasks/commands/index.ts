import type { Command } from 'commander';
import { addAdd } from './add.js';
import { addChanges } from './change.js';
import { addList, addNext } from './list.js';

export function register(program: Command): void {
  const tasks = program.command('tasks').description('List, rank and change Todoist tasks, with their tracked time');
  for (const add of [addList, addNext, addAdd, addChanges]) add(tasks);
}
