import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Test } from 'tap';
import { fakeSmtp } from '../../fakes/smtp.js';
import { setUp, type Env, type TestApp } from '../../support/app.js';

export const PUBLIC_URL = 'https://hours.example.com';

export const byMail = (smtpUrl: string) => ({
  HOURBRIDGE_PUBLIC_URL: PUBLIC_URL,
  HOURBRIDGE_MAIL_SIGN_IN: 'true',
  SMTP_URL: smtpUrl,
  DIGEST_FROM: 'hours@example.com',
});

/** The usual set-up, with sign-in by mail. */
export async function withMembers(t: Test, env: Env = {}) {
  const smtp = await fakeSmtp(t);
  return { smtp, ...(await setUp(t, { env: { ...byMail(smtp.url), ...env } })) };
}

/** An address that is known before the app starts, as HOURBRIDGE_PUBLIC_URL must be. `serve` puts the app behind it. */
export async function publicAddress(t: Test) {
  const front = createServer();
  await once(front.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => front.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${(front.address() as AddressInfo).port}`,
    serve: async ({ server }: TestApp) => {
      await server.ready();
      front.on('request', (request, response) => server.routing(request, response));
    },
  };
}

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
