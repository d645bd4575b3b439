import { test, type Test } from 'tap';
import { eachDay } from '../../../src/core/days.js';
import { weekdayOf } from '../../../src/core/periods.js';
import { waitFor } from '../../../src/core/wait.js';
import { requireWholeHistory } from '../../../src/engine/mirror/history/whole.js';
import { fakeSlack } from '../../fakes/slack.js';
import { BEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { isReport, PLAN_402, type TogglOptions } from '../../fakes/toggl.js';
import { setUp, startApp, type Env, type TestApp } from '../../support/app.js';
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
      /no longer lists many entries of 2026-09-01 to 2026-09-30.*sync --accept-removals/,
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
  t.match((await api.post('sync', MONTH)).error.message, /no longer lists many entries/);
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

test('a blank month is held when it straddles two reads, and when its weekends have no entries', async (t) => {
  for (const env of [{}, { TOGGL_WINDOW_DAYS: '1' }]) {
    const { api, toggl, clock } = await setUp(t, { env });
    const weekdays = eachDay({ start: '2026-07-01', end: '2026-09-30' }).filter((day) => weekdayOf(day) % 6 !== 0);
    toggl.addAll(weekdays.flatMap((start) => [{ start }, { start }, { start }]));
    const quarter = { period: 'last-quarter' };
    const seconds = await secondsIn(api, quarter);
    toggl.hideDays('2026-08-01', '2026-08-31');
    clock.advance(3600);
    await api.post('sync', { start_date: '2026-07-01', end_date: '2026-08-16', force: true });
    t.equal(await secondsIn(api, quarter), seconds);
  }
});

test('a hold ends when the entries are back, even if nothing asks for their days', async (t) => {
  const slack = await fakeSlack(t);
  const { api, toggl, clock } = await storedSummer(t, { SLACK_WEBHOOK_URL: slack.webhookUrl, TOGGL_WINDOW_DAYS: '40' });
  toggl.hideDays('2026-07-01', '2026-07-31');
  await api.post('sync', { period: '2026-07', force: true });
  t.match((await api.post('digest/send')).error.message, /removal is held/);
  toggl.hideDays();
  clock.advance(3600);
  t.equal((await api.post('digest/send')).error, null);
});

test('an entry that is moved to a fresh day of another year is found there', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2024-06-01', seconds: 1 });
  const entry = toggl.add({ start: '2026-10-06', seconds: 100 });
  await secondsIn(api, { period: 'all-time' });
  toggl.edit(entry.id, { start: '2024-10-06' });
  await api.post('sync', { ...WEEK, force: true });
  t.equal(await secondsIn(api, { period: 'all-time' }), 101);
});

test('an entry that moves to a day already read while the history is filled still counts', async (t) => {
  const { api, toggl, clock } = await setUp(t, {
    env: { HOURBRIDGE_HISTORY_START: '2026-01-01' },
    toggl: { maxPageSize: 100 },
  });
  const [early] = toggl.addAll(randomEntries(toggl.users, { from: '2026-01-01', days: 280, perDay: 2 }));
  toggl.intercept((request, proceed) => {
    if (request.json?.end_date < '2026-06-01' && toggl.dayOf(toggl.entries.get(early!.id)!) < '2026-10-01') {
      clock.advance(1);
      toggl.edit(early!.id, { start: '2026-10-02' });
    }
    return proceed();
  });
  t.equal(await secondsIn(api, { period: 'all-time' }), toggl.secondsBetween('2026-01-01', '2026-10-12'));
});

test('nothing is written from a history that the plan has cut off, until a start is chosen', async (t) => {
  const { api, toggl, env, clock } = await setUp(t, { toggl: { retentionDays: 90 } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-01-01', days: 280, perDay: 1 }));
  const whole = ({ app }: TestApp) => requireWholeHistory(app.mirror, waitFor(60));
  await t.rejects(whole(api), { message: /plan hides earlier days/ });
  await t.rejects(whole(await startApp(t, { ...env, HOURBRIDGE_HISTORY_START: '2026-01-01' }, { clock })), {
    message: /plan hides earlier days/,
  });
  await t.resolves(whole(await startApp(t, { ...env, HOURBRIDGE_HISTORY_START: '2026-08-01' }, { clock })));
});

test('a clock that was set back is noticed while Toggl is down', async (t) => {
  const { api, toggl, clock } = await storedSummer(t, { HOURBRIDGE_HISTORY_START: '2026-07-01' });
  toggl.failNext({ fault: 'drop' }, { times: Infinity });
  clock.advance(-60 * 86_400);
  await t.rejects(requireWholeHistory(api.app.mirror, waitFor(60), { allowStale: true }), {
    message: /about 60 days behind/,
  });
});

test('a blank month is held day by day too, though its weekends had no entries', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { TOGGL_WINDOW_DAYS: '1' } });
  const workdays = eachDay({ start: '2026-09-01', end: '2026-09-30' }).filter((day) => weekdayOf(day) % 6 !== 0);
  toggl.addAll(workdays.flatMap((start) => [{ start }, { start }, { start }]));
  await api.post('sync', MONTH);
  toggl.hideDays('2026-09-01', '2026-09-30');
  clock.advance(3600);
  t.has(await api.get('reports/summary', MONTH), { data: { totals: { entries: 66 } }, metadata: { stale: true } });
});

test('a blank stretch is held whole when it begins at the end of a batch', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { TOGGL_WINDOW_DAYS: '7' } });
  toggl.addAll(eachDay({ start: '2026-09-01', end: '2026-09-30' }).flatMap((start) => [{ start }, { start }]));
  await api.post('sync', MONTH);
  toggl.hideDays('2026-09-04', '2026-09-30');
  clock.advance(3600);
  t.has(await api.get('reports/summary', MONTH), { data: { totals: { entries: 60 } }, metadata: { stale: true } });
});

test("a blank stretch is held whole when Toggl's totals, by the viewer's days, give its first day some time", async (t) => {
  const users = team(2);
  [users[0]!.timezone, users[1]!.timezone] = ['UTC', 'America/Los_Angeles'];
  const { api, toggl, clock } = await setUp(t, {
    env: { TOGGL_WINDOW_DAYS: '29' },
    toggl: { users, dayOf: 'viewer', maxPageSize: 10 },
  });
  toggl.addAll(eachDay({ start: '2026-09-01', end: '2026-09-30' }).flatMap((start) => [{ start }, { start }]));
  toggl.add({ user: BEN, start: '2026-09-09T22:00:00' });
  await api.post('sync', MONTH);
  toggl.hideDays('2026-09-10', '2026-09-30');
  clock.advance(3600);
  t.has(await api.get('reports/summary', MONTH), { data: { totals: { entries: 61 } }, metadata: { stale: true } });
});

test('an entry that is re-dated into days which are waiting to be judged is not lost', async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { maxPageSize: 4 } });
  const days = eachDay({ start: '2026-09-02', end: '2026-09-30' });
  const [deleted, ...entries] = toggl.addAll(days.map((start) => ({ start })));
  await api.post('sync', MONTH);
  for (const { id } of [deleted!, ...entries.slice(0, 3)]) toggl.remove(id);
  let pages = 0;
  toggl.intercept((request, proceed) => {
    if (isReport(request) && ++pages === 2) toggl.edit(entries.at(-1)!.id, { start: '2026-09-03' });
    return proceed();
  });
  await api.post('sync', { ...MONTH, force: true });
  t.equal(await secondsIn(api), toggl.secondsBetween('2026-09-01', '2026-09-30'));
});
