import { Option, type Command } from 'commander';
import type { z } from 'zod';
import { describeRange } from '../../core/days.js';
import { checkUnknown, runSending } from './run-sending.js';
import { DIGEST } from './sql/deliveries.js';
import { getDigest } from './operations/get-digest.js';
import { listDigestDeliveries } from './operations/list-digest-deliveries.js';
import { sendDigest } from './operations/send-digest.js';
import { download } from '../../surfaces/operations/operation.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom, type CommonFlags } from '../../surfaces/cli/flags.js';
import { printBody, tellWarnings } from '../../surfaces/cli/output.js';
import { runOperation, withContext } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';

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

function send(command: Command, parent: Command): Promise<void> {
  // A period written before the word `send` must not be dropped, or another week would go out.
  const input = { ...inputFrom(parent), ...inputFrom(command) };
  return runSending(command, sendDigest, { input, title: 'Digest', usage: 'digest send' });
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
    ...(deliveries.some(({ topic, state }) => topic === DIGEST && state === 'unknown')
      ? [checkUnknown('digest send')]
      : []),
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
