import { test, type Test } from 'tap';
import { loadConfig } from '../../../src/config.js';
import { setUp, type Env, type TestApp } from '../../support/app.js';
import { ADMIN_KEY, bearer, postForm, signIn } from './visitor.js';

/** The limiter reads the system's time, which here stands still until the test moves it. */
async function locked(t: Test, env: Env = {}) {
  const { api, clock } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY, ...env } });
  t.capture(Date, 'now', clock.now);
  return { api, clock };
}

async function statusesOf(times: number, send: (attempt: number) => Promise<{ status: number }>) {
  const counts: Record<number, number> = {};
  for (const { status } of await Promise.all(Array.from({ length: times }, (_, attempt) => send(attempt)))) {
    counts[status] = (counts[status] ?? 0) + 1;
  }
  return counts;
}

const guess = (api: TestApp, headers = {}) => api.get('status', {}, { ...bearer('wrong'), ...headers });

test('an address gets 20 wrong keys a minute, in the header and the form together', async (t) => {
  const { api, clock } = await locked(t);
  t.same(await statusesOf(15, () => guess(api)), { 401: 15 });
  t.same(await statusesOf(10, () => postForm(api, '/sign-in', { key: 'wrong' })), { 401: 5, 429: 5 });
  t.match(await guess(api), {
    status: 429,
    headers: { 'retry-after': /^60$/ },
    body: { status: 'error', data: null, error: { code: 'TOO_MANY_REQUESTS', retry_after_seconds: 60 } },
  });

  clock.advance(60);
  t.equal((await guess(api)).status, 401);
});

test('over the limit, a right guess at HOURBRIDGE_API_KEY looks like a wrong one, and nobody else is held up', async (t) => {
  const { api } = await locked(t);
  const stored = bearer((await api.post('keys', { name: 'Script' }, bearer(ADMIN_KEY))).data.key);
  const browser = await signIn(api, ADMIN_KEY);
  t.same(
    await statusesOf(30, () => api.get('status', {}, bearer(ADMIN_KEY))),
    { 200: 30 },
    'right keys are not counted',
  );
  await statusesOf(20, () => guess(api));

  t.same((await api.get('status', {}, bearer(ADMIN_KEY))).body, (await guess(api)).body);
  t.equal((await api.get('status', {}, stored)).status, 200);
  t.equal((await api.get('status', {}, browser)).status, 200);
  const elsewhere = { url: '/api/v1/status', headers: bearer(ADMIN_KEY), remoteAddress: '192.0.2.1' };
  t.equal((await api.request(elsewhere)).status, 200);
});

test('each route that needs no key has its own limit, and /health has none', async (t) => {
  const { api } = await locked(t, { HOURBRIDGE_RATE_LIMIT_PER_MINUTE: '5' });
  t.same(await statusesOf(8, (attempt) => api.get(`/embed/${attempt}.json`)), { 404: 5, 429: 3 });
  t.equal((await api.get('/embed/x.json')).error.code, 'TOO_MANY_REQUESTS');
  t.equal((await api.get('/sign-in')).status, 200);
  t.same(await statusesOf(8, () => api.get('/health')), { 200: 8 });
  t.same(await statusesOf(8, () => api.get('status', {}, bearer(ADMIN_KEY))), { 200: 8 });
});

test('a limit of 0 turns both limits off', async (t) => {
  const { api } = await locked(t, { HOURBRIDGE_RATE_LIMIT_PER_MINUTE: '0' });
  t.same(await statusesOf(30, () => postForm(api, '/sign-in', { key: 'wrong' })), { 401: 30 });
});

test('X-Forwarded-For is believed only from a trusted proxy, and only as far as that proxy wrote it', async (t) => {
  const varying = (attempt: number) => `192.0.2.${attempt}`;
  const cases: [trusted: string | undefined, header: (attempt: number) => string, expected: object][] = [
    [undefined, varying, { 401: 20, 429: 5 }],
    ['10.0.0.0/8', varying, { 401: 20, 429: 5 }],
    ['10.0.0.0/8, loopback', varying, { 401: 25 }],
    ['loopback', (attempt) => `${varying(attempt)}, 198.51.100.1`, { 401: 20, 429: 5 }],
    ['loopback', (attempt) => `2001:db8::${attempt + 1}`, { 401: 20, 429: 5 }],
    ['loopback', () => 'not: an address', { 401: 20, 429: 5 }],
  ];
  for (const [trusted, header, expected] of cases) {
    const { api } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY, HOURBRIDGE_TRUSTED_PROXIES: trusted } });
    const statuses = await statusesOf(25, (attempt) => guess(api, { 'x-forwarded-for': header(attempt) }));
    t.same(statuses, expected, `${trusted} ${header(0)}`);
  }
});

test('a proxy setting that is no address, or trusts everyone, stops the start', async (t) => {
  for (const value of ['true', 'proxy.example', '0.0.0.0/0']) {
    t.throws(
      () => loadConfig({ env: { HOURBRIDGE_TRUSTED_PROXIES: value }, envFile: null }),
      /HOURBRIDGE_TRUSTED_PROXIES/,
    );
  }
});
