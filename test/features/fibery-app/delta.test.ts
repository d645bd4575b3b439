import { test, type Test } from 'tap';
import { ANA, BEN, randomEntries } from '../../fakes/toggl-data.js';
import { startApp } from '../../support/app.js';
import { hasWholeLists } from '../../support/patterns.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { accountWith, DESIGN, integration, kindsOf, setUpApp } from './fibery-side.js';

const HOUR = 3601;
const KEY = 'fibery:scrum/task/456';

/** One entry each for Ana and Ben, already synced. */
async function synced(t: Test) {
  const world = await setUpApp(t);
  const anas = world.toggl.add({ start: '2026-10-05', description: DESIGN });
  const bens = world.toggl.add({ user: BEN, start: '2026-10-06', description: 'Meeting' });
  const fibery = integration(world.api, world.clock);
  t.equal(kindsOf(await fibery.sync()), 'full');
  return { ...world, fibery, anas, bens };
}

const summary = (sent: Record<string, { items: any[] }>) =>
  Object.values(sent).flatMap(({ items }) => items.map((item) => `${item.__syncAction} ${item.id}`));

test('a delta holds only what changed, once, though the days were fetched again', async (t) => {
  const { fibery, toggl, clock, anas, bens } = await synced(t);
  clock.advance(HOUR);
  t.strictSame(summary(await fibery.sync()), []);

  toggl.edit(anas.id, { start: '2026-10-02' });
  toggl.remove(bens.id);
  clock.advance(HOUR);
  const sent = await fibery.sync();
  t.equal(kindsOf(sent), 'delta');
  t.strictSame(summary(sent), [
    `SET 2026-09-28/${ANA}/${KEY}`,
    `REMOVE 2026-10-05/${ANA}/${KEY}`,
    `REMOVE 2026-10-05/${BEN}/unmatched`,
    `SET ${anas.id}`,
    `REMOVE ${bens.id}`,
  ]);
  clock.advance(HOUR);
  t.strictSame(summary(await fibery.sync()), []);
});

test('an edit that was made before the last sync but fetched after it arrives', async (t) => {
  const { fibery, toggl, clock, anas } = await synced(t);
  toggl.edit(anas.id, { seconds: 60 });
  clock.advance(3000);
  t.strictSame(summary(await fibery.sync()), []);
  clock.advance(3000);
  hasWholeLists(t, (await fibery.sync()).entity, { kind: 'delta', items: [{ seconds: 60 }] });
});

test('what Fibery was sent but did not keep is sent again, however its clock stands', async (t) => {
  for (const skewMinutes of [-120, -20, 0, 20, 60, 120]) {
    const { fibery, toggl, clock, bens } = await synced(t);
    fibery.skewMinutes = skewMinutes;
    clock.advance(HOUR - 300);
    await fibery.sync();
    toggl.remove(bens.id);
    clock.advance(300);
    await fibery.sync({ lost: true });
    clock.advance(HOUR);
    await fibery.sync();
    t.strictSame(fibery.copy, await fibery.freshCopy(), `${skewMinutes} minutes ahead`);
    t.notOk(fibery.copy.timeEntry![bens.id]);
  }
});

test('changed filters give a full sync, even when they change back within minutes', async (t) => {
  const { fibery, clock } = await synced(t);
  for (const filter of [{ people: [ANA] }, {}, { startDate: '2026-10-06' }, { people: [ANA] }]) {
    clock.advance(60);
    fibery.filter = filter;
    t.equal(kindsOf(await fibery.sync()), 'full');
    t.strictSame(fibery.copy, await fibery.freshCopy());
  }
  clock.advance(HOUR);
  await fibery.sync();
  clock.advance(HOUR);
  t.equal(kindsOf(await fibery.sync()), 'delta');
});

test('a new week start replaces the weekly totals', async (t) => {
  const { fibery, clock, env } = await synced(t);
  fibery.api = await startApp(t, { ...env, HOURBRIDGE_WEEK_START: 'sunday' }, { clock });
  clock.advance(HOUR);
  t.has(await fibery.sync(), { entity: { kind: 'delta' }, weeklyTotal: { kind: 'full' } });
  t.strictSame(Object.keys(fibery.copy.weeklyTotal!), [`2026-10-04/${ANA}/${KEY}`, `2026-10-04/${BEN}/unmatched`]);
});

test('a time that matches no remembered sync gives a full sync', async (t) => {
  const { fibery, clock } = await synced(t);
  for (const time of ['2020-01-01T00:00:00Z', '2030-01-01T00:00:00Z', 'yesterday']) {
    fibery.lastSynchronizedAt = time;
    t.equal(kindsOf(await fibery.sync()), 'full', time);
  }
  clock.advance(31 * 86_400);
  t.equal(kindsOf(await fibery.sync()), 'full');
});

