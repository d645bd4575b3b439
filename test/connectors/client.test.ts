import { readFileSync } from 'node:fs';
import { test } from 'tap';
import { ADMIN_TOKEN } from '../fakes/toggl-data.js';
import { isReport, PLAN_402 } from '../fakes/toggl.js';
import { setUp, startApp } from '../support/app.js';
import { WEEK } from '../support/clock.js';

const PATIENT = { HOURBRIDGE_WAIT_SECONDS: '3600' };

test('a 429 is waited out for 60, 120 and 240 seconds, and then fails', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: PATIENT });
  toggl.failNext({ status: 429, json: 'Too Many Requests' }, { times: Infinity, when: isReport });
  t.has(await api.get('reports/summary', WEEK), {
    status: 503,
    error: { code: 'RATE_LIMITED', retry_after_seconds: 60 },
  });
  t.strictSame(clock.sleeps, [60_000, 120_000, 240_000]);
  t.equal(toggl.reportRequests().length, 4);
});

test('Retry-After is followed, as seconds or as a date', async (t) => {
  for (const value of ['7', 'Mon, 12 Oct 2026 08:00:07 GMT']) {
    const { api, toggl, clock } = await setUp(t);
    toggl.failNext({ status: 429, headers: { 'retry-after': value } }, { when: isReport });
    t.equal((await api.get('reports/summary', WEEK)).status, 200);
    t.strictSame(clock.sleeps, [7000]);
  }
});

test('a long pause is reported at once, and binds other processes too', async (t) => {
  const { api, toggl, clock, env } = await setUp(t);
  toggl.failNext({ status: 429, headers: { 'retry-after': 3000 } }, { when: isReport });
  t.has((await api.get('reports/summary', WEEK)).error, { code: 'RATE_LIMITED', retry_after_seconds: 3000 });
  const other = await startApp(t, env, { clock });
  t.equal((await other.get('reports/summary', { period: '2026-01' })).error.code, 'RATE_LIMITED');
  t.equal((await other.get('status')).data.backoff_until, '2026-10-12T08:50:00Z');
  t.equal(toggl.reportRequests().length, 1);
});

const FAULTS = {
  'a 500': { status: 500, json: 'Internal Server Error' },
  'a cut reply': { json: Array(100).fill('x'), fault: 'cut' },
  'a dropped connection': { fault: 'drop' },
  'an HTML page': { text: '<html>maintenance</html>' },
  'an empty body': { text: '' },
  'rows of another shape': { json: [{ user_id: 'x' }] },
} as const;

for (const [name, reply] of Object.entries(FAULTS)) {
  test(`${name} is retried three times from one second, and never read as "no entries"`, async (t) => {
    const { api, toggl, clock } = await setUp(t);
    toggl.add({ start: '2026-10-05', seconds: 100 });
    toggl.failNext(reply, { times: 7, when: isReport });
    t.has(await api.get('reports/summary', WEEK), { status: 502, error: { code: 'API_ERROR' } });
    t.strictSame(clock.sleeps, [1000, 2000, 4000]);
    t.equal((await api.get('reports/summary', WEEK)).data.totals.duration_seconds, 100);
  });
}

test('retries are jittered', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  clock.random = () => 0.5;
  toggl.failNext({ status: 503 }, { when: isReport });
  await api.get('reports/summary', WEEK);
  t.strictSame(clock.sleeps, [1125]);
});

for (const [reply, advice] of [
  [PLAN_402, /plan does not include.*feature enabled/],
  [{ status: 401 }, /does not accept the token.*TOGGL_API_TOKEN/],
  [{ status: 403 }, /refused the token.*TOGGL_WORKSPACE_ID/],
  [{ status: 410 }, /Upgrade hourbridge/],
] as const) {
  test(`a ${reply.status} is not retried, and says what to do`, async (t) => {
    const { api, toggl } = await setUp(t);
    toggl.failNext(reply, { times: Infinity, when: isReport });
    t.match((await api.get('reports/summary', WEEK)).error, { code: 'API_ERROR', message: advice });
    t.equal(toggl.reportRequests().length, 1);
  });
}

test('a Toggl 2.0 key is explained without a request', async (t) => {
  const { api, toggl } = await setUp(t, { env: { TOGGL_API_TOKEN: 'toggl_sk_invented' } });
  t.match((await api.get('users')).error, { code: 'SERVICE_NOT_INITIALIZED', message: /Toggl 2\.0 key/ });
  t.equal(toggl.requests.length, 0);
});

test('after a burst of three, requests are spaced by the throttle, across processes', async (t) => {
  const { api, toggl, clock, env } = await setUp(t, { env: { TOGGL_REQUESTS_PER_SECOND: '50' } });
  const times: number[] = [];
  toggl.intercept((_request, proceed) => (times.push(clock.now()), proceed()));
  await api.post('sync', WEEK);
  await (await startApp(t, env, { clock })).post('sync', { period: '2026-01' });
  await api.post('sync', { period: '2025-01' });
  t.strictSame(
    times.map((time) => time - times[0]!),
    [0, 0, 0, 20, 40],
  );
});

test('the token reaches no log, answer or database, even when Toggl quotes it', async (t) => {
  const { api, toggl, env } = await setUp(t);
  const basic = Buffer.from(`${ADMIN_TOKEN}:api_token`).toString('base64');
  toggl.failNext({ status: 400, json: `Bad request from ${ADMIN_TOKEN} (${basic})` }, { when: isReport });
  const refused = await api.get('reports/summary', WEEK);
  t.match(refused.error.message, /Bad request from \[redacted\]/);
  toggl.failNext({ fault: 'drop' }, { times: 4, when: isReport });
  const answers = [
    refused,
    await api.get('reports/summary', WEEK),
    await api.get('status'),
    await api.get('reports/summary', WEEK),
  ];
  await api.close();

  const everything = [
    ...answers.map(({ text }) => text),
    ...api.logs,
    readFileSync(env.HOURBRIDGE_DB!, 'latin1'),
  ].join();
  t.ok(everything.includes('ana@example.com'));
  t.notOk(everything.includes(ADMIN_TOKEN) || everything.includes(basic));
});
