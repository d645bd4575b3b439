import { test } from 'tap';
import { ANA, BEN, CHO, DEE, MEMBER_TOKEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUp, startApp, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';

async function secondsBy(api: TestApp, dimension: string, query: object = WEEK) {
  const { data } = await api.get('reports/summary', { ...query, group_by: dimension });
  return Object.fromEntries(
    data.rows.map((row: any) => [row[dimension]?.email ?? row[dimension], row.duration_seconds]),
  );
}

test('an edit, a deletion and a move appear after the TTL and not before', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const [edited, deleted, moved] = ['05', '06', '07'].map((day) =>
    toggl.add({ start: `2026-10-${day}`, seconds: 100 }),
  );
  const before = await secondsBy(api, 'day');
  t.strictSame(before, { '2026-10-05': 100, '2026-10-06': 100, '2026-10-07': 100 });

  toggl.edit(edited!.id, { seconds: 250 });
  toggl.remove(deleted!.id);
  toggl.edit(moved!.id, { start: '2026-10-10' });
  clock.advance(3599);
  t.strictSame(await secondsBy(api, 'day'), before);
  clock.advance(1);
  t.strictSame(await secondsBy(api, 'day'), { '2026-10-05': 250, '2026-10-10': 100 });
});

test('an entry that moved from a day that is still fresh counts once', async (t) => {
  const { api, toggl } = await setUp(t);
  const entry = toggl.add({ start: '2026-10-05', seconds: 100 });
  await api.post('sync', WEEK);
  toggl.edit(entry.id, { start: '2026-09-20' });
  await api.post('sync', { period: '2026-09' });
  t.strictSame(await secondsBy(api, 'day', { start_date: '2026-09-01', end_date: '2026-10-11' }), {
    '2026-09-20': 100,
  });
});

test('an entry made again on a margin day does not stand beside the one it replaced', async (t) => {
  const { api, toggl } = await setUp(t);
  const entry = toggl.add({ start: '2026-10-11', seconds: 100 });
  await api.post('sync', WEEK);
  toggl.remove(entry.id);
  toggl.add({ start: '2026-10-11', seconds: 100 });
  await api.post('sync', { period: 'today' });
  t.strictSame(await secondsBy(api, 'day'), { '2026-10-11': 100 });
});

for (const dayOf of ['author', 'viewer'] as const) {
  test(`an entry counts wholly on its author's day, when Toggl filters by the ${dayOf}'s`, async (t) => {
    const { api, toggl } = await setUp(t, { toggl: { dayOf } });
    toggl.add({ user: CHO, start: '2026-10-05T00:10', seconds: 1 });
    toggl.add({ user: CHO, start: '2026-10-12T00:10', seconds: 10 });
    toggl.add({ user: BEN, start: '2026-10-04T23:50', seconds: 100 });
    toggl.add({ user: BEN, start: '2026-10-11T23:50', seconds: 100_000 });
    toggl.add({ user: ANA, start: '2026-10-08', seconds: null });
    t.strictSame(await secondsBy(api, 'day'), { '2026-10-05': 1, '2026-10-11': 100_000 });
  });
}

test('a row with a negative duration, or none, is a running timer, and one that only lacks its stop is not', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll([1, 10].map((seconds) => ({ start: '2026-10-05', seconds })));
  toggl.add({ start: '2026-10-05', seconds: 5400, lacksStop: true });
  toggl.intercept(async (request, proceed) => {
    const reply: any = await proceed();
    if (isReport(request)) {
      reply.json[0].time_entries[0].seconds = null;
      reply.json[1].time_entries[0].seconds = -1;
    }
    return reply;
  });
  t.strictSame(await secondsBy(api, 'day'), { '2026-10-05': 5400 });
});

