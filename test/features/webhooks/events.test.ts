import { test } from 'tap';
import { ANA, BEN, CHO, team } from '../../fakes/toggl-data.js';
import { signed } from '../../fakes/toggl-webhooks.js';
import { WEEK } from '../../support/clock.js';
import { entriesOf, withReceiver } from './receiver.js';

test("created, updated and deleted entries show at once, on the author's day, at no request", async (t) => {
  const { api, toggl, clock, send, create, update, remove, sync, week } = await withReceiver(t);
  toggl.add({ start: '2026-10-08', seconds: 1, projectId: 2001 });
  await sync();
  const requests = toggl.requests.length;
  const early = create({ user: CHO, start: '2026-10-05T00:10', seconds: 10, description: 'Größe #4 [Dev] [Bug]' });
  const late = create({ user: BEN, start: '2026-10-11T23:50', seconds: 900, projectId: 2001, tagIds: [31] });
  t.strictSame((await send(early)).data, { applied: 1, ignored: 0, doubted: 0 });
  await send(late);
  t.strictSame(await week(), ['2026-10-05 10', '2026-10-08 1', '2026-10-11 900']);

  clock.advance(1);
  await send(update(early.payload.id, { start: '2026-10-06T00:10', seconds: 20 }));
  await send(remove([...toggl.entries.keys()][0]!));
  t.strictSame(await week(), ['2026-10-06 20', '2026-10-11 900']);
  t.equal(toggl.requests.length, requests);

  const live = await entriesOf(api);
  await sync();
  t.strictSame(live, await entriesOf(api), 'in every field as a fetch gives them');
});

test('a delivery without the right signature of its very bytes changes nothing', async (t) => {
  const { api, clock, send, create, sync } = await withReceiver(t);
  await sync();
  const event = create({ start: '2026-10-05', seconds: 100 });
  const { payload, headers } = signed(event, clock.now());
  const post = (more: object) => api.request({ method: 'POST', url: '/webhooks/toggl', payload, headers, ...more });
  const revision = api.app.db.revision();
  for (const reply of [
    await send(event, 'another-secret'),
    await send({ payload: 'ping', validation_code: 'abc' }, 'another-secret'),
    await post({ payload: payload.replace('100', '999') }),
    await post({ payload: `${payload} ` }),
    await post({ headers: { 'content-type': 'application/json' } }),
    await post({ headers: { ...headers, 'x-webhook-signature-256': 'sha256=' } }),
    await post({ payload: undefined, headers: {} }),
  ]) {
    t.has(reply, { status: 401, error: { code: 'UNAUTHORIZED' } });
  }
  t.equal(api.app.db.revision(), revision);
  t.equal((await post({})).data.applied, 1);
});

test('the route needs no key, echoes a validation code, and is off without a secret', async (t) => {
  const on = await withReceiver(t, { env: { HOURBRIDGE_API_KEY: 'an-invented-admin-key' } });
  const ping = { payload: 'ping', metadata: { event_user_id: ANA } };
  t.strictSame((await on.send({ ...ping, validation_code: 'abc' })).body, { validation_code: 'abc' });
  t.equal((await on.send(ping)).status, 200);
  const off = await withReceiver(t, { env: { TOGGL_WEBHOOK_SECRET: undefined } });
  t.has(await off.send(ping, ''), { status: 404 });
});

test("another workspace's events, and those of other things than entries, are ignored", async (t) => {
  const { send, create, sync, week } = await withReceiver(t);
  const event = create({ start: '2026-10-05', seconds: 100 });
  await sync();
  const metadata = { ...event.metadata, action: 'deleted' };
  for (const other of [
    { metadata: { ...metadata, workspace_id: '88' } },
    { metadata: { ...metadata, workspace_id: undefined }, payload: { ...event.payload, workspace_id: 88 } },
    { metadata: { ...metadata, model: 'project' } },
    { metadata: null },
  ]) {
    t.has(await send({ ...event, ...other }), { status: 200, data: { applied: 0, doubted: 0 } });
  }
  t.strictSame(await week(), ['2026-10-05 100']);
});

