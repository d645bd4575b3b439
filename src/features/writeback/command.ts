import type { Command } from 'commander';
import type { z } from 'zod';
import { groupBy } from '../../core/collections.js';
import { formatPlainHours } from '../../core/format.js';
import { oneLine } from '../../core/text.js';
import { addCommand, addInputFlags, inputFrom } from '../../surfaces/cli/flags.js';
import { printResult } from '../../surfaces/cli/output.js';
import { flagsOf, withContext } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';
import { execute } from '../../surfaces/operations/operation.js';
import { writeBackHours } from './write-back-hours.js';

/** A value that someone typed may have more decimals than our two. */
const shown = (hours: number): string =>
  Number(formatPlainHours(hours)) === hours ? formatPlainHours(hours) : String(hours);

function render({ applied, changes, unchanged }: z.output<typeof writeBackHours.output>): string {
  const byStatus = groupBy(changes, ({ status }) => status);
  const counts = [...Array.from(byStatus, ([status, { length }]) => `${length} ${status}`), `${unchanged} unchanged`];
  const next = !applied && byStatus.has('planned') ? ' Add --apply to write them.' : '';
  // A reason usually holds for a whole database, so each is given once, below the table.
  const reasons = [...new Set(changes.flatMap(({ reason }) => reason ?? []))];
  const rows = changes.map(({ key, title, hours, current_hours: current, clears, status, reason }) => [
    reason ? `${status} (${reasons.indexOf(reason) + 1})` : status,
    key,
    title ?? '',
    current === null ? '' : shown(current),
    clears ? 'empty' : shown(hours),
  ]);
  return [
    ...(rows.length > 0
      ? [renderTable({ headings: ['Status', 'Entity', 'Title', 'Current', 'New'], rows, firstNumber: 3 }), '']
      : []),
    ...reasons.map((reason, index) => `(${index + 1}) ${oneLine(reason)}`),
    `${counts.join(', ')}.${next}`,
  ].join('\n');
}

export function register(program: Command): void {
  const command = addCommand(program, 'writeback', 'Write all-time hours to Fibery fields and Todoist comments', [
    'writeback',
    'writeback --apply --create-field',
    'writeback --restore --apply',
  ]);
  addInputFlags(command, writeBackHours)
    .option('--dry-run', 'Only show the plan, even with --apply')
    .action(async ({ dryRun }: { dryRun?: boolean }) => {
      const input = { ...inputFrom(command), ...(dryRun && { apply: false }) };
      const result = await withContext(command, (context) => execute(writeBackHours, input, context), {
        patient: true,
      });
      printResult(result, flagsOf(command), render);
      if (result.data.changes.some(({ status }) => status === 'failed')) process.exitCode = 1;
    });
}
