import { test, type Test } from 'tap';
import { daysBetween } from '../../../src/core/days.js';
import { monthsOf } from '../../../src/core/periods.js';
import { randomEntries, team } from '../../fakes/toggl-data.js';
import { isChangeProbe, isRead, isTotals, type FakeToggl, type TogglOptions } from '../../fakes/toggl.js';
import { entryEvent, SECRET, signed } from '../../fakes/toggl-webhooks.js';
import { setUp, startApp, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

const ALL = { period: 'all-time', limit: 10_000 };

/** Half a year in pages of 100, with the history fetched. */
async function fetched(t: Test, options: TogglOptions = {}, at: 'stop' | 'now' = 'stop') {
  const world = await setUp(t, { toggl: { maxPageSize: 100, ...options } });
  const drafts = randomEntries(world.toggl.users, { from: '2026-04-01', days: 180, perDay: 2 });
  const entries = world.toggl.addAll(Array.from(drafts, (draft) => ({ ...draft, at })));
  await world.api.get('entries', { period: 'all-time' });
  return { ...world, entries };
}

/** Every stored entry against Toggl's. Gives the requests that the answer cost. */
async function expectTruth(t: Test, api: TestApp, toggl: FakeToggl) {
  const before = toggl.requests.length;
  const { data, metadata } = await api.get('entries', ALL);
  t.has(metadata, { complete: true, stale: false });
  const listed = data.entries.map(
    (entry: any) => `${entry.id} ${entry.day} ${entry.duration_seconds} ${entry.description}`,
  );
  const truth = toggl
    .between('2006-01-01', '2026-10-12')
    .map((entry) => `${entry.id} ${toggl.dayOf(entry)} ${entry.seconds} ${entry.description}`);
  t.strictSame(listed.sort(), truth.sort());
  return toggl.requests.slice(before);
}

test('three years of 11 people are renewed after an old edit, a move and a deletion in at most 12 requests', async (t) => {
  const { api, toggl, clock } = await setUp(t, { toggl: { users: team(11) } });
  const entries = toggl.addAll(randomEntries(toggl.users, { from: '2023-10-13', days: 1096, perDay: 3 }));
  const byMonth = () => api.get('reports/summary', { period: 'all-time', group_by: 'month' });
  await byMonth();
  const [pages, search, sweep] = [37, 7, 3];
  t.ok(toggl.requests.length <= 1.25 * pages + search + sweep, `the history cost ${toggl.requests.length} requests`);

  toggl.edit(entries[2000]!.id, { description: 'Corrected #900 [Scrum] [Task]' });
  toggl.edit(entries[15_000]!.id, { start: '2026-01-15' });
  toggl.remove(entries[20_000]!.id);
  clock.advance(3600);
  const before = toggl.requests.length;
  const { data, metadata } = await byMonth();
  t.ok(toggl.requests.length - before <= 12, `${toggl.requests.length - before} requests`);
  t.has(metadata, { complete: true, stale: false, fetched_at: '2026-10-12T09:00:00Z' });
  t.strictSame(
    Object.fromEntries(data.rows.map((row: any) => [row.month, row.duration_seconds])),
    Object.fromEntries(
      data.rows.map(({ month }: any) => [
        month,
        toggl.between(`${month}-01`, monthsOf(`${month}-01`, 1).end).reduce((sum, entry) => sum + entry.seconds!, 0),
      ]),
    ),
  );
  t.equal(
    (await api.get('entities/fibery:scrum/task/900')).data.stored_totals.duration_seconds,
    entries[2000]!.seconds,
  );
});

const QUIRKS: [name: string, TogglOptions, stopped: RegExp | null][] = [
  ['is as specified', {}, null],
  ['has totals that are off by a second an entry', { totals: 'drifting' }, null],
  ['ignores the order', { ordersByChange: false }, /did not order/],

  ['has no totals', { totals: 'missing' }, /HTTP 404/],
  ['keeps totals for paid plans', { totals: 'paid' }, /plan does not include/],
  ['gives totals by week', { totals: 'weekly' }, /one total for each day/],
  ["totals by the viewer's day", { dayOf: 'viewer' }, /less than its entries/],
];

for (const [name, options, stopped] of QUIRKS) {
  test(`every kind of change arrives within the TTL when Toggl ${name}`, async (t) => {
    const { api, toggl, clock, entries } = await fetched(t, options);
    clock.advance(1800);
    toggl.edit(entries[10]!.id, { description: 'Only the text' });
    toggl.edit(entries[200]!.id, { start: '2026-08-01' });
    toggl.remove(entries[400]!.id);
    const { seconds, userId: user } = entries[600]!;
    toggl.remove(entries[600]!.id);
    toggl.add({ start: toggl.dayOf(entries[600]!), seconds, user, description: 'The same length on the same day' });
    clock.advance(1800);
    await expectTruth(t, api, toggl);
    const reason = (await api.get('status')).data.checks_stopped?.reason ?? null;
    if (stopped) t.match(reason, stopped);
    else t.equal(reason, null);

    clock.advance(3600);
    const requests = await expectTruth(t, api, toggl);
    if (stopped)
      t.strictSame(
        requests.filter((request) => isChangeProbe(request) || isTotals(request)),
        [],
      );
    else t.ok(requests.length <= 7, `${requests.length} requests with nothing changed`);
  });
}

test('rows in date order prove nothing when all were imported at once, so the days are read', async (t) => {
  const { api, toggl, clock, entries } = await fetched(t, { ordersByChange: false }, 'now');
  clock.advance(3600);
  toggl.edit(entries[10]!.id, { description: 'Only the text' });
  await expectTruth(t, api, toggl);
});

test("a short entry's deletion does not hide in the seconds by which totals may be off", async (t) => {
  const { api, toggl, clock } = await fetched(t, { totals: 'drifting' });
  const short = toggl.add({ start: '2026-05-05', seconds: 3 });
  for (let hour = 0; hour < 3; hour++) {
    clock.advance(3600);
    await expectTruth(t, api, toggl);
  }
  toggl.remove(short.id);
  clock.advance(3600);
  await expectTruth(t, api, toggl);
});

test('an edit of more entries than a page holds arrives whole', async (t) => {
  const { api, toggl, clock, entries } = await fetched(t);
  for (const { id } of entries.slice(0, 250)) toggl.edit(id, { description: 'Edited in bulk' });
  clock.advance(3600);
  const requests = await expectTruth(t, api, toggl);
  t.equal(requests.filter(isChangeProbe).length, 3);
});

test('a project or tag that only old entries use is renamed, moved and deleted within the TTL', async (t) => {
  const { api, toggl, clock } = await fetched(t);
  toggl.projects.push({ id: 2900, name: 'Archive', client: 'Example Books', active: false });
  toggl.tags.push({ id: 90, name: 'old' }, { id: 91, name: 'doomed' });
  clock.set('2026-04-02T12:00:00Z');
  const entry = toggl.add({ start: '2026-04-02', projectId: 2900, tagIds: [90, 91], description: 'Long ago' });
  clock.set('2026-10-12T08:00:00Z');
  await api.post('sync', { period: '2026-04', force: true });

  Object.assign(toggl.projects.at(-1)!, { name: 'Vault', client: 'Sample Ferries' });
  toggl.tags.splice(-2, 2, { id: 90, name: 'ancient' });
  entry.tagIds = [90];
  clock.advance(3600);
  const { data } = await api.get('entries', { ...ALL, search: 'Long ago' });
  t.hasStrict(data.entries[0], { toggl_project: 'Vault', client: 'Sample Ferries' });
  t.strictSame(data.entries[0].tags, ['ancient']);
});

for (const missed of ['an edit', 'a deletion']) {
  test(`the full round stops the checks when it finds ${missed} that they missed`, async (t) => {
    const { api, toggl, clock, entries } = await fetched(t);
    const [victim, day] = [entries[3]!, toggl.dayOf(entries[3]!)];
    if (missed === 'an edit') toggl.edit(victim.id, { description: 'Unseen' });
    else toggl.remove(victim.id);
    toggl.intercept(async (request, proceed) => {
      const reply: any = await proceed();
      if (isChangeProbe(request)) reply.json = reply.json.filter((row: any) => row.time_entries[0].id !== victim.id);
      const bucket = isTotals(request) && reply.json.graph[daysBetween(request.json.start_date, day)];
      if (bucket && missed === 'a deletion') bucket.seconds += victim.seconds!;
      return reply;
    });
    clock.advance(3600);
    await api.get('entries', ALL);
    t.equal((await api.get('status')).data.checks_stopped, null);

    clock.advance(86_400);
    await expectTruth(t, api, toggl);
    t.match(
      (await api.get('status')).data.checks_stopped.reason,
      `found a change on ${day} that the checks had missed`,
    );
  });
}

test('sync --force reads, and TOGGL_WINDOW_DAYS=1 never checks', async (t) => {
  const { api, toggl, clock, env } = await fetched(t);
  clock.advance(3600);
  const before = toggl.requests.length;
  await api.post('sync', { period: 'this-year', force: true });
  clock.advance(3600);
  await (
    await startApp(t, { ...env, TOGGL_WINDOW_DAYS: '1' }, { clock })
  ).get('reports/summary', { start_date: '2026-05-01', end_date: '2026-06-20' });
  t.ok(toggl.requests.slice(before).every((request) => isRead(request) || request.method === 'GET'));
});

test("a deleted account's time goes to the unknown person within the TTL", async (t) => {
  const { api, toggl, clock } = await fetched(t);
  toggl.users[2]!.deleted = true;
  clock.advance(3600);
  const { rows } = (await api.get('reports/summary', { period: 'all-time', group_by: 'user' })).data;
  t.strictSame(rows.map(({ user }: any) => user.name).sort(), [
    'Ana Example',
    'Ben Example',
    'Dee Example',
    'Unknown person',
  ]);
});

test("a check that needs more than an hour's quota gets further every hour", async (t) => {
  const { api, toggl, clock } = await setUp(t, {
    env: { HOURBRIDGE_HISTORY_START: '2021-01-01' },
    toggl: { maxPageSize: 100, users: team(1) },
  });
  const [first] = toggl.addAll(randomEntries(toggl.users, { from: '2021-01-01', days: 2100, perDay: 1 }));
  const total = async () =>
    (await api.get('reports/summary', { period: 'all-time', group_by: 'user' })).data.totals.duration_seconds;
  await total();
  toggl.options.quota = 12;
  toggl.edit(first!.id, { seconds: 1 });
  clock.advance(2 * 3600);
  for (let hour = 0; hour < 8; hour++, clock.advance(3600)) await total();
  t.equal(await total(), toggl.secondsBetween('2021-01-01', '2026-10-12'));
});

test('a renamed tag gets its new name within the TTL when rows come without names', async (t) => {
  const { api, toggl, clock } = await setUp(t, { toggl: { enrich: false } });
  toggl.add({ start: '2026-10-05', tagIds: [31] });
  await api.post('sync', WEEK);
  toggl.tags[0]!.name = 'visual';
  clock.advance(3600);
  t.strictSame((await api.get('entries', WEEK)).data.entries[0].tags, ['visual']);
});

test('a late event during a check does not bring back a deleted entry', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { TOGGL_WEBHOOK_SECRET: SECRET }, toggl: { maxPageSize: 20 } });
  const entries = toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 30, perDay: 1 }));
  await api.post('sync', { period: '2026-09' });
  clock.advance(60);
  const gone = toggl.add({ start: '2026-09-25', seconds: 5000 });
  const late = entryEvent('created', gone, clock.now());
  toggl.remove(gone.id);
  // Another day differs, so the check has something to read between comparing and marking.
  toggl.remove(entries[10]!.id);
  clock.advance(3600);
  toggl.intercept(async (request, proceed) => {
    if (isRead(request)) await api.request({ method: 'POST', url: '/webhooks/toggl', ...signed(late, clock.now()) });
    return proceed();
  });
  const { data } = await api.get('reports/summary', { period: '2026-09' });
  t.equal(data.totals.duration_seconds, toggl.secondsBetween('2026-09-01', '2026-09-30'));
});

