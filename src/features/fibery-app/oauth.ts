import { z } from 'zod';
import { isoSeconds, MINUTE, type Clock } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import { withQuery } from '../../core/urls.js';
import type { Database } from '../../store/database.js';
import { oneTimeCodes, type OneTimeCodes } from '../../store/one-time-codes.js';
import type { Access } from '../../surfaces/operations/access.js';

const FIBERY_CALLBACK_ORIGIN = 'https://oauth-svc.fibery.io';
export const CONSENT_PATH = '/fibery/consent';
const CODE_TTL_MS = 5 * MINUTE;

interface OAuthContext {
  db: Database;
  settings: Settings;
  access: Access;
  clock: Clock;
}

function isFiberyCallback(address: string): boolean {
  const url = URL.parse(address);
  // Comparing the start of the whole address also refuses a user name, and a `blob:` of that origin.
  return url !== null && url.href.startsWith(`${FIBERY_CALLBACK_ORIGIN}/`) && url.hash === '';
}

export const callbackSchema = z
  .string()
  .max(2000)
  .refine(isFiberyCallback, `must be Fibery's own callback, at ${FIBERY_CALLBACK_ORIGIN}`)
  .transform((address) => new URL(address).href);

export const consentSchema = z.object({ callback_uri: callbackSchema, state: z.string().min(1).max(4096) });
export type Consent = z.output<typeof consentSchema>;

/** With no key, anyone who reaches the server is an admin, and a first key of level read would shut the real one out. */
export function requireKeys(access: Access): void {
  if (access.isOn()) return;
  throw new AppError(
    'FORBIDDEN',
    'This server has no access key yet. Set HOURBRIDGE_API_KEY, or run `hourbridge keys create Admin --level admin`.',
  );
}

export function consentUrl({ settings, access }: OAuthContext, consent: Consent): string {
  requireKeys(access);
  if (settings.HOURBRIDGE_PUBLIC_URL === undefined) {
    throw new AppError(
      'SERVICE_NOT_INITIALIZED',
      'Set HOURBRIDGE_PUBLIC_URL to the address at which browsers reach hourbridge, or connect with an access key.',
    );
  }
  return `${settings.HOURBRIDGE_PUBLIC_URL}${CONSENT_PATH}?${new URLSearchParams(consent).toString()}`;
}

const codesOf = (context: OAuthContext): OneTimeCodes<{ callback: string }> =>
  oneTimeCodes(context, 'fibery-app', CODE_TTL_MS);

/** Returns where to send the browser. */
export function approve(context: OAuthContext, { callback_uri: callback, state }: Consent): string {
  return withQuery(callback, { code: codesOf(context).issue({ callback }), state });
}

export function deny({ callback_uri: callback, state }: Consent): string {
  return withQuery(callback, { error: 'access_denied', state });
}

/** The key is made only now, so that a consent which never reaches Fibery leaves none behind. */
export function exchangeCode(context: OAuthContext, code: string, callback: string): string {
  const { db, access, clock } = context;
  return db.write(() => {
    if (codesOf(context).take(code)?.callback !== callback) {
      throw new AppError('UNAUTHORIZED', 'That code is wrong, expired or already used. Connect the account again.');
    }
    return access.createKey({ name: `Fibery app, connected ${isoSeconds(clock.now())}`, level: 'read' }).key;
  });
}
