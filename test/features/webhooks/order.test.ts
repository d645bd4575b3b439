import { test } from 'tap';
import { seeded } from '../../../src/engine/sources/demo/random.js';
import { randomEntries, team } from '../../fakes/toggl-data.js';
import type { FakeEvent } from '../../fakes/toggl-webhooks.js';
import { isRead } from '../../fakes/toggl.js';
import { startApp, togglEnv } from '../../support/app.js';
import { entriesOf, withReceiver } from './receiver.js';

for (let seed = 1; seed <= 10; seed++) {
  test(`shuffled and repeated events end as a fresh fetch does, at no request (seed ${seed})`, async (t) => {
    const env = { HOURBRIDGE_RATE_LIMIT_PER_MINUTE: '0' };
    const { api, toggl, clock, send, create, update, remove, sync } = await withReceiver(t, { env });
    const random = seeded(seed);
    const drafts = [...randomEntries(toggl.users, { from: '2026-10-03', days: 11, perDay: 2, seed })];
    toggl.addAll([2001, 2002, 2003].map((projectId) => ({ start: '2026-10-07', projectId })));
    toggl.addAll(drafts.filter(() => random.chance(0.1)));
    await sync();
    clock.advance(1);

    const events: FakeEvent[] = [];
    for (let count = 0; count < 120; count++) {
      // Most changes share their second, and so their `at`, with another.
      clock.advance(random.pick([0.001, 0.01, 0.3, 1]));
      const { user, ...draft } = random.pick(drafts);
      const id = random.pick([...toggl.entries.keys()].slice(-5));
      if (!id || random.chance(0.25)) events.push(create({ ...draft, user: user! }));
      else if (random.chance(0.2)) events.push(remove(id));
      else events.push(update(id, random.chance(0.1) ? { seconds: null } : draft));
    }
    const deliveries = events.flatMap((event) =>
      Array.from({ length: random.between(1, 3) }, () => ({ event, place: random.next() })),
    );
    for (const { event } of deliveries.sort((a, b) => a.place - b.place)) await send(event);

    const live = await entriesOf(api);
    t.equal(toggl.reportRequests().length, 1);
    t.ok(live.length >= 3);
    t.strictSame(live, await entriesOf(await startApp(t, togglEnv(t, toggl), { clock })));
  });
}

test('after our clock jumps, a late event does not undo an edit of the same second that a fetch has seen', async (t) => {
  const { toggl, clock, send, create, update, sync, week } = await withReceiver(t);
  const { id } = create({ start: '2026-10-05', seconds: 1 }).payload;
  const late = update(id, { seconds: 2 });
  update(id, { seconds: 3 });
  await sync();
  clock.advance(60);
  // Sent for the first time, so nothing shows its age.
  await send({ ...late, timestamp: late.created_at });
  t.strictSame(await week(), ['2026-10-05 3']);
  t.equal(toggl.reportRequests().length, 2);
});

test('a late event does not undo what a fetch has seen since', async (t) => {
  const { toggl, clock, send, create, update, remove, sync, week } = await withReceiver(t);
  const late: FakeEvent[] = [];
  const step = (event: FakeEvent) => (late.push(event), clock.advance(0.01), event.payload.id);
  const edited = step(create({ start: '2026-10-05', seconds: 1 }));
  const deleted = step(create({ start: '2026-10-06', seconds: 10 }));
  await sync();
  const neverSeen = step(create({ start: '2026-10-07', seconds: 100 }));
  const movedAway = step(create({ start: '2026-10-08', seconds: 1000 }));
  step(update(edited, { seconds: 2 }));
  step(update(deleted, { seconds: 20 }));
  update(edited, { seconds: 3 });
  update(movedAway, { start: '2026-09-01' });
  for (const id of [deleted, neverSeen]) remove(id);
  await sync();

  for (const event of [...late, ...late]) await send(event);
  t.strictSame(await week(), ['2026-10-05 3']);
  t.equal(toggl.reportRequests().filter(isRead).length, 2);
});

