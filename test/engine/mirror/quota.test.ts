import { test } from 'tap';
import { ANA, randomEntries, team } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUp, startApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

const YEAR = { start_date: '2025-10-01', end_date: '2026-09-30' };

test('a cold week for 11 people costs 3 requests, and anything within it none', async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { users: team(11) } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-01', days: 14, perDay: 8 }));

  const cold = await api.get('reports/aggregated', WEEK);
  t.equal(cold.data.statistics.total_duration_seconds, toggl.secondsBetween('2026-10-05', '2026-10-11'));
  t.equal(cold.metadata.source, 'api');
  t.equal(toggl.requests.length, 3);

  const warm = await api.get('reports/aggregated', { period: 'last-week' });
  t.strictSame(warm.data, cold.data);
  t.equal(warm.metadata.source, 'cache');
  await api.get('reports/aggregated', { ...WEEK, user_id: ANA });
  await api.get('reports/summary', { start_date: '2026-10-06', end_date: '2026-10-07' });
  await api.get('users');
  await api.post('sync', WEEK);
  t.equal(toggl.requests.length, 3);
});

test('50 callers on two connections cost what one does', async (t) => {
  const { api, toggl, env, clock } = await setUp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 3 }));
  const other = await startApp(t, env, { clock });

  const answers = await Promise.all(
    Array.from({ length: 50 }, (_, i) => (i % 2 ? api : other).get('reports/summary', { period: 'last-week' })),
  );
  t.strictSame(
    new Set(answers.map(({ data }) => data.totals.duration_seconds)),
    new Set([toggl.secondsBetween('2026-10-05', '2026-10-11')]),
  );
  t.equal(toggl.requests.length, 3);
});

test('a year of N entries costs at most 1.25 × ceil(N/1000) + 4 requests', async (t) => {
  for (const [people, perDay] of [
    [1, 1],
    [11, 3],
  ] as const) {
    const { api, toggl } = await setUp(t, { toggl: { users: team(people) } });
    toggl.addAll(randomEntries(toggl.users, { from: '2025-09-25', days: 380, perDay }));
    const { data } = await api.get('reports/summary', { ...YEAR, group_by: 'month' });
    t.equal(data.totals.duration_seconds, toggl.secondsBetween(YEAR.start_date, YEAR.end_date));
    t.ok(
      toggl.requests.length <= 1.25 * Math.ceil(data.totals.entries / 1000) + 4,
      `${toggl.requests.length} requests`,
    );
  }
});

test('days on both sides of a small fresh stretch share a request', async (t) => {
  const { api, toggl } = await setUp(t);
  await api.get('reports/summary', WEEK);
  await api.get('reports/summary', { period: '2026-10' });
  t.equal(toggl.reportRequests().length, 2);
});

test('TOGGL_WINDOW_DAYS=1 asks for one day at a time', async (t) => {
  const { api, toggl } = await setUp(t, { env: { TOGGL_WINDOW_DAYS: '1' }, toggl: { dayOf: 'viewer' } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-01', days: 14, perDay: 5 }));
  const { data } = await api.get('reports/summary', WEEK);
  t.equal(data.totals.duration_seconds, toggl.secondsBetween('2026-10-05', '2026-10-11'));
  t.strictSame(
    toggl.reportRequests().map(({ json }) => [json.start_date, json.end_date]),
    [4, 5, 6, 7, 8, 9, 10, 11, 12].map((day) => Array(2).fill(`2026-10-${String(day).padStart(2, '0')}`)),
  );
});

test('a used-up quota stops all requests until the reset, and the fetch then resumes', async (t) => {
  const { api, toggl, clock, env } = await setUp(t, { toggl: { quota: 4, quotaWindowSeconds: 600, maxPageSize: 50 } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 30, perDay: 2 }));
  const month = { period: '2026-09' };

  const refused = await api.get('reports/summary', month);
  t.has(refused, {
    status: 503,
    headers: { 'retry-after': '600' },
    error: { code: 'RATE_LIMITED', retry_after_seconds: 600 },
  });
  const spent = toggl.requests.length;

  const partial = await (await startApp(t, env, { clock })).get('reports/summary', { ...month, allow_partial: true });
  const [firstMissing] = partial.metadata.missing_days;
  t.has(partial.metadata, { complete: false, stale: false });
  t.match(partial.metadata.warnings[0], /incomplete.*quota is used up/);
  t.ok(firstMissing > '2026-09-10', 'the days that had arrived are kept');
  t.equal(
    partial.data.totals.duration_seconds,
    toggl.secondsBetween('2026-09-01', '2026-09-30') - toggl.secondsBetween(firstMissing, '2026-09-30'),
  );
  t.equal(toggl.requests.length, spent, 'another process does not ask either');

  clock.advance(600);
  const whole = await api.get('reports/summary', month);
  t.equal(whole.data.totals.duration_seconds, toggl.secondsBetween('2026-09-01', '2026-09-30'));
  t.equal(Date.parse(toggl.requests[spent]!.json.start_date), Date.parse(firstMissing) - 86_400_000);
});

test('a 402 is taken for the quota by its text alone', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.failNext({ status: 402, text: 'Over the hourly limit. It will reset in 1234 seconds.' }, { when: isReport });
  t.has((await api.get('reports/summary', WEEK)).error, { code: 'RATE_LIMITED', retry_after_seconds: 1234 });
  t.has((await api.get('status')).data, { quota: { remaining: 0 }, last_error: { code: 'RATE_LIMITED' } });
});

