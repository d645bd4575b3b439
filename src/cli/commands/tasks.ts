import type { Command } from 'commander';
import { addAdd } from '../tasks/adding.js';
import { addChanges } from '../tasks/changing.js';
import { addList, addNext } from '../tasks/listing.js';

export function register(program: Command): void {
  const tasks = program.command('tasks').description('List, rank and change Todoist tasks, with their tracked time');
  for (const add of [addList, addNext, addAdd, addChanges]) add(tasks);
}
