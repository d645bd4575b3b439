import { Option, type Command } from 'commander';
import { entityKey, todoistTask } from '../../../core/entities.js';
import { AppError } from '../../../core/errors.js';
import { oneLine } from '../../../core/text.js';
import { addCommand, addInputFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { print, printResult, tell, tellWarnings } from '../../../surfaces/cli/output.js';
import { withContext } from '../../../surfaces/cli/session.js';
import { execute, parseInput, type Result } from '../../../surfaces/operations/operation.js';
import { startTimer } from '../../timers/index.js';
import { nextTasks } from '../next.js';
import { findTasks } from '../operations/find-tasks.js';
import { withTaskContext } from '../operations/tool.js';
import { selectTasks } from '../selection.js';
import { trackedNote } from '../tracked.js';
import { NO_TASKS, renderRanking, renderTasks } from './tables.js';

interface ListFlags {
  json?: boolean;
  ndjson?: boolean;
}

function addListFlags(command: Command, except: string[] = []): Command {
  return addInputFlags(command, findTasks, ['task_ids', ...except]).addOption(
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

export function addList(tasks: Command): void {
  const command = addCommand(tasks, 'list', 'List open tasks, with the hours tracked on each', [
    'tasks list --due today',
    'tasks list --project "Client *" --over-estimate --sort tracked',
    'tasks list --filter "@waiting & !no date" --ndjson',
  ]);
  addListFlags(command).action(async (flags: ListFlags) => {
    printList(
      await withContext(command, (context) => execute(findTasks, inputFrom(command), context)),
      flags,
      renderTasks,
    );
  });
}

async function next(flags: ListFlags & { start?: boolean; dryRun?: boolean }, command: Command): Promise<void> {
  const input = parseInput(findTasks.input, inputFrom(command));
  const result = await withContext(command, (context) =>
    withTaskContext(context, async (desk) => {
      const results = await nextTasks(desk, await selectTasks(desk, input), {
        query: input.filter,
        limit: input.limit,
      });
      const ranking = { results, tracked_note: trackedNote(desk.db), started: undefined };
      if (!flags.start) return ranking;
      if (!results[0]) throw new AppError('NOT_FOUND', `${NO_TASKS} No timer was started.`);
      const entity = entityKey(todoistTask(results[0].id));
      const { data: started, metadata } = await execute(startTimer, { entity, dry_run: flags.dryRun }, context);
      desk.warnings.push(...(metadata?.warnings ?? []));
      return { ...ranking, started };
    }),
  );

  const { started } = result.data;
  const verb = started?.already_running ? 'Already running' : started?.dry_run ? 'Would start' : 'Started';
  const lines = [
    started?.stopped && `${started.dry_run ? 'Would stop' : 'Stopped'}: ${oneLine(started.stopped.description)}`,
    started && `${verb}: ${oneLine(started.description)}`,
  ];
  printList(result, flags, (ranked) => [renderRanking(ranked), ...lines].filter(Boolean).join('\n'));
}

export function addNext(tasks: Command): void {
  const command = addCommand(tasks, 'next', 'Rank your open tasks by points, and say why', [
    'tasks next',
    'tasks next --project Website --limit 1 --start',
  ]);
  addListFlags(command, ['sort'])
    .option('--start', "Start the first task's Toggl timer")
    .option('--dry-run', 'With --start: only say what would happen')
    .action(next);
}
