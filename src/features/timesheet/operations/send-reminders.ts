import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { asRangeInput } from '../../../core/periods.js';
import { flag, rangeInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { loadMailings, sendingSchema } from '../../digest/index.js';

export const sendReminders = defineOperation({
  name: 'send_reminders',
  title: 'Send reminders',
  description:
    "Mails everyone with missing or unreviewed time who has not been reminded of this period. Check each delivery's outcome.",
  input: z.strictObject({
    ...rangeInput,
    period: rangeInput.period.describe('Instead of dates. Default REMINDER_PERIOD'),
    force: flag.optional().describe('Also send where the outcome of an earlier try is unknown'),
    dry_run: flag.optional().describe('Only say who would be reminded'),
  }),
  output: sendingSchema,
  access: 'admin',
  changes: { where: 'outside', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/reminders/send' },
  async run({ force, dry_run: dryRun = false, ...given }, { services, wait }) {
    const { db, settings, mirror } = services;
    if (!dryRun && (db.isTemporary || !settings.SMTP_URL || !settings.HOURBRIDGE_PUBLIC_URL)) {
      throw new AppError(
        'SERVICE_NOT_INITIALIZED',
        'A reminder needs TOGGL_API_TOKEN, SMTP_URL, DIGEST_FROM and, for its link, HOURBRIDGE_PUBLIC_URL.',
      );
    }
    const isGiven = (given.period ?? given.start_date ?? given.end_date) !== undefined;
    const whole = await mirror.resolveRange(isGiven ? given : { period: settings.REMINDER_PERIOD }, wait);
    const { range } = (await loadMailings()).periodUpTo((await mirror.calendar(wait)).today, whole);
    const deliveries = await (await import('../reminder/send.js')).remind(services, range, { wait, force, dryRun });
    return { data: { ...asRangeInput(range), dry_run: dryRun, deliveries } };
  },
});
