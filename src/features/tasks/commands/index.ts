import type { Command } from 'commander';
import { addAdd } from './adding.js';
import { addChanges } from './changing.js';
import { addList, addNext } from './listing.js';

export function register(program: Command): void {
  const tasks = program.command('tasks').description('List, rank and change Todoist tasks, with their tracked time');
  for (const add of [addList, addNext, addAdd, addChanges]) add(tasks);
}
