import type { Command } from 'commander';
import { oneLine } from '../../core/text.js';
import { getWebhookStatus } from './operations/get-webhook-status.js';
import { installWebhook } from './operations/install-webhook.js';
import { removeWebhook } from './operations/remove-webhook.js';
import type { Installed, Removed, WebhookStatus } from './webhook-shape.js';
import { addCommand, addInputFlags } from '../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderFacts } from '../../surfaces/cli/table.js';

const NONE = 'This server has no Toggl webhook.';

function renderInstall({ action, url, dry_run: dryRun }: Installed): string {
  if (action === 'unchanged') return `Already installed. Toggl sends changes to ${url}`;
  if (dryRun) return `Would ${action === 'created' ? 'create a' : 'update the'} subscription for ${url}`;
  return `${action === 'created' ? 'Installed' : 'Updated'}. Toggl now sends changes to ${url}`;
}

function renderStatus({ subscription, last_event_at: lastEvent }: WebhookStatus): string {
  if (!subscription) return `${NONE} Add one with \`hourbridge webhook install\`.`;
  const { id, url, problems, has_pending_events: hasPending } = subscription;
  return renderFacts([
    ['Subscription', id],
    ['Address', url],
    [
      'State',
      problems.length > 0 ? `${problems.join(' ')} Run \`hourbridge webhook install\`.` : 'enabled and validated',
    ],
    ['Waiting in Toggl', hasPending ? 'events that it has yet to deliver' : 'nothing'],
    ['Last event', lastEvent ?? 'none yet'],
  ]);
}

function renderRemove({ removed, dry_run: dryRun }: Removed): string {
  return removed ? `${dryRun ? 'Would remove' : 'Removed'} the subscription for ${oneLine(removed.url)}` : NONE;
}

export function register(program: Command): void {
  const webhook = program.command('webhook').description('Have Toggl send changes as they happen');

  const install = addCommand(webhook, 'install', 'Subscribe the running server, or mend its subscription', [
    'webhook install --dry-run',
    'webhook install',
  ]);
  addInputFlags(install, installWebhook).action(() => runOperation(install, installWebhook, renderInstall));

  const status = addCommand(webhook, 'status', 'Show the subscription and its last event', ['webhook status']);
  status.action(() => runOperation(status, getWebhookStatus, renderStatus));

  const remove = addCommand(webhook, 'remove', 'Delete the subscription', ['webhook remove --yes']);
  addInputFlags(remove, removeWebhook)
    .option('--yes', 'Confirm')
    .action((flags: { yes?: boolean; dryRun?: boolean }) => {
      if (!flags.dryRun) requireYes(flags, 'delete the subscription in Toggl');
      return runOperation(remove, removeWebhook, renderRemove);
    });
}
