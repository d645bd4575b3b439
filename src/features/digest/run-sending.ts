import type { Command } from 'commander';
import type { z } from 'zod';
import { describeRange } from '../../core/days.js';
import { waitFor } from '../../core/wait.js';
import { printResult, tell } from '../../surfaces/cli/output.js';
import { flagsOf, withContext } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';
import { execute, type Operation } from '../../surfaces/operations/operation.js';
import { SEND_WAIT_SECONDS } from './scheduler.js';
import type { SendResult, sendingSchema } from './shapes.js';

export const checkUnknown = (command: string): string =>
  `Where the outcome is unknown, check whether it arrived. If not, run \`hourbridge ${command} --force\` for that period.`;

function render(
  title: string,
  { start_date: start, end_date: end, deliveries }: z.output<typeof sendingSchema>,
): string {
  const rows = deliveries.map(({ channel, recipient, outcome, error }) => [
    channel,
    recipient,
    outcome.replace('_', ' '),
    error ?? '',
  ]);
  const headings = ['Channel', 'Recipient', 'Outcome', ...(deliveries.some(({ error }) => error) ? ['Why'] : [])];
  const table = rows.length > 0 ? renderTable({ headings, rows }) : 'There is nobody to send to.';
  return `${title} of ${describeRange({ start, end })}\n\n${table}`;
}

/** The whole of a command that sends. It exits with 1 unless everything has been delivered, which suits cron. */
export async function runSending(
  command: Command,
  operation: Operation<z.ZodObject, typeof sendingSchema>,
  { input, title, usage }: { input: object; title: string; usage: string },
): Promise<void> {
  const result = await withContext(command, (context) => {
    const seconds = Math.max(SEND_WAIT_SECONDS, context.services.settings.HOURBRIDGE_WAIT_SECONDS);
    return execute(operation, input, { ...context, wait: waitFor(seconds, context.wait) });
  });
  printResult(result, flagsOf(command), (data) => render(title, data));

  const has = (outcome: SendResult['outcome']): boolean =>
    result.data.deliveries.some((one) => one.outcome === outcome);
  if (has('failed')) tell('Run this again to retry what failed. Nobody will get it twice.');
  if (has('unknown')) tell(checkUnknown(usage));
  if (has('failed') || has('unknown')) process.exitCode = 1;
}
