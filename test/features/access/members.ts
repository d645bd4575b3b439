import type { Test } from 'tap';
import { setUp, type Env, type TestApp } from '../../support/app.js';

export const PUBLIC_URL = 'https://hours.example.com';

/** Turns sign-in on, for a test that mails nothing. */
export const BY_MAIL = {
  HOURBRIDGE_PUBLIC_URL: PUBLIC_URL,
  HOURBRIDGE_MAIL_SIGN_IN: 'true',
  SMTP_URL: 'smtp://127.0.0.1:1',
  DIGEST_FROM: 'hours@example.com',
};

export const withMembers = (t: Test, env: Env = {}) => setUp(t, { env: { ...BY_MAIL, ...env } });

/** The headers of a browser in which this member has just signed in. */
export async function signInAs({ app: { access } }: TestApp, email: string) {
  const token = access.startSession((await access.members.callerFor(email))!);
  return { cookie: `hourbridge_session=${token}`, 'sec-fetch-site': 'same-origin' };
}

/** The cookies that an answer sets, as a browser would send them back. */
export function cookiesFrom({ headers }: { headers: Record<string, unknown> }) {
  const lines = [headers['set-cookie'] ?? []].flat() as string[];
  const pairs = lines.map((line) => line.split(';')[0]!).filter((pair) => !pair.endsWith('='));
  return { cookie: pairs.join('; ') };
}