test('rows that have gone and views that are not used are forgotten after 30 days', async (t) => {
  const { api, fibery, toggl, clock, bens } = await synced(t);
  const count = (where: string) => api.app.db.column(`SELECT count(*) FROM fibery_rows WHERE ${where}`)[0];
  const live = count('true') as number;
  await fibery.freshCopy();
  toggl.remove(bens.id);
  clock.advance(HOUR);
  await fibery.sync();
  t.equal(count('fingerprint IS NULL'), 2);

  for (let week = 0; week < 5; week++) {
    clock.advance(7 * 86_400);
    t.equal(kindsOf(await fibery.sync()), 'delta');
  }
  t.equal(count('true'), live - 2);
});

test('long lists come in pages, and a change behind the cursor arrives with the next sync', async (t) => {
  const { api, toggl, clock } = await setUpApp(t, { HOURBRIDGE_CACHE_TTL_SECONDS: '60' });
  const many = Array.from({ length: 5100 }, (_, n) => ({ start: '2026-10-06', description: `#${n + 1} [Ops] [Job]` }));
  const entries = toggl.addAll([...many, ...randomEntries(toggl.users, { from: '2026-09-29', days: 9, perDay: 2 })]);
  const fibery = integration(api, clock);
  const sent = await fibery.sync();
  for (const type of ['entity', 'weeklyTotal', 'timeEntry']) t.has(sent[type]!.pages, { 4: 1000, length: 6 }, type);
  t.equal(fibery.rows('timeEntry').length, entries.length);

  for (const { id } of entries.slice(1, 5090)) toggl.remove(id);
  clock.advance(HOUR);
  t.match(await fibery.ask('timeEntry'), { status: 503, body: { message: /removal is held/, tryLater: true } });
  await api.post('sync', { accept_removals: true }, bearer(ADMIN_KEY));
  let turns = 0;
  const delta = await fibery.sync({
    async betweenPages(type) {
      if (type !== 'timeEntry' || ++turns !== 3) return;
      toggl.edit(entries[0]!.id, { seconds: 1 });
      clock.advance(61);
      await api.app.mirror.ensure({ start: '2026-10-06', end: '2026-10-06' }, { deadline: Infinity });
    },
  });
  t.has(delta.timeEntry, { kind: 'delta', items: { length: 5089 } });
  clock.advance(HOUR);
  t.has((await fibery.sync()).timeEntry, { kind: 'delta', items: { 0: { seconds: 1 }, length: 1 } });
  t.strictSame(fibery.copy, await fibery.freshCopy());
});

test('a page can be asked for twice, and of another process, but not with other filters', async (t) => {
  const { api, toggl, clock, env } = await setUpApp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-28', days: 14, perDay: 20 }));
  const fibery = integration(api, clock);
  const { nextPageConfig } = (await fibery.ask('timeEntry')).body.pagination;
  const { body } = await fibery.ask('timeEntry', nextPageConfig);
  t.equal(body.items.length, 120);
  fibery.api = await startApp(t, env, { clock });
  t.strictSame((await fibery.ask('timeEntry', nextPageConfig)).body, body);

  fibery.filter = { people: [ANA] };
  t.match(await fibery.ask('timeEntry', nextPageConfig), { status: 400, body: { message: /Sync again/ } });
});

test('two integrations on one account each get every change', async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  const { id } = toggl.add({ start: '2026-10-05', description: DESIGN });
  const account = accountWith(ADMIN_KEY);
  const [one, twin] = [0, 1].map(() => Object.assign(integration(api, clock), { account }));
  for (let hour = 1; hour <= 4; hour++) {
    toggl.edit(id, { seconds: hour });
    clock.advance(HOUR);
    await one!.sync();
    if (hour === 2) continue;
    await twin!.sync();
    for (const { copy } of [one!, twin!]) t.has(copy.entity![KEY], { seconds: hour });
  }
});

test('a change that a slow sync finds reaches the integration that overtook it', async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  const last = toggl.addAll(randomEntries(toggl.users, { from: '2026-09-28', days: 14, perDay: 20 })).at(-1)!;
  const account = accountWith(ADMIN_KEY);
  const [slow, quick] = [0, 1].map(() => Object.assign(integration(api, clock, { types: ['timeEntry'] }), { account }));
  await slow!.sync({
    async betweenPages() {
      await quick!.sync();
      toggl.edit(last.id, { seconds: 1 });
      clock.advance(HOUR);
      await api.app.mirror.ensure({ start: '2026-09-28', end: '2026-10-12' }, { deadline: Infinity });
    },
  });
  t.has(slow!.copy.timeEntry![last.id], { seconds: 1 });
  await quick!.sync();
  t.has(quick!.copy.timeEntry![last.id], { seconds: 1 });
});
