import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { isoSeconds, isRecent, MINUTE, type Clock } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import { sha256 } from '../../core/secrets.js';
import type { Settings } from '../../core/settings/index.js';
import type { Database } from '../../store/database.js';
import type { Access } from '../../surfaces/operations/access.js';
import { deleteCodesBefore, saveCode, takeCode } from './sql/oauth-codes.js';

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

function callbackUrl({ callback_uri, state }: Consent, answer: { code: string } | { error: string }): string {
  const url = new URL(callback_uri);
  for (const [name, value] of Object.entries({ ...answer, state })) url.searchParams.set(name, value);
  return url.href;
}

/** Returns where to send the browser. */
export function approve({ db, clock }: OAuthContext, consent: Consent): string {
  const [code, now] = [randomBytes(32).toString('base64url'), clock.now()];
  db.write(() => {
    deleteCodesBefore(db, now - CODE_TTL_MS);
    saveCode(db, { hash: sha256(code), callback: consent.callback_uri, issuedAt: now });
  });
  return callbackUrl(consent, { code });
}

export function deny(consent: Consent): string {
  return callbackUrl(consent, { error: 'access_denied' });
}

/** The key is made only now, so that a consent which never reaches Fibery leaves none behind. */
export function exchangeCode({ db, access, clock }: OAuthContext, code: string, callback: string): string {
  const now = clock.now();
  return db.write(() => {
    if (!isRecent(takeCode(db, sha256(code), callback), now - CODE_TTL_MS, now)) {
      throw new AppError('UNAUTHORIZED', 'That code is wrong, expired or already used. Connect the account again.');
    }
    return access.createKey({ name: `Fibery app, connected ${isoSeconds(now)}`, level: 'read' }).key;
  });
}
