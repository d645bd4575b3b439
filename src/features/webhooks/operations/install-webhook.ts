import { z } from 'zod';
import { installedSchema } from '../webhook-shape.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { requireToggl } from '../../../surfaces/operations/toggl-client.js';

export const installWebhook = defineOperation({
  name: 'install_webhook',
  title: 'Install the Toggl webhook',
  description:
    'Subscribes this server to changes of time entries, or mends its subscription. The server must be running.',
  input: z.strictObject({ dry_run: flag.optional().describe('Only say what would happen') }),
  output: installedSchema,
  access: 'admin',
  changes: { where: 'outside', destructive: false, idempotent: true },

  async run({ dry_run: dryRun }, { services, wait }) {
    const webhooks = await import('../subscription.js');
    const data = await webhooks.installWebhook(services, { toggl: requireToggl(services), wait, dryRun });
    return { data, metadata: { warnings: webhooks.keyWarnings(services) } };
  },
});
