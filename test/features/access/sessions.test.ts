import { test, type Test } from 'tap';
import { setUp, startApp, type Env } from '../../support/app.js';
import { ADMIN_KEY, bearer, postForm, signIn } from './visitor.js';

const locked = (t: Test, env: Env = {}) => setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY, ...env } });

test('a browser is sent to sign in, and then back to where it was going', async (t) => {
  const { api } = await locked(t);
  const turnedAway = await api.get('/people?period=last-week', {}, { accept: 'text/html' });
  t.equal(turnedAway.status, 303);
  const form = await api.get(String(turnedAway.headers.location));
  t.match(form.text, 'name="next" value="/people?period=last-week"');

  const signedIn = await postForm(api, '/sign-in', { key: ` ${ADMIN_KEY}\n`, next: '/people?period=last-week' });
  t.match(signedIn, { status: 303, headers: { location: '/people?period=last-week' } });
});

test('signing in never leads to another site', async (t) => {
  const { api } = await locked(t);
  for (const next of [
    'https://x.example',
    '//x.example',
    '/\\x.example',
    '/\t/x.example',
    'javascript:1',
    '/\r\na: b',
  ]) {
    t.equal((await postForm(api, '/sign-in', { key: ADMIN_KEY, next })).headers.location, '/', JSON.stringify(next));
  }
});

test('a wrong key gets the form again, with no cookie and without the key in it', async (t) => {
  const { api } = await locked(t);
  const { status, text, headers } = await postForm(api, '/sign-in', { key: 'nearly-the-key' });
  t.equal(status, 401);
  t.match(text, 'That key is not valid.');
  t.notMatch(text, 'nearly-the-key');
  t.equal(headers['set-cookie'], undefined);
});

test('the cookie is HttpOnly and SameSite, does not hold the key, and is Secure behind https', async (t) => {
  const { api } = await locked(t, { HOURBRIDGE_TRUSTED_PROXIES: 'loopback' });
  const cookie = async (headers = {}) =>
    String((await postForm(api, '/sign-in', { key: ADMIN_KEY }, headers)).headers['set-cookie']);
  t.match(await cookie(), /; HttpOnly; SameSite=Lax$/);
  t.notMatch(await cookie(), ADMIN_KEY);
  t.match(await cookie({ 'x-forwarded-proto': 'https' }), '; Secure');
  t.match(await cookie({ host: 'hours.example', origin: 'https://hours.example' }), '; Secure');
});

test('a session has the level of its key, and ends with it', async (t) => {
  const { api } = await locked(t);
  const { data } = await api.post('keys', { name: 'Reader' }, bearer(ADMIN_KEY));
  const browser = await signIn(api, data.key);
  t.equal((await api.get('users', {}, browser)).status, 200);
  t.equal((await api.get('keys', {}, browser)).status, 403);

  await api.delete(`keys/${data.id}`, bearer(ADMIN_KEY));
  t.equal((await api.get('users', {}, browser)).status, 401);
});

test('a session outlives a restart, but not a change of HOURBRIDGE_API_KEY', async (t) => {
  const { api, env, clock } = await locked(t);
  await api.post('keys', { name: 'Keeps access control on' }, bearer(ADMIN_KEY));
  const browser = await signIn(api, ADMIN_KEY);
  const statusWith = async (key: string | undefined) =>
    (await (await startApp(t, { ...env, HOURBRIDGE_API_KEY: key }, { clock })).get('status', {}, browser)).status;
  t.same([await statusWith(ADMIN_KEY), await statusWith('another-key'), await statusWith(undefined)], [200, 401, 401]);
});

test('a session ends on signing out, and after 30 days', async (t) => {
  const { api, clock } = await locked(t);
  const [first, second] = [await signIn(api, ADMIN_KEY), await signIn(api, ADMIN_KEY)];
  t.match((await postForm(api, '/sign-out', {}, first)).headers['set-cookie'], 'Max-Age=0');
  t.equal((await api.get('status', {}, first)).status, 401);

  clock.advance(30 * 86_400 - 1);
  t.equal((await api.get('status', {}, second)).status, 200);
  clock.advance(1);
  t.equal((await api.get('status', {}, second)).status, 401);
});

test('a cookie changes things only from our own pages', async (t) => {
  const { api } = await locked(t, { HOURBRIDGE_PUBLIC_URL: 'https://hours.example' });
  const { cookie } = await signIn(api, ADMIN_KEY);
  const cases: [Record<string, string>, number][] = [
    [{ 'sec-fetch-site': 'same-origin', origin: 'null' }, 200],
    [{ host: 'box:3000', origin: 'http://box:3000' }, 200],
    [{ host: 'upstream:3000', origin: 'https://hours.example' }, 200],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ 'sec-fetch-site': 'same-site', origin: 'https://wiki.hours.example' }, 403],
    [{ host: 'box:3000', origin: 'http://box:4000' }, 403],
    [{ origin: 'null' }, 403],
    [{}, 403],
  ];
  for (const [headers, status] of cases) {
    t.equal((await api.post('keys', { name: 'x' }, { cookie, ...headers })).status, status, JSON.stringify(headers));
  }
});

test('another site cannot sign a browser in', async (t) => {
  const { api } = await locked(t);
  const { status, headers } = await postForm(api, '/sign-in', { key: ADMIN_KEY }, { 'sec-fetch-site': 'cross-site' });
  t.same([status, headers['set-cookie']], [403, undefined]);
});
