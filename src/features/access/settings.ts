import type { z } from 'zod';
import { isMailAddress, normalizeAddress } from '../../core/mail-addresses.js';
import type { Settings } from '../../core/settings/index.js';
import { flag, httpUrl, list, text } from '../../core/settings/values.js';
import { isLoopback } from '../../core/urls.js';

/** In place of addresses, it names every active member. */
export const EVERYONE = 'everyone';

const addresses = list.transform((values) => values.map(normalizeAddress));
const viewers = addresses
  .refine(
    (values) => values.every((value) => value === EVERYONE || isMailAddress(value)),
    `a comma list of mail addresses, or ${EVERYONE}`,
  )
  .default([]);

export const signInSettings = {
  OIDC_ISSUER: httpUrl
    .refine((value) => new URL(value).protocol === 'https:' || isLoopback(new URL(value).hostname), 'an https address')
    .optional(),
  OIDC_CLIENT_ID: text.optional(),
  OIDC_CLIENT_SECRET: text.optional(),
  HOURBRIDGE_MAIL_SIGN_IN: flag.optional(),
  HOURBRIDGE_TEAM_VIEWERS: viewers,
  HOURBRIDGE_MONEY_VIEWERS: viewers,
  HOURBRIDGE_ADMINS: addresses
    .refine((values) => values.every(isMailAddress), 'a comma list of mail addresses')
    .default([]),
};

const PROVIDER = ['OIDC_ISSUER', 'OIDC_CLIENT_ID', 'OIDC_CLIENT_SECRET'] as const;
const MAIL = ['SMTP_URL'] as const;
export const RIGHTS = ['HOURBRIDGE_ADMINS', 'HOURBRIDGE_TEAM_VIEWERS', 'HOURBRIDGE_MONEY_VIEWERS'] as const;

/**
 * The setting that turns on sign-in by mail, if one does. Mail alone does not, even beside a key, or a server that
 * sends the digest would open itself to every member by being upgraded.
 */
export function mailSignInCause(settings: Settings): keyof Settings | undefined {
  const { HOURBRIDGE_MAIL_SIGN_IN: isChosen, SMTP_URL: smtpUrl } = settings;
  if (isChosen !== undefined) return isChosen ? 'HOURBRIDGE_MAIL_SIGN_IN' : undefined;
  if (smtpUrl === undefined || settings.OIDC_ISSUER !== undefined) return undefined;
  return RIGHTS.find((name) => settings[name].length > 0);
}

/** A sign-in that is half set would leave the server open, or everyone locked out. */
export function checkSignInSettings(settings: Settings, context: z.RefinementCtx): void {
  const demand = (name: keyof Settings, message: string): void =>
    context.addIssue({ code: 'custom', path: [name], message });
  const provider = PROVIDER.find((name) => settings[name] !== undefined);
  const cause = provider ?? mailSignInCause(settings);
  if (!cause) return;

  // An address taken from the request instead would let a stranger choose where a member's link leads.
  for (const name of [...(provider ? PROVIDER : MAIL), 'HOURBRIDGE_PUBLIC_URL'] as const) {
    if (settings[name] === undefined) demand(name, `set when ${cause} is`);
  }
  if ((URL.parse(settings.HOURBRIDGE_PUBLIC_URL ?? '')?.pathname ?? '/') !== '/') {
    demand('HOURBRIDGE_PUBLIC_URL', `a scheme and host only when ${cause} is set`);
  }
  // A link would get round whatever the provider asks for, such as a second factor.
  if (provider && settings.HOURBRIDGE_MAIL_SIGN_IN) demand('HOURBRIDGE_MAIL_SIGN_IN', `false when ${provider} is set`);
}
