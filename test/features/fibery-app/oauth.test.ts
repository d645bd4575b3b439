import { test, type Test } from 'tap';
import { ADMIN_KEY, bearer, postForm, signIn } from '../access/visitor.js';
import { startApp, type Env } from '../../support/app.js';
import { integration, setUpApp } from './fibery-side.js';

const CALLBACK = 'https://oauth-svc.fibery.io/callback';
const CONSENT = { callback_uri: CALLBACK, state: 'a b&c="<d>"/é' };

async function withConsent(t: Test, env: Env = {}) {
  const world = await setUpApp(t, { HOURBRIDGE_PUBLIC_URL: 'https://hours.example.com', ...env });
  const { api } = world;
  const admin = await signIn(api, ADMIN_KEY);
  const decide = (fields = {}, headers: object = admin) =>
    postForm(api, '/fibery/consent', { ...CONSENT, decision: 'approve', ...fields }, headers);
  return {
    ...world,
    admin,
    decide,
    newCode: async () => new URL(String((await decide()).headers.location)).searchParams.get('code')!,
    swap: (code: string, callback_uri = CALLBACK, server = api) =>
      server.post('/fibery/oauth2/v1/access_token', { code, fields: { callback_uri } }),
    keys: async () => (await api.get('keys', {}, bearer(ADMIN_KEY))).data,
    codes: () => api.app.db.all('SELECT * FROM one_time_codes'),
  };
}

test('a swapped code becomes a read key that can be found by its name and revoked', async (t) => {
  const { api, clock, newCode, swap, keys, codes } = await withConsent(t);
  const code = await newCode();
  t.strictSame(await keys(), []);
  t.equal(codes().length, 1);
  t.notOk([JSON.stringify(codes()), ...api.logs].join().includes(code));

  const { body: fields } = await swap(code);
  const [key] = await keys();
  t.has(key, { name: 'Fibery app, connected 2026-10-12T08:00:00Z', level: 'read', user_id: null });
  const fibery = Object.assign(integration(api, clock), { account: { auth: 'oauth2', ...fields } });
  t.equal((await fibery.ask('person')).body.items.length, 4);
  await api.delete(`keys/${key.id}`, bearer(ADMIN_KEY));
  t.equal((await fibery.ask('person')).status, 401);
});

test('a code works once among all processes, for five minutes, with its own callback', async (t) => {
  const { env, clock, newCode, swap, keys } = await withConsent(t);
  const other = await startApp(t, env, { clock });
  const [code, late] = [await newCode(), await newCode()];
  t.equal((await swap(code, `${CALLBACK}/other`)).status, 401);
  t.equal((await swap('made-up')).status, 401);

  clock.advance(299);
  const answers = await Promise.all([swap(code), swap(code, CALLBACK, other), swap(code)]);
  t.strictSame(answers.map(({ status }) => status).sort(), [200, 401, 401]);
  clock.advance(1);
  t.match(await swap(late), { status: 401, body: { message: /expired/ } });
  t.equal((await keys()).length, 1);
});

test("only Fibery's own callback is accepted, at every step", async (t) => {
  const { api, admin, decide, newCode, swap } = await withConsent(t);
  const code = await newCode();
  for (const callback_uri of [
    'https://example.com/callback',
    'http://oauth-svc.fibery.io/callback',
    'https://oauth-svc.fibery.io:8443/',
    'https://oauth-svc.fibery.io.example.com/',
    'https://oauth-svc.fibery.io@example.com/',
    'https://someone@oauth-svc.fibery.io/',
    'https://acme.fibery.io/',
    'blob:https://oauth-svc.fibery.io/x',
    `${CALLBACK}#part`,
    '//oauth-svc.fibery.io',
  ]) {
    const answers = [
      await api.post('/fibery/oauth2/v1/authorize', { ...CONSENT, callback_uri }),
      await api.get('/fibery/consent', { ...CONSENT, callback_uri }, admin),
      await decide({ callback_uri }),
      await decide({ callback_uri, decision: 'deny' }),
      await swap(code, callback_uri),
    ];
    t.strictSame(new Set(answers.map(({ status }) => status)), new Set([400]), callback_uri);
  }
});

test("the state and the callback's own query come back, whether the admin approves or denies", async (t) => {
  const { api, decide, swap, codes } = await withConsent(t);
  const callback_uri = 'https://oauth-svc.fibery.io?from=x';
  const { body } = await api.post('/fibery/oauth2/v1/authorize', { ...CONSENT, callback_uri, auth: 'oauth2' });
  t.match(body.redirect_uri, /^https:\/\/hours\.example\.com\/fibery\/consent\?/);
  const asked = Object.fromEntries(new URL(body.redirect_uri).searchParams);
  const answerTo = async (decision: string) =>
    Object.fromEntries(new URL(String((await decide({ ...asked, decision })).headers.location)).searchParams);

  t.strictSame(await answerTo('deny'), { from: 'x', error: 'access_denied', state: CONSENT.state });
  t.strictSame(codes(), []);
  const { code, ...rest } = await answerTo('approve');
  t.strictSame(rest, { from: 'x', state: CONSENT.state });
  t.equal((await swap(code!, callback_uri)).status, 200);
});

test('only an admin can approve, and only from our own page', async (t) => {
  const { api, admin, decide, codes } = await withConsent(t);
  const writer = await signIn(api, api.app.access.createKey({ name: 'Writer', level: 'write' }).key);
  t.equal((await api.get('/fibery/consent', CONSENT, writer)).status, 403);
  t.equal((await decide({}, writer)).status, 403);
  t.equal((await decide({}, {})).status, 401);
  t.equal((await decide({}, { ...admin, 'sec-fetch-site': 'cross-site' })).status, 403);
  t.strictSame(codes(), []);
});

test('a missing public address or key is named', async (t) => {
  for (const setting of ['HOURBRIDGE_PUBLIC_URL', 'HOURBRIDGE_API_KEY']) {
    const { api, decide, codes } = await withConsent(t, { [setting]: undefined });
    t.match((await api.post('/fibery/oauth2/v1/authorize', CONSENT)).body, { message: setting, tryLater: undefined });
    if (setting !== 'HOURBRIDGE_API_KEY') continue;
    t.match(await decide(), { status: 403, text: /no access key yet/ });
    t.strictSame(codes(), []);
  }
});
