import type { z } from 'zod';
import { isMailAddress } from '../../core/mail-addresses.js';
import { isPeriod, PERIOD_FORMS } from '../../core/periods.js';
import { parseSchedule } from './schedule.js';
import type { Settings } from '../../core/settings/index.js';
import { flag, httpUrl, list, text } from '../../core/settings/values.js';
import { mailSignInCause } from '../access/index.js';

function toMailbox(value: string): { name: string; address: string } {
  const [, name = '', address = value] = /^([^<>\p{Cc}]*)<(.*)>$/u.exec(value) ?? [];
  return { name: name.trim().replace(/^"(.*)"$/, '$1'), address };
}

function isSmtpUrl(value: string): boolean {
  const url = URL.parse(value);
  // An unescaped / or # in the password ends the host early, and the user's name would be taken for the server.
  return (
    /^smtps?:$/.test(url?.protocol ?? '') && Boolean(url?.hostname) && /^\/?$/.test(url ? url.pathname + url.hash : '')
  );
}

export const scheduleSetting = text.refine(
  (value) => parseSchedule(value) !== undefined,
  'cron such as "0 9 * * 1", or words such as "every monday at 9am", "every 2 weeks, on fri" or ' +
    '"every month, on the last day" (or on the 1st to 28th)',
);

export const periodSetting = text.refine(isPeriod, `one of ${PERIOD_FORMS}`);

export const digestSettings = {
  DIGEST_SCHEDULE: scheduleSetting.default('every monday at 09:00'),
  DIGEST_PERIOD: periodSetting.default('last-week'),
  SMTP_URL: text
    .refine(isSmtpUrl, 'an address such as smtps://user:password@mail.example.com, with the password percent-encoded')
    .optional(),
  DIGEST_FROM: text
    .transform(toMailbox)
    .refine(({ address }) => isMailAddress(address), 'one mail address, alone or as Name <address>')
    .optional(),
  DIGEST_TO: list
    .transform((values) => [...new Set(values.map((value) => toMailbox(value).address.toLowerCase()))])
    .refine((values) => values.every(isMailAddress), 'a comma list of mail addresses')
    .default([]),
  DIGEST_PERSONAL: flag.default(false),
  SLACK_WEBHOOK_URL: httpUrl.optional(),
  DIGEST_DIR: text.optional(),
  DIGEST_FIBERY_DATABASE: text.optional(),
};

/** A channel that is half set would otherwise show itself only by a digest that never comes. */
export function checkDigestChannels(settings: Settings, context: z.RefinementCtx): void {
  const { SMTP_URL: smtp, DIGEST_FROM: from, DIGEST_TO: to, DIGEST_PERSONAL: personal } = settings;
  const readers = to.length > 0 ? 'DIGEST_TO' : personal ? 'DIGEST_PERSONAL' : undefined;
  const mailsOtherwise = settings.REMINDER_SCHEDULE ?? mailSignInCause(settings);
  const needs: [isMissing: unknown, name: string, reason: string][] = [
    [smtp && !readers && !mailsOtherwise, 'DIGEST_TO', 'SMTP_URL is, unless DIGEST_PERSONAL is true'],
    [smtp && !from, 'DIGEST_FROM', 'SMTP_URL is'],
    [!smtp && readers, 'SMTP_URL', `${readers ?? ''} is`],
    [settings.DIGEST_FIBERY_DATABASE && !settings.FIBERY_URL, 'FIBERY_URL', 'DIGEST_FIBERY_DATABASE is'],
  ];
  for (const [isMissing, name, reason] of needs) {
    if (isMissing) context.addIssue({ code: 'custom', path: [name], message: `set when ${reason}` });
  }
}