test('a running timer counts for nothing, also one that had been stopped', async (t) => {
  const { clock, send, create, update, sync, week } = await withReceiver(t);
  await sync();
  const started = create({ start: '2026-10-05', seconds: null });
  const { id } = started.payload;
  await send(started);
  t.strictSame(await week(), []);
  clock.advance(5);
  await send(update(id, { seconds: 5 }));
  await send(started);
  t.strictSame(await week(), ['2026-10-05 5']);
  clock.advance(5);
  await send(update(id, { seconds: null }));
  t.strictSame(await week(), []);
});

test('an event marks no day as fetched and renews none, so the TTL repairs what was missed', async (t) => {
  const { api, toggl, clock, send, create, update, sync, week } = await withReceiver(t);
  const moved = toggl.add({ start: '2026-10-05', seconds: 1 });
  await sync();
  clock.advance(3000);
  await send(update(moved.id, { start: '2026-09-01' }));
  const heard = create({ start: '2026-10-06', seconds: 10 });
  await send(heard);
  t.strictSame(await week(), ['2026-10-06 10']);

  toggl.add({ start: '2026-09-01', seconds: 100 });
  const september = await api.get('reports/summary', { start_date: '2026-09-01', end_date: '2026-09-01' });
  t.has(september, { metadata: { source: 'api' }, data: { totals: { duration_seconds: 101 } } });
  toggl.remove(heard.payload.id);
  toggl.add({ start: '2026-10-06', seconds: 1000 });
  clock.advance(600);
  t.strictSame(await week(), ['2026-10-06 1000']);
});

test("where the author's zone is unknown, the days it could be are fetched again, or the answer says stale", async (t) => {
  const users = [...team(), { id: 900, name: 'New Example', email: null, timezone: 'Pacific/Auckland', removed: true }];
  const { api, toggl, send, create, sync, week } = await withReceiver(t, { toggl: { users } });
  await sync();
  t.has((await send(create({ user: 900, start: '2026-10-07T01:00', seconds: 100 }))).data, { doubted: 1 });
  toggl.failNext({ status: 500 }, { times: 4 });
  t.has((await api.get('reports/summary', WEEK)).metadata, { stale: true });
  t.strictSame(await week(), ['2026-10-07 100']);
  t.has((await api.get('reports/summary', WEEK)).metadata, { stale: false, source: 'cache' });
});

test('bulk and odd payloads are applied as far as they can be read, and otherwise their days are fetched', async (t) => {
  const { toggl, clock, send, create, update, remove, sync, week } = await withReceiver(t);
  await sync();
  const [a, b, c] = ['05', '06', '07'].map((day) => create({ start: `2026-10-${day}`, seconds: 1 }));
  const ids = [a, b, c].map((event) => event!.payload.id) as [number, number, number];
  t.equal((await send({ ...a, payload: [a!.payload, b!.payload, c!.payload] })).data.applied, 3);

  clock.advance(1);
  const deleted = remove(ids[0]);
  remove(ids[1]);
  await send({ ...deleted, payload: null, metadata: { ...deleted.metadata, time_entry_id: `${ids[0]},${ids[1]}` } });
  t.strictSame(await week(), ['2026-10-07 1']);
  t.equal(toggl.reportRequests().length, 1);

  for (const [index, odd] of [
    { start: 'yesterday' },
    { duration: 1.5 },
    { user_id: null },
    { stop: '9999' },
  ].entries()) {
    clock.advance(1);
    const event = update(ids[2], { seconds: 10 + index });
    t.has((await send({ ...event, payload: { ...event.payload, ...odd } })).data, { doubted: 1 });
    t.strictSame(await week(), [`2026-10-07 ${10 + index}`]);
  }
  t.equal((await send({ metadata: { model: 'time_entry' }, payload: { success: true } })).status, 200);
});
