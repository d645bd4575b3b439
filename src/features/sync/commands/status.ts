import type { Command } from 'commander';
import type { z } from 'zod';
import { describeRange } from '../../../core/days.js';
import { plural } from '../../../core/text.js';
import type { DigestStatus } from '../../digest/shapes.js';
import { getSyncStatus } from '../operations/get-sync-status.js';
import { addCommand, addSourceFlags } from '../../../surfaces/cli/flags.js';
import { runOperation } from '../../../surfaces/cli/session.js';
import { renderFacts } from '../../../surfaces/cli/table.js';

function digestFacts({
  schedule,
  period,
  channels,
  next_run_at: next,
  waiting,
  latest,
}: DigestStatus): [string, string][] {
  const days = ({ start_date: start, end_date: end }: { start_date: string; end_date: string }): string =>
    describeRange({ start, end });
  const counts = Object.entries(latest?.counts ?? {}).flatMap(([state, count]) =>
    count > 0 ? `${count} ${state}` : [],
  );
  const facts: [string, string][] = [
    ['Next digest', `${next ?? 'never'} (${schedule}): ${period} by ${channels.join(', ')}`],
    ['Last digest', latest ? `${days(latest)}: ${counts.join(', ')}` : 'none yet'],
  ];
  if (waiting) facts.push(['Digest waiting', `${days(waiting)}: ${waiting.reason} Next try at ${waiting.retry_at}.`]);
  return facts;
}

function render(status: z.output<typeof getSyncStatus.output>): string {
  const { coverage, quota, last_error: error } = status;
  const ranges = coverage.ranges.map(({ start_date: start, end_date: end }) => describeRange({ start, end }));
  return renderFacts([
    ['Source', status.source === 'api' ? `Toggl workspace ${status.workspace_id ?? '(not read yet)'}` : status.source],
    ['Today', `${status.today} in ${status.timezone}`],
    [
      'Stored',
      `${plural(coverage.days, 'day')} (${coverage.fresh_days} fresh), ${plural(coverage.entries, 'entry', 'entries')}`,
    ],
    ['Coverage', ranges.join(', ') || 'nothing yet'],
    ['Last fetch', coverage.last_fetched_at ?? 'never'],
    [
      'Quota',
      quota ? `${plural(quota.remaining, 'request')} left until ${quota.resets_at}` : 'not known for this hour',
    ],
    ['Backoff', status.backoff_until ? `until ${status.backoff_until}` : 'none'],
    ['Last error', error ? `${error.at} ${error.message}` : 'none'],
    ...(status.digest ? digestFacts(status.digest) : []),
  ]);
}

export function register(program: Command): void {
  const command = addCommand(program, 'status', 'Show what is stored, the quota, the last error and the next digest', [
    'status',
  ]);
  addSourceFlags(command).action(() => runOperation(command, getSyncStatus, render));
}
