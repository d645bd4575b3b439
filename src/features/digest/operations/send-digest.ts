import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { channelsOf } from '../destinations.js';
import { periodFor } from '../period.js';
import { sendingSchema } from '../shapes.js';
import { CHANNELS, type Destination } from '../sql/deliveries.js';
import { flag } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { periodInput } from './get-digest.js';

export const sendDigest = defineOperation({
  name: 'send_digest',
  title: 'Send the digest',
  description: "Delivers a period's digest to every recipient who has not had it. Check each delivery's outcome.",
  input: z.strictObject({
    ...periodInput,
    channel: z.enum(CHANNELS).optional().describe('Only this channel'),
    force: flag.optional().describe('Also send where the outcome of an earlier try is unknown'),
    resend: flag.optional().describe('Also send where it was delivered before'),
    dry_run: flag.optional().describe('Only say what would be sent'),
  }),
  output: sendingSchema,
  access: 'admin',
  changes: { where: 'outside', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/digest/send' },

  async run({ channel, force, resend, dry_run: dryRun = false, ...range }, { services, wait }) {
    if (services.db.isTemporary) {
      throw new AppError(
        'SERVICE_NOT_INITIALIZED',
        'A digest is sent only from a lasting database, which remembers who has had it. Set TOGGL_API_TOKEN, and use neither --demo nor --file.',
      );
    }
    if (!channelsOf(services.settings).some((one) => one === (channel ?? one))) {
      throw new AppError(
        'SERVICE_NOT_INITIALIZED',
        `The digest has no ${channel ? `${channel} ` : ''}channel. Set SMTP_URL with DIGEST_FROM and DIGEST_TO or DIGEST_PERSONAL, SLACK_WEBHOOK_URL, DIGEST_DIR or DIGEST_FIBERY_DATABASE.`,
      );
    }

    const period = await periodFor(services, range, wait);
    const includes = (destination: Destination): boolean => destination.channel === (channel ?? destination.channel);
    const sending = await import('../send.js');
    const deliveries = await sending.sendDigest(services, period, { wait, includes, force, resend, dryRun });
    return {
      data: { start_date: period.range.start, end_date: period.range.end, dry_run: dryRun, deliveries },
      metadata: { warnings: deliveries.length > 0 ? [] : ['No active member has a mail address in Toggl.'] },
    };
  },
});
