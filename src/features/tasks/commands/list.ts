import { Option, type Command } from 'commander';
import { oneLine } from '../../../core/text.js';
import { addCommand, addInputFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { print, printResult, tell, tellWarnings } from '../../../surfaces/cli/output.js';
import { withContext } from '../../../surfaces/cli/session.js';
import { execute, type Operation, type Result } from '../../../surfaces/operations/operation.js';
import { findTasks } from '../operations/find-tasks.js';
import { rankTasks } from '../operations/rank-tasks.js';
import { NO_TASKS, renderRanking, renderTasks } from './tables.js';

interface ListFlags {
  json?: boolean;
  ndjson?: boolean;
}

function addListFlags(command: Command, operation: Operation): Command {
  return addInputFlags(command, operation, ['task_ids']).addOption(
    new Option('--ndjson', 'Print one task a line, as JSON').conflicts('json'),
  );
}

function printList<T>(
  result: Result<{ results: T[]; tracked_note: string }>,
  flags: ListFlags,
  render: (tasks: T[]) => string,
): void {
  const { results, tracked_note: note } = result.data;
  if (flags.ndjson) {
    for (const task of results) print(JSON.stringify(task));
    tellWarnings(result.metadata?.warnings);
  } else {
    printResult(result, flags, () => (results.length > 0 ? render(results) : NO_TASKS));
  }
  if (!flags.json && results.length > 0) tell(note);
}

export function registerList(tasks: Command): void {
  const command = addCommand(tasks, 'list', 'List open tasks, with the hours tracked on each', [
    'tasks list --due today',
    'tasks list --project "Client *" --over-estimate --sort tracked',
    'tasks list --filter "@waiting & !no date" --ndjson',
  ]);
  addListFlags(command, findTasks).action(async (flags: ListFlags) => {
    printList(
      await withContext(command, (context) => execute(findTasks, inputFrom(command), context)),
      flags,
      renderTasks,
    );
  });
}

async function next(flags: ListFlags, command: Command): Promise<void> {
  const result = await withContext(command, (context) => execute(rankTasks, inputFrom(command), context));
  const { started } = result.data;
  const verb = started?.already_running ? 'Already running' : started?.dry_run ? 'Would start' : 'Started';
  const lines = [
    started?.stopped && `${started.dry_run ? 'Would stop' : 'Stopped'}: ${oneLine(started.stopped.description)}`,
    started && `${verb}: ${oneLine(started.description)}`,
  ];
  printList(result, flags, (ranked) => [renderRanking(ranked), ...lines].filter(Boolean).join('\n'));
}

export function registerNext(tasks: Command): void {
  const command = addCommand(tasks, 'next', 'Rank your open tasks by points, and say why', [
    'tasks next',
    'tasks next --project Website --limit 1 --start',
  ]);
  addListFlags(command, rankTasks).action(next);
}
