import type { Configuration } from 'oidc-provider';
import { test, type Test } from 'tap';
import { access } from '../../../src/features/access/index.js';
import { startProvider } from '../../fakes/openid.js';
import { BEN } from '../../fakes/toggl-data.js';
import { setUp, type Env } from '../../support/app.js';
import { cookiesFrom, PUBLIC_URL } from './members.js';
import { ADMIN_KEY, bearer } from './visitor.js';

async function withProvider(t: Test, configuration: Configuration = {}, env: Env = {}) {
  const provider = await startProvider(t, PUBLIC_URL, configuration);
  const { api } = await setUp(t, { env: { ...provider.env, HOURBRIDGE_PUBLIC_URL: PUBLIC_URL, ...env } });

  /** Goes to the provider and logs in there, and stops just before coming back. */
  async function begin(form: Record<string, string>, next = '/') {
    const started = await api.get('/sign-in/provider', { next });
    const answer = await provider.visit(String(started.headers.location), form);
    return { started, answer, browser: cookiesFrom(started) };
  }
  const finish = ({ answer, browser }: { answer: URL; browser: Record<string, string> }) =>
    api.get(answer.pathname, Object.fromEntries(answer.searchParams), browser);
  const signIn = async (account: string, next?: string) => finish(await begin({ account }, next));
  return { api, provider, begin, finish, signIn };
}

function refused(t: Test, answer: { status: number; text: string; headers: any }, status: number, text: RegExp) {
  t.match(answer, { status, text });
  t.equal(cookiesFrom(answer).cookie, '', 'and there is no session');
}

test('a member signs in, comes back to where they were going, and sees themselves alone', async (t) => {
  const { api, provider, begin, finish, signIn } = await withProvider(t);
  const attempt = await begin({ account: 'Ben@Example.com' }, '/entities?period=last-week');
  t.match(attempt.started.headers['set-cookie'], /Path=\/sign-in\/callback; HttpOnly; Secure; SameSite=Lax$/);
  const answer = await finish(attempt);
  t.match(answer, { status: 303, headers: { location: '/entities?period=last-week' } });
  const { data } = await api.get('users', {}, cookiesFrom(answer));
  t.strictSame(
    data.map(({ id }: any) => id),
    [String(BEN)],
  );

  t.equal((await signIn('ben@example.com', '//x.example')).headers.location, '/');
  t.match((await access.checks!(api.app))[0], { status: 'ok', message: `${PUBLIC_URL}/sign-in/callback` });
  for (const secret of [provider.env.OIDC_CLIENT_SECRET, attempt.answer.searchParams.get('code')!]) {
    t.notOk(api.logs.join('').includes(secret));
  }
});

test('an address must be verified, in the ID token or in the user info, and be an active member’s', async (t) => {
  const email = 'ben@example.com';
  for (const conformIdTokenClaims of [true, false]) {
    const { provider, signIn } = await withProvider(t, { conformIdTokenClaims });
    const signInWith = (claims: object) => (provider.claims.set('ben', claims), signIn('ben'));
    for (const flags of [{}, { email_verified: false }, { email_verified: 'false', xms_edov: true }]) {
      refused(t, await signInWith({ email, ...flags }), 403, /does not say that ben@example.com is verified/);
    }
    refused(t, await signInWith({ email_verified: true }), 403, /gave no email address/);
    refused(t, await signIn('dee@example.com'), 403, /not the address of an active member/);
    refused(t, await signIn('<b>@example.com'), 403, /&lt;b>@example.com is not the address/);
    t.equal((await signInWith({ email, email_verified: 'true' })).status, 303);
    t.equal((await signInWith({ email, xms_edov: true })).status, 303);
  }
});

test('an answer works once, and only in the browser that asked for it', async (t) => {
  const { begin, finish } = await withProvider(t);
  const ben = () => begin({ account: 'ben@example.com' });
  const [mine, other] = [await ben(), await ben()];
  refused(t, await finish({ ...mine, browser: {} }), 401, /another browser/);
  refused(t, await finish({ ...mine, browser: other.browser }), 401, /another browser/);

  const changed = (name: string, value: string) => {
    const answer = new URL(mine.answer);
    answer.searchParams.set(name, value);
    return finish({ ...mine, answer });
  };
  refused(t, await changed('state', 'wrong'), 401, /another browser/);
  refused(t, await changed('iss', 'https://login.example.com'), 502, /answer cannot be used/);
  refused(t, await changed('code', other.answer.searchParams.get('code')!), 401, /invalid_grant/);
  t.equal((await finish(mine)).status, 303);
  refused(t, await finish(mine), 401, /invalid_grant/);

  const third = await ben();
  const cookie = third.browser.cookie.replace(/\.[\w-]+/, '.another-nonce');
  refused(t, await finish({ ...third, browser: { cookie } }), 502, /nonce/);
  refused(t, await finish(await begin({ cancel: '1' })), 401, /access_denied/);
});

test('a provider that takes the secret only in the header gets it there', async (t) => {
  const { signIn } = await withProvider(t, { clientAuthMethods: ['client_secret_basic'] });
  t.equal((await signIn('ben@example.com')).status, 303);
});

test('a wrong secret is named, on the page and in the log', async (t) => {
  const { api, signIn } = await withProvider(t, {}, { OIDC_CLIENT_SECRET: 'not-the-secret' });
  refused(t, await signIn('ben@example.com'), 502, /does not accept OIDC_CLIENT_ID and OIDC_CLIENT_SECRET/);
  t.match(api.logs.join(''), 'A sign-in failed');
});

test('a provider that is down is named, and keys go on working', async (t) => {
  const { api, provider } = await withProvider(t, {}, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  provider.close();
  refused(t, await api.get('/sign-in/provider'), 502, /cannot be reached/);
  t.match((await access.checks!(api.app))[0], { status: 'failed', message: /cannot be reached/ });
  t.equal((await api.get('users', {}, bearer(ADMIN_KEY))).status, 200);
});
