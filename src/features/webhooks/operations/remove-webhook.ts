import { z } from 'zod';
import { removedSchema } from '../webhook-shape.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { requireToggl } from '../../../surfaces/operations/toggl-client.js';

export const removeWebhook = defineOperation({
  name: 'remove_webhook',
  title: 'Remove the Toggl webhook',
  description: "Deletes this server's subscription. Changes then show when their day expires.",
  input: z.strictObject({ dry_run: flag.optional().describe('Only say what would happen') }),
  output: removedSchema,
  access: 'admin',
  changes: { where: 'outside', destructive: true, idempotent: true },

  async run({ dry_run: dryRun }, { services, wait }) {
    const webhooks = await import('../subscription.js');
    return { data: await webhooks.removeWebhook(services, { toggl: requireToggl(services), wait, dryRun }) };
  },
});
