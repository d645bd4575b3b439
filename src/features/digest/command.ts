import { Option, type Command } from 'commander';
import type { z } from 'zod';
import { describeRange } from '../../core/days.js';
import { waitFor } from '../../core/wait.js';
import { SEND_WAIT_SECONDS } from './scheduler.js';
import type { SendResult } from './shapes.js';
import { getDigest } from './operations/get-digest.js';
import { listDigestDeliveries } from './operations/list-digest-deliveries.js';
import { sendDigest } from './operations/send-digest.js';
import { download, execute } from '../../surfaces/operations/operation.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom, type CommonFlags } from '../../surfaces/cli/flags.js';
import { printBody, printResult, tell, tellWarnings } from '../../surfaces/cli/output.js';
import { flagsOf, runOperation, withContext } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';

const CHECK_UNKNOWN =
  'Where the outcome is unknown, check whether it arrived. If not, run `hourbridge digest send --force` for that period.';

async function show({ json, format = 'md' }: CommonFlags & { format?: string }, command: Command): Promise<void> {
  const input = inputFrom(command);
  if (json || format === 'json') {
    command.setOptionValue('json', true);
    return runOperation(command, getDigest, String);
  }
  const { body, metadata } = await withContext(command, (context) => download(getDigest, input, format, context));
  await printBody(body);
  tellWarnings(metadata.warnings);
}

function renderSending({ start_date: start, end_date: end, deliveries }: z.output<typeof sendDigest.output>): string {
  const rows = deliveries.map(({ channel, recipient, outcome, error }) => [
    channel,
    recipient,
    outcome.replace('_', ' '),
    error ?? '',
  ]);
  const headings = ['Channel', 'Recipient', 'Outcome', ...(deliveries.some(({ error }) => error) ? ['Why'] : [])];
  return `Digest of ${describeRange({ start, end })}\n\n${renderTable({ headings, rows })}`;
}

async function send(command: Command, parent: Command): Promise<void> {
  // A period written before the word `send` must not be dropped, or another week would go out.
  const input = { ...inputFrom(parent), ...inputFrom(command) };
  const result = await withContext(command, (context) => {
    const seconds = Math.max(SEND_WAIT_SECONDS, context.services.settings.HOURBRIDGE_WAIT_SECONDS);
    return execute(sendDigest, input, { ...context, wait: waitFor(seconds, context.wait) });
  });
  printResult(result, flagsOf(command), renderSending);

  const has = (outcome: SendResult['outcome']): boolean =>
    result.data.deliveries.some((one) => one.outcome === outcome);
  if (has('failed')) tell('Run this again to retry what failed. Nobody will get it twice.');
  if (has('unknown')) tell(CHECK_UNKNOWN);
  if (has('failed') || has('unknown')) process.exitCode = 1;
}

function renderHistory({ deliveries, total }: z.output<typeof listDigestDeliveries.output>): string {
  if (total === 0) return 'Nothing has been sent yet.';
  const table = renderTable({
    headings: [
      'Period',
      'Channel',
      'Recipient',
      'State',
      'Tries',
      'At',
      ...(deliveries.some(({ error }) => error) ? ['Why'] : []),
    ],
    rows: deliveries.map(({ start_date: start, end_date: end, channel, recipient, state, attempts, at, error }) => {
      return [describeRange({ start, end }), channel, recipient, state, String(attempts), at, error ?? ''];
    }),
  });
  return [
    table,
    ...(total > deliveries.length ? [`These are ${deliveries.length} of ${total}; raise --limit to see more.`] : []),
    ...(deliveries.some(({ state }) => state === 'unknown') ? [CHECK_UNKNOWN] : []),
  ].join('\n');
}

export function register(program: Command): void {
  const digest = addCommand(program, 'digest', 'Print or send the weekly digest', [
    'digest --demo',
    'digest --period 2026-W41 --format html > digest.html',
    'digest --user ana@example.com',
    'digest send',
  ]).enablePositionalOptions();
  addSourceFlags(addInputFlags(digest, getDigest))
    .addOption(new Option('--format <format>', 'Default md').choices(['md', 'html', 'json']).conflicts('json'))
    .action(show);

  const sender = addCommand(digest, 'send', 'Deliver it to everyone who has not had it; safe to call from cron', [
    'digest send --dry-run',
    'digest send --period 2026-W41 --channel slack',
    'digest send --force',
  ]);
  addInputFlags(sender, sendDigest).action(() => send(sender, digest));

  const history = addCommand(digest, 'history', 'List the deliveries', ['digest history --limit 200']);
  addInputFlags(history, listDigestDeliveries).action(() =>
    runOperation(history, listDigestDeliveries, renderHistory, { needsDatabase: true }),
  );
  // Their help would otherwise offer the flags of printing.
  for (const command of digest.commands) command.configureHelp({ showGlobalOptions: false });
}