test('a failure on page 3 leaves every day whole, old or new, and the answer says it is stale', async (t) => {
  const { api, toggl, clock } = await setUp(t, { toggl: { maxPageSize: 50 } });
  const entries = toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 8 }));
  const old = await secondsBy(api, 'day');
  for (const { id, seconds } of entries) toggl.edit(id, { seconds: seconds! + 1 });
  clock.advance(3600);
  toggl.failNext({ status: 500 }, { times: Infinity, when: ({ json }) => json?.first_row_number > 60 });

  const { data, metadata } = await api.get('reports/summary', { ...WEEK, group_by: 'day' });
  t.has(metadata, { complete: true, stale: true, fetched_at: '2026-10-12T08:00:00Z' });
  t.match(metadata.warnings[0], /out of date.*HTTP 500/);
  for (const { day, duration_seconds: seconds } of data.rows) {
    t.ok(seconds === old[day] || (day < '2026-10-07' && seconds === toggl.secondsBetween(day, day)), day);
  }
  t.equal(data.rows.length, 7);

  toggl.intercept();
  t.has(await api.get('reports/summary', WEEK), {
    metadata: { stale: false },
    data: { totals: { duration_seconds: toggl.secondsBetween('2026-10-05', '2026-10-11') } },
  });
});

for (const change of ['deletion', 'insertion'] as const) {
  test(`a ${change} during paging neither skips nor doubles another entry`, async (t) => {
    const { api, toggl } = await setUp(t, { toggl: { maxPageSize: 50 } });
    const victim = toggl.add({ start: '2026-10-04T01:00', seconds: 0 });
    toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 8 }));
    toggl.intercept((request, proceed) => {
      if (toggl.reportRequests().length === 3 && isReport(request)) {
        if (change === 'deletion') toggl.remove(victim.id);
        else toggl.add({ start: '2026-10-04T02:00', seconds: 0 });
      }
      return proceed();
    });
    t.has((await api.get('reports/summary', WEEK)).data.totals, {
      entries: 224,
      duration_seconds: toggl.secondsBetween('2026-10-05', '2026-10-11'),
    });
  });
}

test('rows that never hold still give an error and no total', async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { maxPageSize: 50 } });
  const entries = toggl.addAll(Array.from({ length: 120 }, () => ({ start: '2026-10-05' })));
  toggl.intercept((request, proceed) => {
    if (request.json?.first_row_number) toggl.remove(entries.shift()!.id);
    return proceed();
  });
  t.match((await api.get('reports/summary', WEEK)).error, { code: 'API_ERROR', message: /kept changing/ });
});

test('a caller stops waiting, and the fetch goes on without it', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_WAIT_SECONDS: '0.05' } });
  toggl.add({ start: '2026-10-05', seconds: 100 });
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  toggl.intercept((_request, proceed) => held.then(proceed));

  t.has(await api.get('reports/summary', WEEK), {
    status: 503,
    headers: { 'retry-after': '5' },
    error: { code: 'INCOMPLETE_RANGE' },
  });
  const { metadata } = await api.get('reports/summary', { ...WEEK, allow_partial: true });
  t.has(metadata, { complete: false, fetched_at: null });
  t.equal(metadata.missing_days.length, 7);

  release();
  await api.app.sharedTasks.idle();
  t.strictSame(await secondsBy(api, 'day'), { '2026-10-05': 100 });
  t.equal(toggl.reportRequests().length, 1);
});

test('a clock set back does not keep days fresh', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  await api.post('sync', WEEK);
  toggl.add({ start: '2026-10-05', seconds: 100 });
  clock.advance(-86_400);
  t.strictSame(await secondsBy(api, 'day'), { '2026-10-05': 100 });
});

for (const enrich of [true, false]) {
  test(`archived projects, clients and tags are named ${enrich ? 'from' : 'without'} enriched rows`, async (t) => {
    const { api, toggl } = await setUp(t, { toggl: { enrich } });
    toggl.add({ start: '2026-10-05', projectId: 2002, tagIds: [31, 32] });
    hasWholeLists(t, (await api.get('entries', WEEK)).data.entries[0], {
      toggl_project: 'Old app',
      client: 'Sample Ferries',
      tags: ['design', 'urgent'],
    });
  });
}