test('a fetch that began before an event and ends after it does not undo it', async (t) => {
  const { toggl, send, create, update, remove, sync, week, duringFetch } = await withReceiver(t);
  const [edited, deleted, moved] = ['05', '06', '07'].map((day) => toggl.add({ start: `2026-10-${day}`, seconds: 1 }));
  duringFetch(async () => {
    await send(update(edited!.id, { seconds: 2 }));
    await send(remove(deleted!.id));
    await send(update(moved!.id, { start: '2026-09-01' }));
    await send(create({ start: '2026-10-08', seconds: 4 }));
  });
  await sync();
  t.strictSame(await week(), ['2026-10-05 2', '2026-10-08 4']);
  t.equal(toggl.reportRequests().length, 1);
});

test('a late event that arrives during a fetch gives way to it', async (t) => {
  const { clock, send, create, remove, sync, week, duringFetch } = await withReceiver(t);
  const late = create({ start: '2026-10-05' });
  remove(late.payload.id);
  clock.advance(10);
  duringFetch(() => send(late));
  await sync();
  t.strictSame(await week(), []);
});

test('a report that lags behind an event does not undo it, until the TTL has passed', async (t) => {
  const { api, clock, send, week, create } = await withReceiver(t);
  const event = create({ start: '2026-10-05', seconds: 1 });
  await api.get('users');
  await send({ ...event, payload: { ...event.payload, duration: 2, at: '2026-10-12T08:00:05+00:00' } });
  t.strictSame(await week(), ['2026-10-05 2']);
  clock.advance(3600);
  t.strictSame(await week(), ['2026-10-05 1']);
});

test('two different changes of one instant are settled by a fetch', async (t) => {
  const { send, create, update, sync, week } = await withReceiver(t);
  await sync();
  const first = create({ start: '2026-10-05', seconds: 1 });
  await send(update(first.payload.id, { seconds: 2 }));
  t.has((await send(first)).data, { doubted: 1 });
  t.strictSame(await week(), ['2026-10-05 2']);
});

test("the order does not depend on our clock agreeing with Toggl's", async (t) => {
  for (const skew of [-7_200_000, 7_200_000]) {
    const { clock, send, create, sync, week } = await withReceiver(t);
    await sync();
    const theirs = new Date(clock.now() + skew).toISOString();
    const event = create({ start: '2026-10-05', seconds: 1 });
    await send({ ...event, created_at: theirs, timestamp: theirs, payload: { ...event.payload, at: theirs } });
    t.strictSame(await week(), ['2026-10-05 1']);
  }
});

test('events are forgotten after two weeks, and one recorded back then still cannot bring an entry back', async (t) => {
  const { api, clock, send, create, remove, sync, week } = await withReceiver(t);
  await sync();
  const created = create({ start: '2026-10-05' });
  const recorded = { ...created, timestamp: created.created_at };
  clock.advance(1);
  await send(remove(created.payload.id));
  clock.advance(15 * 86_400);
  await sync();
  t.strictSame(api.app.db.column('SELECT count(*) FROM entry_events'), [0]);
  await send(recorded);
  t.strictSame(await week(), []);
});

test('a slow fetch does not take back an entry that moved within the second to a day fetched since', async (t) => {
  const { api, toggl, clock, sync, duringFetch } = await withReceiver(t);
  const september = { start_date: '2026-09-01', end_date: '2026-09-01' };
  const { id } = toggl.add({ start: '2026-10-05' });
  duringFetch(() => {
    clock.advance(0.1);
    toggl.edit(id, { start: '2026-09-01' });
    return api.post('sync', september);
  });
  await sync();
  t.equal((await entriesOf(api, september)).length, 1);
  t.strictSame(await entriesOf(api), []);
});

test('an event that could not be applied does not keep out what a fetch has seen', async (t) => {
  const users = [...team(), { id: 900, name: 'New Example', email: null, timezone: 'UTC', removed: true }];
  const { api, send, create, sync, duringFetch } = await withReceiver(t, { toggl: { users } });
  const event = create({ user: 900, start: '2026-10-07' });
  duringFetch(() => send(event));
  await sync();
  t.strictSame(api.app.db.column('SELECT id FROM entries'), [event.payload.id]);
});
