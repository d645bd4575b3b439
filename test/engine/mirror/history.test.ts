import { test } from 'tap';
import { addDays } from '../../../src/core/days.js';
import { waitFor } from '../../../src/core/wait.js';
import { requireWholeHistory } from '../../../src/engine/mirror/history/whole.js';
import { MEMBER_TOKEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { isRead, isReport } from '../../fakes/toggl.js';
import { setUp, startApp, type TestApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';

const allTime = (api: TestApp) => api.get('reports/summary', { period: 'all-time', group_by: 'user' });
const secondsOf = async (api: TestApp) => (await allTime(api)).data.totals.duration_seconds;
const job = (api: TestApp) => api.app.jobs.find(({ name }) => name === 'history')!.run();

test('the history starts at the first entry, across a gap of two years, and is found with few requests', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(['2023-06-01', '2025-09-01', '2026-10-12', '2026-10-13'].map((start) => ({ start, seconds: 100 })));
  const { data, metadata } = await allTime(api);
  t.equal(data.totals.duration_seconds, 300, 'a day to come is not history');
  t.has(metadata, { start_date: '2023-06-01', end_date: '2026-10-12', complete: true, stale: false });
  t.strictSame(metadata.history.covered, [{ start_date: '2023-06-01', end_date: '2026-10-12' }]);
  t.equal(toggl.reportRequests().filter((request) => !isRead(request)).length, 8 + 4, 'the search and the sweep');

  const spent = toggl.requests.length;
  await allTime(api);
  t.equal(toggl.requests.length, spent);
});

test('HOURBRIDGE_HISTORY_START is the start, and spares the search', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_HISTORY_START: '2026-09-01' } });
  toggl.addAll(['2026-08-31', '2026-09-01'].map((start) => ({ start, seconds: 100 })));
  await api.get('reports/summary', { period: '2026-08' });
  t.equal(await secondsOf(api), 100);
  t.ok(toggl.reportRequests().every(isRead));
});

test('the start follows an entry that is added before it, or deleted from it, within the TTL', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.add({ start: '2026-03-01', seconds: 100 });
  await allTime(api);
  const earlier = toggl.add({ start: '2025-12-01', seconds: 10 });
  clock.advance(3600);
  t.has(await allTime(api), { data: { totals: { duration_seconds: 110 } }, metadata: { start_date: '2025-12-01' } });
  toggl.remove(earlier.id);
  clock.advance(3600);
  t.has(await allTime(api), { data: { totals: { duration_seconds: 100 } }, metadata: { start_date: '2026-03-01' } });
});

test('a workspace with no entries has a whole, empty history', async (t) => {
  const { api } = await setUp(t);
  t.has(await allTime(api), {
    data: { totals: { entries: 0 } },
    metadata: { complete: true, start_date: '2026-10-12' },
  });
});

test('a server goes on to search the years that Toggl could have', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { HOURBRIDGE_REFRESH_DAYS: '14' } });
  toggl.addAll(['2020-06-01', '2026-10-01'].map((start) => ({ start, seconds: 100 })));
  for (let hour = 0; hour < 8; hour++, clock.advance(3600)) await job(api);
  t.equal(await secondsOf(api), 200);
});

test('a question leaves the reserve, succeeds with what there is, and names the days covered', async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { quota: 15, maxPageSize: 100 } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-01-01', days: 280, perDay: 2 }));
  toggl.add({ start: '2026-01-01', description: '#900 [Scrum] [Task]' });
  toggl.add({ start: '2026-10-12', description: '#900 [Scrum] [Task]' });
  const { status, data, metadata } = await api.get('entities/fibery:scrum/task/900');
  t.strictSame([status, metadata.complete, metadata.missing_days, data.stored_totals.entries], [200, false, [], 1]);
  t.has(metadata.history, { start_date: '2026-01-01', complete: false });
  t.equal(metadata.history.covered.at(-1).end_date, '2026-10-12');
  matchWholeLists(t, metadata.warnings, [
    /All-time figures are incomplete: they cover 2026-.* of 2026-01-01 to 2026-10-12/,
  ]);
  t.equal((await api.get('status')).data.quota.remaining, 3);
});

test('a server fills the history newest first within its share, and says when it should finish', async (t) => {
  const { api, toggl, clock } = await setUp(t, {
    env: { HOURBRIDGE_REFRESH_DAYS: '14' },
    toggl: { quota: 30, maxPageSize: 100 },
  });
  toggl.addAll(randomEntries(toggl.users, { from: '2025-08-01', days: 438, perDay: 2 }));
  await t.rejects(job(api), { code: 'RATE_LIMITED' });
  const { history, quota, coverage } = (await api.get('status')).data;
  t.ok(quota.remaining >= 6);
  t.has(history, { start_date: '2025-08-01', days: 438, complete: false });
  t.ok(history.stored_days > 100 && coverage.ranges[0].start_date > '2026-01-01');
  t.match((await api.get('/')).text, /Fetching the history since 1 Aug 2025.*in about/);

  for (let isWhole = false; !isWhole; isWhole = (await api.get('status')).data.history.complete) {
    clock.advance(3600);
    await job(api).catch(() => undefined);
    if (clock.now() > Date.parse('2026-10-13')) break;
  }
  t.ok(Math.abs(clock.now() - Date.parse(history.expected_at)) <= 3_700_000, `expected at ${history.expected_at}`);
  t.notMatch((await api.get('/')).text, /Fetching the history/);
  t.equal(await secondsOf(api), toggl.secondsBetween('2025-08-01', '2026-10-12'));
});

