import { test } from 'tap';
import { waitFor } from '../../../src/core/wait.js';
import { randomEntries } from '../../fakes/toggl-data.js';
import { isChangeProbe, isRead } from '../../fakes/toggl.js';
import { withReceiver } from '../../features/webhooks/receiver.js';
import { setUp } from '../../support/app.js';

test('of a large expired range, the days that have waited longest are read first', async (t) => {
  const { api, toggl, clock } = await setUp(t, { toggl: { totals: 'missing' } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-08-01', days: 61, perDay: 20 }));
  await api.post('sync', { period: '2026-09' });
  clock.advance(2700);
  await api.post('sync', { period: '2026-08', force: true });
  clock.advance(3600);

  const before = toggl.requests.length;
  const { data } = await api.get('reports/summary', { start_date: '2026-08-01', end_date: '2026-09-30' });
  const starts = toggl.requests.slice(before).flatMap((request) => (isRead(request) ? request.json.start_date : []));
  t.strictSame([...new Set(starts)], ['2026-08-31', '2026-07-31'], 'September and then August, each with its margin');
  t.equal(data.totals.duration_seconds, toggl.secondsBetween('2026-08-01', '2026-09-30'));
});

for (const [name, ordersByChange, reason] of [
  ['ignores the order', false, /did not order/],
  ['is unavailable', true, /^none$/],
] as const) {
  test(`a first fetch is whole when Toggl ${name} in the closing search for moves`, async (t) => {
    const { api, toggl } = await setUp(t, { toggl: { maxPageSize: 20, ordersByChange } });
    const entries = toggl.addAll(randomEntries(toggl.users, { from: '2026-05-01', days: 160, perDay: 1 }));
    toggl.edit(entries.at(-30)!.id, { description: 'Changed last' });
    if (ordersByChange) toggl.failNext({ status: 503 }, { times: Infinity, when: isChangeProbe });
    const { data, metadata } = await api.get('reports/summary', { period: 'all-time' });
    t.ok(toggl.requests.some(isChangeProbe));
    t.has(metadata, { complete: true, stale: false });
    t.equal(data.totals.duration_seconds, toggl.secondsBetween('2026-05-01', '2026-10-12'));
    t.match((await api.get('status')).data.checks_stopped?.reason ?? 'none', reason);
  });
}

test('a history that fits the quota is expected at once, not after the reset', async (t) => {
  const { api, toggl, clock } = await setUp(t, {
    env: { HOURBRIDGE_HISTORY_START: '2025-01-01', HOURBRIDGE_REFRESH_DAYS: '14', TOGGL_REQUESTS_PER_SECOND: '100' },
  });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 40, perDay: 2 }));
  await api.app.mirror.ensure({ start: '2026-10-05', end: '2026-10-11' }, waitFor(60));
  const { history } = (await api.get('status')).data;
  t.equal(history.complete, false);
  t.ok(Math.abs(Date.parse(history.expected_at) - clock.now()) < 60_000, history.expected_at);
});

test('an event that Toggl makes late does not bring back an entry that a read found deleted', async (t) => {
  const { toggl, clock, create, send, sync, week } = await withReceiver(t);
  const created = create({ start: '2026-10-06', seconds: 100 });
  await sync();
  toggl.remove(created.payload.id);
  clock.advance(60);
  await sync();
  clock.advance(60);
  t.equal((await send({ ...created, created_at: new Date(clock.now()).toISOString() })).status, 200);
  t.strictSame(await week(), []);
});

test('an entry that returns to its day while a read misses it there is counted once its event arrives', async (t) => {
  const { toggl, clock, update, send, sync, week, duringFetch } = await withReceiver(t);
  const { id } = toggl.add({ start: '2026-10-06', seconds: 100 });
  await sync();
  // With no day fresh, the read does not ask where the entry went.
  clock.advance(3600);
  toggl.edit(id, { start: '2025-01-06' });
  let returned = {};
  duringFetch(async () => {
    clock.advance(5);
    returned = update(id, { start: '2026-10-06', seconds: 200 });
    clock.advance(5);
  });
  await sync();
  t.strictSame(await week(), []);
  await send(returned);
  t.strictSame(await week(), ['2026-10-06 200']);
});
