import { z } from 'zod';
import { webhookStatusSchema } from '../webhook-shape.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { requireToggl } from '../../../surfaces/operations/toggl-client.js';

export const getWebhookStatus = defineOperation({
  name: 'get_webhook_status',
  title: 'Show the Toggl webhook',
  description: "This server's subscription as Toggl has it, and when its last event arrived.",
  input: z.strictObject({}),
  output: webhookStatusSchema,
  access: 'admin',

  async run(_input, { services, wait }) {
    const webhooks = await import('../subscription.js');
    const data = await webhooks.webhookStatus(services, { toggl: requireToggl(services), wait });
    return { data, metadata: { warnings: data.subscription ? webhooks.keyWarnings(services) : [] } };
  },
});