test('an edit that shows in the totals but not among the latest changes arrives, and stops the checks', async (t) => {
  const { api, toggl, clock, entries } = await fetched(t);
  clock.advance(600);
  const { id } = toggl.edit(entries[3]!.id, { seconds: 12_345 });
  toggl.intercept(async (request, proceed) => {
    const reply: any = await proceed();
    if (isChangeProbe(request)) reply.json = reply.json.filter((row: any) => row.time_entries[0].id !== id);
    return reply;
  });
  clock.advance(3600);
  await expectTruth(t, api, toggl);
  t.match((await api.get('status')).data.checks_stopped.reason, /did not order/);
});

test('a deletion that the full round finds is carried out even if the totals then cannot be read', async (t) => {
  const { api, toggl, clock, entries } = await fetched(t);
  clock.advance(86_400 + 3600);
  // The check is over by the first read, so it has missed nothing.
  toggl.intercept((request, proceed) => {
    if (isRead(request) && request.json.start_date <= toggl.dayOf(entries[3]!)) toggl.remove(entries[3]!.id);
    return isTotals(request) && !toggl.entries.has(entries[3]!.id) ? { status: 503 } : proceed();
  });
  const requests = await expectTruth(t, api, toggl);
  t.ok(isTotals(requests.at(-1)!) && !toggl.entries.has(entries[3]!.id));
  t.equal((await api.get('status')).data.checks_stopped, null);
});

test('a check moves the time of a renamed Toggl task to the entity that it now names', async (t) => {
  const { api, toggl, clock, entries } = await fetched(t);
  const hoursOn = async (id: number) =>
    (await api.get('reports/summary', { period: 'all-time', entity: `fibery:scrum/task/${id}` })).data.totals
      .duration_hours;
  toggl.tasks.push({ id: 70, name: 'Design #901 [Scrum] [Task]' });
  toggl.edit(entries[10]!.id, { description: 'Sketches', seconds: 7200, taskId: 70 });
  clock.advance(3600);
  t.equal(await hoursOn(901), 2);

  Object.assign(toggl.tasks[0]!, { name: 'Design #902 [Scrum] [Task]', at: clock.now() / 1000 });
  clock.advance(3600);
  t.strictSame([await hoursOn(901), await hoursOn(902)], [0, 2]);
});
