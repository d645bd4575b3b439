import type { z } from 'zod';
import type { Settings } from '../../core/settings/index.js';
import { decimal } from '../../core/settings/values.js';
import { periodSetting, scheduleSetting } from '../digest/index.js';

export const timesheetSettings = {
  // Five days of 24 hours.
  HOURBRIDGE_WEEKLY_HOURS: decimal(0, 120).optional(),
  REMINDER_SCHEDULE: scheduleSetting.optional(),
  REMINDER_PERIOD: periodSetting.default('last-week'),
};

/** A reminder that is half set would otherwise show itself only by a mail that never comes. */
export function checkReminder(settings: Settings, context: z.RefinementCtx): void {
  for (const name of ['SMTP_URL', 'HOURBRIDGE_PUBLIC_URL'] as const) {
    if (settings.REMINDER_SCHEDULE && !settings[name])
      context.addIssue({ code: 'custom', path: [name], message: 'set when REMINDER_SCHEDULE is' });
  }
}
