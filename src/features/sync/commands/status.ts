import type { Command } from 'commander';
import { describeRange } from '../../../core/days.js';
import { formatCount } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { assemblyOf } from '../../../surfaces/cli/assembly.js';
import { addCommand, addSourceFlags } from '../../../surfaces/cli/flags.js';
import { runOperation } from '../../../surfaces/cli/session.js';
import { renderFacts } from '../../../surfaces/cli/table.js';
import type { StatusSection } from '../../../surfaces/feature.js';
import { defineSyncStatus, sectionsOf, type MirrorStatus } from '../operations/get-sync-status.js';

function describeHistory({
  start_date: start,
  days,
  stored_days: stored,
  complete,
  expected_at: at,
}: MirrorStatus['history']): string {
  if (start === null)
    return 'its first day is not known yet; `hourbridge serve` or `sync --period all-time` fetches it';
  if (complete) return `whole, since ${start}`;
  const rest = at
    ? `a running server should have the rest by ${at}`
    : '`hourbridge sync --period all-time --wait` fetches the rest';
  return `${formatCount(stored)} of ${plural(days, 'day')} since ${start}; ${rest}`;
}

function render(status: MirrorStatus & Record<string, unknown>, sections: StatusSection[]): string {
  const { coverage, checks_stopped: stopped, quota, last_error: error } = status;
  const ranges = coverage.ranges.map(({ start_date: start, end_date: end }) => describeRange({ start, end }));
  const renewal: [string, string] = [
    'Renewal',
    stopped
      ? `by reading every day, until ${stopped.until}. ${stopped.reason}`
      : 'by checking for changes, where that costs less than reading',
  ];
  return renderFacts([
    ['Source', status.source === 'api' ? `Toggl workspace ${status.workspace_id ?? '(not read yet)'}` : status.source],
    ['Today', `${status.today} in ${status.timezone}`],
    [
      'Stored',
      `${plural(coverage.days, 'day')} (${coverage.fresh_days} fresh), ${plural(coverage.entries, 'entry', 'entries')}`,
    ],
    ['Coverage', ranges.join(', ') || 'nothing yet'],
    ['History', describeHistory(status.history)],

    ...(status.source === 'api' ? [renewal] : []),
    ['Last fetch', coverage.last_fetched_at ?? 'never'],
    [
      'Quota',
      quota ? `${plural(quota.remaining, 'request')} left until ${quota.resets_at}` : 'not known for this hour',
    ],
    ['Backoff', status.backoff_until ? `until ${status.backoff_until}` : 'none'],
    ['Last error', error ? `${error.at} ${error.message}` : 'none'],
    ...sections.flatMap((section) => (status[section.name] ? section.facts(status[section.name]) : [])),
  ]);
}

export function register(program: Command): void {
  const command = addCommand(program, 'status', 'Show what is stored, the quota, the last error and the next digest', [
    'status',
  ]);
  addSourceFlags(command).action(async () => {
    const { features } = assemblyOf(command);
    const sections = await sectionsOf(features);
    await runOperation(command, await defineSyncStatus(features), (status) => render(status, sections));
  });
}
