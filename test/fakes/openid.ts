import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Configuration } from 'oidc-provider';
import type { Test } from 'tap';

const CLIENT = { client_id: 'hourbridge', client_secret: 'an invented secret, with + and %' };
const KEY = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
// The provider's own development page loads a font from the web.
const LOGIN_PAGE = `<!doctype html><link rel="icon" href="data:,"><form method="post">
  <label>Account <input name="account"></label><button>Log in</button><button name="cancel" value="1">Cancel</button>
</form>`;

/** It warns of its store in memory, and of Node 20, on which all that is used here works. */
async function createQuietly(issuer: string, configuration: Configuration) {
  const { warn } = console;
  console.warn = () => undefined;
  try {
    return new (await import('oidc-provider')).Provider(issuer, configuration);
  } finally {
    console.warn = warn;
  }
}

/** A real OpenID provider on loopback. Any account exists, and its name is its verified email unless `claims` says else. */
export async function startProvider(t: Test, publicUrl: string, configuration: Configuration = {}) {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  t.teardown(close);
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const claims = new Map<string, object>();

  const provider = await createQuietly(issuer, {
    clients: [{ ...CLIENT, redirect_uris: [`${publicUrl}/sign-in/callback`] }],
    jwks: { keys: [KEY] },
    cookies: { keys: ['an-invented-cookie-key'] },
    claims: { email: ['email', 'email_verified', 'xms_edov'] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({ sub, ...(claims.get(sub) ?? { email: sub, email_verified: true }) }),
    }),
    ...configuration,
  });

  async function logIn(request: IncomingMessage, response: ServerResponse) {
    if (request.method === 'GET') return void response.setHeader('content-type', 'text/html').end(LOGIN_PAGE);
    const form = new URLSearchParams(await text(request));
    if (form.has('cancel')) return provider.interactionFinished(request, response, { error: 'access_denied' });
    const accountId = form.get('account')!;
    const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
    grant.addOIDCScope('openid email');
    const consent = { grantId: await grant.save() };
    return provider.interactionFinished(request, response, { login: { accountId }, consent });
  }
  const serve = provider.callback();
  server.on('request', (request, response) => {
    void (request.url!.startsWith('/interaction/') ? logIn : serve)(request, response);
  });

  /** Does what a browser would at the provider, and returns the address to which it is sent back. */
  async function visit(address: string, form: Record<string, string>) {
    const cookies = new Map<string, string>();
    let url = new URL(address);
    while (url.origin === issuer) {
      const response = await fetch(url, {
        redirect: 'manual',
        headers: { cookie: [...cookies.values()].join('; ') },
        ...(url.pathname.startsWith('/interaction/') && { method: 'POST', body: new URLSearchParams(form) }),
      });
      for (const line of response.headers.getSetCookie()) cookies.set(line.split('=')[0]!, line.split(';')[0]!);
      const [location, body] = [response.headers.get('location'), await response.text()];
      if (!location) throw new Error(`The provider answered ${response.status}: ${body}`);
      url = new URL(location, url);
    }
    return url;
  }

  const env = { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: CLIENT.client_id, OIDC_CLIENT_SECRET: CLIENT.client_secret };
  return { env, claims, visit, close };
}
