import { test, type Test } from 'tap';
import { fakeSlack } from '../../fakes/slack.js';
import { BEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { isReport, PLAN_402, type TogglOptions } from '../../fakes/toggl.js';
import { setUp, type Env, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';

const MONTH = { period: '2026-09' };
const secondsIn = async (api: TestApp, query: object = MONTH) =>
  (await api.get('reports/summary', { ...query })).data.totals.duration_seconds;

async function storedSummer(t: Test, env: Env = {}, options: TogglOptions = {}) {
  const world = await setUp(t, { env, toggl: options });
  world.toggl.addAll(randomEntries(world.toggl.users, { from: '2026-07-01', days: 103, perDay: 1 }));
  await world.api.post('sync', { start_date: '2026-07-01', end_date: '2026-10-11' });
  return { ...world, seconds: world.toggl.secondsBetween('2026-09-01', '2026-09-30') };
}

for (const [how, query, env] of [
  ['by itself', MONTH, {}],
  ['within a longer range', { period: 'this-year' }, {}],
  ['day by day', MONTH, { TOGGL_WINDOW_DAYS: '1' }],
] as const) {
  test(`a month that comes back empty, read ${how}, keeps its entries and is stale until they are back`, async (t) => {
    const { api, toggl, clock, seconds } = await storedSummer(t, env);
    toggl.hideDays('2026-09-01', '2026-09-30');
    clock.advance(3600);
    const { metadata } = await api.get('reports/summary', query);
    t.has(metadata, { complete: true, stale: true });
    matchWholeLists(t, metadata.warnings, [
      /no longer lists 120 entries of 2026-09-01 to 2026-09-30.*sync --accept-removals/,
    ]);
    const spent = toggl.requests.length;
    t.equal(await secondsIn(api), seconds);
    t.equal(toggl.requests.length, spent, 'asking again costs nothing');

    clock.advance(3600);
    await api.get('reports/summary', { start_date: '2026-09-10', end_date: '2026-09-10' });
    t.equal(await secondsIn(api), seconds, 'a narrow read removes nothing either');

    toggl.hideDays();
    clock.advance(3600);
    t.has((await api.get('reports/summary', MONTH)).metadata, { stale: false });
    t.equal((await api.get('status')).data.held_removals, null);
  });
}

test('nothing is sent while removals are held, and sync --accept-removals carries them out', async (t) => {
  const slack = await fakeSlack(t);
  const { api, toggl, clock } = await storedSummer(t, { SLACK_WEBHOOK_URL: slack.webhookUrl });
  for (const { id } of toggl.between('2026-09-01', '2026-09-30').slice(2)) toggl.remove(id);
  clock.advance(3600);
  t.match((await api.post('sync', MONTH)).error.message, /no longer lists 118 entries/);
  t.has((await api.get('status')).data.held_removals, { entries: 118 });
  t.match((await api.post('digest/send')).error.message, /removal is held/);
  t.equal(slack.requests.length, 0);

  t.equal((await api.post('sync', { accept_removals: true })).status, 200);
  t.equal(await secondsIn(api), toggl.secondsBetween('2026-09-01', '2026-09-30'));
  hasWholeLists(t, (await api.post('digest/send')).data.deliveries, [{ outcome: 'sent' }]);
});

test('fewer than 20 entries, or no more than half, are simply removed', async (t) => {
  const { api, toggl, clock } = await storedSummer(t);
  const days = { start_date: '2026-08-03', end_date: '2026-08-07' };
  for (const { id } of toggl.between(days.start_date, days.end_date).slice(1)) toggl.remove(id);
  for (const { id } of toggl.between('2026-09-01', '2026-09-15')) toggl.remove(id);
  clock.advance(3600);
  t.equal(await secondsIn(api, days), toggl.secondsBetween(days.start_date, days.end_date));
  t.equal(await secondsIn(api), toggl.secondsBetween('2026-09-01', '2026-09-30'));
});

test("days beyond the plan's retention are never replaced, and are not asked for again", async (t) => {
  const { api, toggl, clock } = await storedSummer(t);
  const july = { period: '2026-07' };
  const seconds = await secondsIn(api, july);
  toggl.options.retentionDays = 60;
  clock.advance(3600);
  const { data, metadata } = await api.get('reports/summary', july);
  t.strictSame([data.totals.duration_seconds, metadata.stale], [seconds, false]);
  matchWholeLists(t, metadata.warnings, [/plan hides entries up to 2026-08-14/]);

  const spent = toggl.reportRequests().length;
  clock.advance(3 * 86_400);
  await api.post('sync', { ...july, force: true, accept_removals: true });
  t.strictSame([await secondsIn(api, july), toggl.reportRequests().length], [seconds, spent]);
});

test('an entry that is re-dated between two pages, to a day that is already stored, still counts', async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { maxPageSize: 50 } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 30, perDay: 2 }));
  const entry = toggl.add({ start: '2026-09-28', seconds: 5876 });
  toggl.intercept((_request, proceed) => {
    if (toggl.reportRequests().length === 3) toggl.edit(entry.id, { start: '2026-09-02' });
    return proceed();
  });
  t.equal(await secondsIn(api), toggl.secondsBetween('2026-09-01', '2026-09-30'));
});

