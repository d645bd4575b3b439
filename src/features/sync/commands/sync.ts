import type { Command } from 'commander';
import { describeRange } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { plural } from '../../../core/text.js';
import { syncRange } from '../operations/sync-range.js';
import { addCommand, addInputFlags, addSourceFlags } from '../../../surfaces/cli/flags.js';
import { runOperation } from '../../../surfaces/cli/session.js';

async function run(_flags: unknown, command: Command): Promise<void> {
  try {
    await runOperation(
      command,
      syncRange,
      ({ days, days_fetched: fetched, entries }, { start_date: start = '', end_date: end = '' }) =>
        `${describeRange({ start, end })}: ${plural(entries, 'entry', 'entries')}. Fetched ${plural(fetched, 'day')}` +
        (fetched < days ? `; ${days - fetched} already fresh (--force fetches those too).` : '.'),
      { patient: true },
    );
  } catch (error) {
    if (!(error instanceof AppError) || error.code !== 'RATE_LIMITED') throw error;
    const advice = 'The days fetched so far are kept. Run this again then, or add --wait.';
    throw new AppError(error.code, `${error.message} ${advice}`, error);
  }
}

export function register(program: Command): void {
  const command = addCommand(program, 'sync', 'Fetch a range from Toggl now', [
    'sync --period this-year --wait',
    'sync --period today --force',
    'sync --period all-time --wait',
    'sync --accept-removals',
  ]);
  addSourceFlags(addInputFlags(command, syncRange)).action(run);
}