test('HOURBRIDGE_REFRESH_DAYS=0 leaves no job that fetches', async (t) => {
  t.strictSame((await setUp(t)).api.app.jobs, []);
});

test("a year's dashboard spends the quota on the year itself, and leaves the reserve for the comparison", async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { quota: 20, maxPageSize: 100, users: team(1) } });
  toggl.addAll(randomEntries(toggl.users, { from: '2024-01-01', days: 731, perDay: 3 }));
  await api.get('/', { period: 'last-year' });
  await api.app.sharedTasks.idle();
  await api.get('/', { period: 'last-year' });
  await api.app.sharedTasks.idle();
  t.equal((await api.get('status')).data.quota.remaining, 4);
  t.has((await api.get('reports/summary', { period: 'last-year' })).metadata, { complete: true, source: 'cache' });
});

test('a history with a day missing or expired, or seen by a non-admin, is not whole', async (t) => {
  const whole = (api: TestApp) => requireWholeHistory(api.app.mirror, waitFor(60));
  const { api, toggl, clock } = await setUp(t);
  await whole(api);
  clock.advance(3600);
  toggl.failNext({ status: 500 }, { times: Infinity, when: isReport });
  await t.rejects(whole(api), { code: 'API_ERROR' });
  const { api: member } = await setUp(t, { env: { TOGGL_API_TOKEN: MEMBER_TOKEN } });
  await t.rejects(whole(member), { message: /not a workspace admin/ });
});

for (const ttl of ['3600', '31536000']) {
  test(`days that were stored before they were over do not pass for history, with a TTL of ${ttl} s`, async (t) => {
    const { toggl, clock, env } = await setUp(t);
    const api = await startApp(
      t,
      { ...env, HOURBRIDGE_CACHE_TTL_SECONDS: ttl, HOURBRIDGE_HISTORY_START: '2026-01-01' },
      { clock },
    );
    clock.set('2026-01-05T08:00:00Z');
    await api.post('sync', { period: 'this-year' });
    toggl.addAll(['01-05', '03-01', '08-01'].map((day) => ({ start: `2026-${day}`, seconds: 100 })));
    clock.set('2026-10-12T08:00:00Z');
    toggl.failNext({ status: 500 }, { times: 4, when: isReport });
    hasWholeLists(t, (await allTime(api)).metadata, {
      complete: false,
      history: { covered: [{ end_date: '2026-01-03' }] },
    });
    t.equal(await secondsOf(api), 300);
  });
}

test('all-time is not bound by the longest range', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_HISTORY_START: addDays('2026-10-12', -4000) } });
  toggl.add({ start: '2016-01-01', seconds: 3600 });
  t.equal(await secondsOf(api), 3600);
  t.match((await api.get('/', { period: 'all-time' })).text, /Total hours.*1\.00/);
});

test("the demo's digest is the same before and after an unrelated report", async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  const before = await api.get('digest');
  await api.get('reports/summary', { period: 'last-quarter' });
  t.strictSame((await api.get('digest')).data, before.data);
  t.has(before.metadata, { complete: true, history: { complete: true } });
});

test('a server finds an entry that is added years before the start', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { HOURBRIDGE_REFRESH_DAYS: '14' } });
  toggl.add({ start: '2026-10-01', seconds: 100 });
  for (let hour = 0; hour < 5; hour++, clock.advance(3600)) await job(api);
  toggl.add({ start: '2025-05-01', seconds: 10 });
  for (let hour = 0; hour < 22; hour++, clock.advance(3600)) await job(api);
  t.equal(await secondsOf(api), 110);
});

test('questions that do not wait still renew the history, a step each', async (t) => {
  const { api, toggl, clock, env } = await setUp(t);
  const entry = toggl.add({ start: '2026-02-01', seconds: 100 });
  await allTime(api);
  toggl.edit(entry.id, { seconds: 1 });
  clock.advance(3600);
  const hasty = await startApp(t, { ...env, HOURBRIDGE_WAIT_SECONDS: '0' }, { clock });
  for (let question = 0; question < 4; question++) {
    await allTime(hasty);
    await hasty.app.sharedTasks.idle();
  }
  t.has(await allTime(hasty), { data: { totals: { duration_seconds: 1 } }, metadata: { stale: false } });
});

test("a total read with a member's token is complete only for that member", async (t) => {
  const { api } = await setUp(t, { env: { TOGGL_API_TOKEN: MEMBER_TOKEN } });
  t.equal((await allTime(api)).metadata.complete, false);
  t.equal((await api.get('reports/summary', { user_id: 'ben@example.com' })).metadata.complete, true);
});