test('the time of a deleted user counts under an unknown person', async (t) => {
  const users = [...team(), { id: 900, name: 'Gone Example', email: null, timezone: 'UTC', deleted: true }];
  const { api, toggl } = await setUp(t, { toggl: { users } });
  toggl.addAll([
    { user: 900, start: '2026-10-05', seconds: 100 },
    { user: BEN, start: '2026-10-05', seconds: 10 },
  ]);
  const { data } = await api.get('reports/summary', { ...WEEK, group_by: 'user' });
  t.strictSame(
    data.rows.map((row: any) => [row.user.name, row.duration_seconds]),
    [
      ['Unknown person', 100],
      ['Ben Example', 10],
    ],
  );
  t.equal(await secondsIn(api, { ...WEEK, user_id: data.rows[0].user.id }), 100);
});

test('the stored profile serves while the quota for it is spent', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  await api.post('sync', WEEK);
  toggl.options.personalQuota = 0;
  toggl.add({ start: '2026-10-05', seconds: 100 });
  clock.advance(2 * 86_400);
  t.has(await api.get('reports/summary', WEEK), {
    data: { totals: { duration_seconds: 100 } },
    metadata: { stale: false },
  });
});

test('an admin is known by the role ws_admin alone', async (t) => {
  const { api } = await setUp(t, { toggl: { newRoles: true } });
  t.strictSame((await api.get('reports/summary', WEEK)).metadata.warnings, []);
});

for (const [name, reply, said] of [
  ['a bare 402', { status: 402 }, /without naming a cause/],
  ["a gateway's 400", { status: 400, text: '<html><body>Bad Request</body></html>' }, /on the way to Toggl/],
  ["a gateway's 403", { status: 403, text: '<!DOCTYPE html><title>Blocked</title>' }, /on the way to Toggl/],
] as const) {
  test(`${name} is tried once more, and is not blamed on the plan or the token`, async (t) => {
    const { api, toggl } = await setUp(t);
    toggl.failNext(reply, { times: 3, when: ({ path }) => path.endsWith('/users') });
    t.match((await api.get('reports/summary', WEEK)).error, { code: 'API_ERROR', message: said });
    t.strictSame((await api.get('reports/summary', WEEK)).metadata.warnings, []);
    toggl.failNext(PLAN_402, { when: isReport });
    t.match((await api.get('reports/summary', { period: '2025-01' })).error.message, /Upgrade the plan/);
  });
}

for (const tagIds of [[31], [32, 31]]) {
  test(`a renamed tag stays one row, on entries with ${tagIds.length} tags`, async (t) => {
    const { api, toggl } = await setUp(t);
    toggl.addAll(['2026-01-05', '2026-10-05'].map((start) => ({ start, seconds: 100, tagIds })));
    await api.post('sync', { period: 'this-year' });
    toggl.tags[0]!.name = 'visual';
    await api.post('sync', { ...WEEK, force: true });
    const { data } = await api.get('reports/summary', { period: 'this-year', group_by: 'tag' });
    t.strictSame(Object.fromEntries(data.rows.map((row: any) => [row.tag, row.duration_seconds])), {
      visual: 200,
      ...(tagIds.length > 1 && { urgent: 200 }),
    });
  });
}