test('deactivated and removed members keep their time, with or without an email', async (t) => {
  const users = [...team(), { id: 900, name: 'Gone Example', email: null, timezone: 'UTC', removed: true }];
  const { api, toggl } = await setUp(t, { toggl: { users } });
  toggl.addAll([DEE, 900].map((user) => ({ user, start: '2026-10-05' })));
  t.strictSame(Object.keys((await api.get('reports/aggregated', WEEK)).data.users), ['dee@example.com', 'user-900']);
  t.equal((await api.get('reports/summary', { ...WEEK, user_id: 'user-900' })).data.totals.entries, 1);
});

test("a token that is not an admin's is warned of on every answer, and its days do not pass for an admin's", async (t) => {
  const { api: admin, toggl, env, clock } = await setUp(t);
  toggl.addAll([ANA, BEN].map((user) => ({ user, start: '2026-10-05' })));
  const member = await startApp(t, { ...env, TOGGL_API_TOKEN: MEMBER_TOKEN }, { clock });
  for (const [path, query] of [
    ['reports/summary', WEEK],
    ['reports/aggregated', WEEK],
    ['entries', WEEK],
    ['users', {}],
    ['status', {}],
  ] as const) {
    matchWholeLists(t, (await member.get(path, query)).metadata.warnings, [/not a workspace admin/], path);
  }
  const whole = await admin.get('reports/summary', WEEK);
  t.equal(whole.data.totals.entries, 2);
  t.strictSame(whole.metadata.warnings, []);
});

test('losing admin rights is noticed with the next fetch', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  await api.post('sync', WEEK);
  toggl.users[0]!.admin = false;
  clock.advance(3600);
  matchWholeLists(t, (await api.get('reports/summary', WEEK)).metadata.warnings, [/not a workspace admin/]);
});

test('an entry that moved to a day that is still fresh is found there, for one request', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const [moved, deleted] = [100, 1].map((seconds) => toggl.add({ start: '2026-09-03', seconds }));
  await api.post('sync', { start_date: '2026-09-01', end_date: '2026-09-15' });
  clock.advance(1800);
  await api.post('sync', { start_date: '2026-09-16', end_date: '2026-09-30', force: true });
  toggl.edit(moved!.id, { start: '2026-09-25' });
  toggl.remove(deleted!.id);
  clock.advance(1800);
  t.strictSame(await secondsBy(api, 'day', { period: '2026-09' }), { '2026-09-25': 100 });
  t.equal(toggl.reportRequests().length, 4);
});

test('an entry that moves onto a page already read is not skipped', async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { maxPageSize: 50 } });
  const entries = toggl.addAll(Array.from({ length: 120 }, () => ({ start: '2026-10-05T12:00' })));
  toggl.intercept((_request, proceed) => {
    if (toggl.reportRequests().length === 2) toggl.edit(entries.at(-1)!.id, { start: '2026-10-05T08:00' });
    return proceed();
  });
  t.equal((await api.get('reports/summary', WEEK)).data.totals.entries, 120);
});

test("a member's token removes its owner's deleted entries and nobody else's", async (t) => {
  const { api: admin, toggl, env, clock } = await setUp(t);
  const [, bens] = toggl.addAll([ANA, BEN].map((user) => ({ user, start: '2026-10-05' })));
  await admin.post('sync', WEEK);
  toggl.remove(bens!.id);
  clock.advance(3600);
  await (await startApp(t, { ...env, TOGGL_API_TOKEN: MEMBER_TOKEN }, { clock })).post('sync', WEEK);
  t.strictSame(admin.app.db.column('SELECT user_id FROM entries'), [ANA]);
});

test('days fetched since the rights were last seen are marked when they turn out to be lost', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  await api.get('users');
  toggl.users[0]!.admin = false;
  clock.advance(600);
  await api.post('sync', WEEK);
  clock.advance(3000);
  await api.get('users');
  t.strictSame(api.app.db.column('SELECT DISTINCT limited FROM days'), [1]);
});