test('a range larger than a quota gets further every hour, although its first days expire', async (t) => {
  const { api, toggl, clock } = await setUp(t, { toggl: { quota: 5, users: team(20) } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-07-01', days: 92, perDay: 5 }));
  let answer;
  for (let hour = 0; hour < 4 && answer?.status !== 200; hour++, clock.advance(3600)) {
    answer = await api.get('reports/summary', { period: 'last-quarter', group_by: 'user' });
  }
  t.equal(answer?.data.totals.duration_seconds, toggl.secondsBetween('2026-07-01', '2026-09-30'));
  t.ok(clock.now() > Date.parse('2026-10-12T10:00:00Z'), 'its first days had expired');
});

test('sync with wait sits out the quota for hours without starting over', async (t) => {
  const { api, toggl, clock } = await setUp(t, {
    env: { HOURBRIDGE_WAIT_SECONDS: '7200' },
    toggl: { quota: 3, maxPageSize: 50 },
  });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 30, perDay: 2 }));
  t.strictSame((await api.post('sync', { period: '2026-09', wait: true })).data, {
    days: 30,
    days_fetched: 30,
    entries: 240,
  });
  t.ok(clock.sleeps.filter((ms) => ms === 3_600_000).length >= 2);
});

test('background refresh keeps recent days fresh and leaves a fifth of the quota', async (t) => {
  const { api, toggl, clock } = await setUp(t, {
    env: { HOURBRIDGE_REFRESH_DAYS: '14' },
    toggl: { quota: 10, maxPageSize: 50 },
  });
  const refresh = api.app.jobs.find(({ name }) => name === 'refresh')!;
  await refresh.run();
  await refresh.run();
  t.equal((await api.get('reports/summary', { period: 'this-week' })).metadata.source, 'cache');
  t.equal(toggl.reportRequests().length, 1);

  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-29', days: 14, perDay: 12 }));
  clock.advance(3600);
  await t.rejects(refresh.run(), { code: 'RATE_LIMITED', message: /kept for people/ });
  t.equal((await api.get('status')).data.quota.remaining, 2);
  t.has((await api.get('reports/summary', { period: '2025-01' })).metadata, { complete: true, source: 'api' });
});

test('people who keep asking during an outage do not use up the quota, and force tries at once', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.failNext({ status: 500 }, { times: Infinity, when: isReport });
  for (let call = 0; call < 10; call++) t.equal((await api.get('reports/summary', WEEK)).error.code, 'API_ERROR');
  t.equal(toggl.reportRequests().length, 12);
  toggl.intercept();
  t.equal((await api.post('sync', { ...WEEK, force: true })).status, 200);
});

test("ten questions about one person's last four weeks cost at most 4 requests", async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { users: team(1) } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-01-01', days: 285, perDay: 8 }));
  const periods = 'today yesterday this-week last-week 2026-W40 last-14-days 2026-W39 this-month 2026-W38 last-28-days';
  for (const period of periods.split(' ')) {
    const { data, metadata } = await api.get('reports/summary', { period });
    t.equal(data.totals.duration_seconds, toggl.secondsBetween(metadata.start_date, metadata.end_date));
  }
  t.ok(toggl.requests.length <= 4, `${toggl.requests.length} requests`);
});

test('neighbouring days that turn out to be many cost at most one request', async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { users: team(1) } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-08-01', days: 72, perDay: 90 }));
  t.equal((await api.get('reports/summary', WEEK)).data.totals.entries, 630);
  t.equal(toggl.reportRequests().length, 2);
});
