import type { Command } from 'commander';
import type { z } from 'zod';
import { describeRange } from '../../core/days.js';
import { plural } from '../../core/text.js';
import { getSyncStatus } from '../../operations/get-sync-status.js';
import { addCommand, addSourceFlags } from '../flags.js';
import { runOperation } from '../session.js';
import { renderFacts } from '../table.js';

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
  ]);
}

export function register(program: Command): void {
  const command = addCommand(program, 'status', 'Show what is stored, the quota and the last error', ['status']);
  addSourceFlags(command).action(() => runOperation(command, getSyncStatus, render));
}
