import type { Command } from 'commander';
import { formatClock } from '../../core/durations.js';
import { oneLine } from '../../core/text.js';
import { getTimer } from './operations/get-timer.js';
import { startTimer } from './operations/start-timer.js';
import { stopTimer } from './operations/stop-timer.js';
import type { Started, Stopped, Timer } from './timer-shape.js';
import { addCommand, addInputFlags, repeatable } from '../../surfaces/cli/flags.js';
import { runOperation } from '../../surfaces/cli/session.js';

const IDLE = 'No timer is running.';

const shown = (description: string): string => oneLine(description) || '(no description)';
const timed = (timer: Timer): string => `${formatClock(timer.duration_seconds)}: ${shown(timer.description)}`;

function renderStop({ stopped, dry_run: dryRun }: Stopped): string {
  return stopped ? `${dryRun ? 'Would stop' : 'Stopped'} after ${timed(stopped)}` : IDLE;
}

function fieldsOf({ project, task, tags }: Started): string {
  const parts = [
    project && `project ${project.name ?? project.id}`,
    task && `task ${task.name ?? task.id}`,
    ...tags.map((tag) => `tag ${tag}`),
  ].filter(Boolean);
  return parts.length > 0 ? ` (${oneLine(parts.join(', '))})` : '';
}

function renderStart(started: Started): string {
  if (started.already_running && started.timer)
    return `Already running for ${timed(started.timer)}${fieldsOf(started)}`;
  const line = `${started.dry_run ? 'Would start' : 'Started'}: ${shown(started.description)}${fieldsOf(started)}`;
  return started.stopped ? `${renderStop(started)}\n${line}` : line;
}

export function register(program: Command): void {
  const timer = program
    .command('timer')
    .description('Start and stop your Toggl timer, with the reference written for you');

  const start = addCommand(timer, 'start <entity...>', 'Start on a key, reference, URL or title', [
    'timer start fibery:scrum/task/456',
    'timer start "#456 [Scrum] [Task]"',
    'timer start Design UI --dry-run',
    'timer start Design UI --project Website --tag design',
  ]);
  addInputFlags(start, startTimer, ['entity', 'tag'])
    .option('--tag <value>', 'Toggl tag name; repeatable', repeatable)
    .action((words: string[], { tag }: { tag?: string[] }) =>
      runOperation(start, startTimer, renderStart, { input: { entity: words.join(' '), tag } }),
    );

  const stop = addCommand(timer, 'stop', 'Stop the running timer', ['timer stop']);
  addInputFlags(stop, stopTimer).action(() => runOperation(stop, stopTimer, renderStop));

  const status = addCommand(timer, 'status', 'Show the running timer', ['timer status']).action(() =>
    runOperation(status, getTimer, ({ timer: running }) => (running ? `Running for ${timed(running)}` : IDLE)),
  );
}
