import { test, type Test } from 'tap';
import { emptySchema } from '../../../fakes/fibery-schema.js';
import { fakeFibery, type FakeEntity } from '../../../fakes/fibery.js';
import { WEEK } from '../../../support/clock.js';
import { hasWholeLists } from '../../../support/patterns.js';
import { hoursByKey, setUpFibery, WRITES } from './set-up.js';

const [HOUR, DAY] = [3600, 86_400];
const OLD = { at: '2026-09-01T00:00:00Z' };
const WITH_FIELD = { fields: { 'Tracked Hours': 'fibery/decimal' } };

async function withJob(t: Test, env = {}) {
  const world = await setUpFibery(t, { ...WRITES, ...env });
  const { fibery, api, clock } = world;
  for (const name of ['Ops/Job', 'Ops/Case']) fibery.schema.addDatabase(name, WITH_FIELD);
  const makeJobs = () => {
    fibery.schema.addDatabase('Ops/Job', WITH_FIELD);
    return fibery.add('Ops/Job', { id: 5, title: 'Order chairs' });
  };
  return {
    ...world,
    job: fibery.add('Ops/Job', { id: 5, title: 'Design UI' }, OLD),
    writeBack: () => api.post('writeback', { apply: true }),
    shown: (...entities: FakeEntity[]) => entities.map((entity) => Number(fibery.valueOf(entity, 'Tracked Hours'))),
    makeJobs,
    reuseName: () => {
      clock.advance(DAY);
      fibery.renameDatabase('Ops/Job', 'Ops/Old');
      return makeJobs();
    },
  };
}

for (const [text, env] of [
  ['#5 [Ops] [Job]', {}],
  ['#5 [Job]', {}],
  ['#5 [Job] [Apollo]', {}],
  ['#5', { FIBERY_DEFAULT_DATABASE: 'Ops/Job' }],
  ['Design UI', { FIBERY_MATCH_DATABASES: 'Ops/Job' }],
  ['#5 [Help] [Desk]', { FIBERY_ALIASES: 'Help/Desk=Ops/Job' }],
] as const) {
  test(`"${text}" keeps its meaning when the name is reused, and when the newcomer is renamed`, async (t) => {
    const { fibery, clock, track, job, writeBack, shown, reuseName } = await withJob(t, env);
    track(text, 40 * HOUR, '2026-09-10');
    await writeBack();
    const newcomer = reuseName();
    await writeBack();
    t.strictSame(shown(job, newcomer), [40, 0]);
    clock.advance(DAY);
    fibery.renameDatabase('Ops/Job', 'Ops/Errand');
    await writeBack();
    t.strictSame(shown(job, newcomer), [40, 0]);
  });
}

test('a database that is deleted and made again does not inherit the old hours, unless an alias says so', async (t) => {
  const { api, fibery, clock, track, job, writeBack, shown, makeJobs, restart } = await withJob(t);
  track('#5 [Ops] [Job]', 40 * HOUR, '2026-09-10');
  await writeBack();
  clock.advance(DAY);
  fibery.remove(job);
  fibery.schema.deleteDatabase('Ops/Job');
  const newcomer = makeJobs();
  await writeBack();
  t.strictSame(shown(newcomer), [0]);
  t.strictSame(await hoursByKey(api), { 'fibery:ops/job-(deleted)/5': 40 });
  const aliased = await restart({ FIBERY_ALIASES: 'Ops/Job (deleted)=Ops/Job' });
  t.strictSame(await hoursByKey(aliased), { 'fibery:ops/job/5': 40 });
});

test('time that goes while the name changes hands is set to zero', async (t) => {
  const { toggl, track, job, writeBack, shown, reuseName } = await withJob(t);
  const entry = track('#5 [Ops] [Job]', 40 * HOUR, '2026-09-10');
  await writeBack();
  toggl.remove(entry.id);
  reuseName();
  await writeBack();
  t.strictSame(shown(job), [0]);
});

test('a rule that was made while Fibery was down is about the entity that had the key then', async (t) => {
  const { api, fibery, track, job, writeBack, shown, reuseName } = await withJob(t);
  track('Sketching', 40 * HOUR, '2026-09-10');
  await api.app.fibery!.schema.renew({});
  fibery.failNext({ status: 503 }, { times: Infinity });
  await api.post('links', { pattern: 'Sketching', entity: 'fibery:ops/job/5' });
  fibery.intercept();
  const newcomer = reuseName();
  await writeBack();
  t.strictSame(shown(job, newcomer), [40, 0]);
});

test('after a rename whose old name is not remembered, the last title holds the write and gives the alias', async (t) => {
  const { api, fibery, clock, track, job, writeBack, shown } = await withJob(t);
  track('#5 [Ops] [Job]', 40 * HOUR, '2026-09-10');
  await writeBack();
  // As release 0.1.0 leaves the store once it has seen a rename.
  api.app.db.run('DELETE FROM fibery_database_names');
  api.app.db.run('UPDATE entities SET found = 0, remote_id = NULL');
  clock.advance(DAY);
  fibery.renameDatabase('Ops/Job', 'Ops/Errand');
  track('#5 [Ops] [Errand]', HOUR);
  await writeBack();
  t.strictSame(shown(job), [40]);
  const { data } = await api.get('reports/attention', { period: 'all-time' });
  hasWholeLists(t, data.unknown_databases, [{ alias: 'Ops/Job=Ops/Errand' }]);
});

test('while the titles of one database cannot be read, totals say so and nothing is written', async (t) => {
  const env = { FIBERY_MATCH_DATABASES: 'Ops/Case', FIBERY_DEFAULT_DATABASE: 'Ops/Job' };
  const { api, fibery, track, job, writeBack, shown } = await withJob(t, env);
  fibery.add('Ops/Case', { id: 9, title: 'Review PR #5' }, OLD);
  track('Review PR #5', 3 * HOUR);
  fibery.broken.add('Ops/Case');
  await writeBack();
  t.strictSame(shown(job), [0]);
  t.equal((await api.get('reports/summary', WEEK)).metadata.complete, false);
});

test('a server error does not lift the hold on a mismatched reference', async (t) => {
  const { api, fibery, clock, track, job, writeBack, shown } = await withJob(t);
  fibery.add('Ops/Case', { id: 5, title: 'Printer on fire' }, OLD);
  track('Printer on fire #5 [Ops] [Job]', 3 * HOUR);
  await writeBack();
  clock.advance(DAY);
  fibery.broken.add('Ops/Case');
  await writeBack();
  t.strictSame(shown(job), [0]);
  t.has(await api.get('reports/attention', WEEK), { data: { counts: { mismatched: 1 } }, metadata: { stale: true } });
});

test('a database that has no part in it does not hold the write by failing', async (t) => {
  const { fibery, track, job, writeBack, shown } = await withJob(t);
  fibery.broken.add('Ops/Case');
  track('Fixing things #5 [Ops] [Job]', 3 * HOUR);
  t.match((await writeBack()).metadata.warnings.join(), /wrong database may be missing/);
  t.strictSame(shown(job), [3]);
});

test('a short reference that only its id made clear outlives a rename', async (t) => {
  const { fibery, clock, track, job, writeBack, shown } = await withJob(t);
  fibery.schema.addDatabase('Hr/Job', WITH_FIELD);
  track('#5 [Job]', 40 * HOUR, '2026-09-10');
  await writeBack();
  clock.advance(DAY);
  fibery.renameDatabase('Ops/Job', 'Ops/Ticket');
  track('#5 [Ops] [Ticket]', HOUR);
  await writeBack();
  t.strictSame(shown(job), [41]);
});

test('a deleted database takes no time from after it was seen to be gone', async (t) => {
  const { api, fibery, clock, track, job, writeBack, makeJobs } = await withJob(t);
  track('#5 [Ops] [Job]', HOUR, '2026-09-10');
  await writeBack();
  clock.advance(DAY);
  fibery.remove(job);
  fibery.schema.deleteDatabase('Ops/Job');
  makeJobs();
  await writeBack();
  clock.advance(5 * DAY);
  track('#77 [Ops] [Job]', 8 * HOUR, '2026-10-16');
  fibery.add('Ops/Job', { id: 77 });
  t.strictSame(await hoursByKey(api), { 'fibery:ops/job/77': 8, 'fibery:ops/job-(deleted)/5': 1 });
});

test("another workspace's databases are no successors of this one's", async (t) => {
  const { clock, track, writeBack, restart } = await withJob(t);
  track('#5 [Ops] [Job]', 40 * HOUR, '2026-09-10');
  await writeBack();
  const other = await fakeFibery(t, { now: clock.now, schema: emptySchema() });
  other.schema.addDatabase('Ops/Job', WITH_FIELD);
  other.add('Ops/Job', { id: 5 });
  t.strictSame(await hoursByKey(await restart(other.env)), { 'fibery:ops/job/5': 40 });
  track('#5 [Ops] [Job]', 8 * HOUR, '2026-10-12');
  clock.advance(2 * DAY);
  t.strictSame(await hoursByKey(await restart()), { 'fibery:ops/job/5': 48 });
});

test('entries from before a swap was seen are listed and held, unless their label settles it', async (t) => {
  const { api, fibery, toggl, clock, track, job, writeBack, shown } = await withJob(t);
  const other = fibery.add('Ops/Case', { id: 5, title: 'Other' }, OLD);
  track('#5 [Ops] [Job]', 40 * HOUR, '2026-09-10');
  await writeBack();
  clock.advance(DAY);
  fibery.renameDatabase('Ops/Job', 'Ops/Spare');
  fibery.renameDatabase('Ops/Case', 'Ops/Job');
  fibery.renameDatabase('Ops/Spare', 'Ops/Case');
  const unsure = track('Sketches #5 [Ops] [Case]', HOUR, '2026-10-14T03:00');
  track('Design UI #5 [Ops] [Job]', 2 * HOUR, '2026-10-14T05:00');
  clock.advance(3 * DAY);
  await writeBack();
  t.strictSame(shown(job, other), [40, 0]);
  const { data } = await api.get('reports/attention', { period: '2026-10' });
  t.strictSame(
    data.mismatched.map((one: any) => [one.label, one.entity.title, one.likely.title, one.reason, one.duration_hours]),
    [['Sketches', 'Other', 'Design UI', 'rename', 1]],
  );
  toggl.edit(unsure.id, { description: 'Design UI #5 [Ops] [Job]' });
  clock.advance(DAY);
  await writeBack();
  t.strictSame(shown(job, other), [43, 0]);
});

for (const [reason, text] of [
  ['rename', 'Sketches #5 [Ops] [Case]'],
  ['title', 'Design UI #5 [Ops] [Job]'],
] as const) {
  for (const side of ['entity', 'likely'] as const) {
    test(`assigning an entry to its ${side} key settles a doubt by ${reason}, until that is undone`, async (t) => {
      const { api, fibery, clock, track, job, writeBack, shown } = await withJob(t);
      const other = fibery.add('Ops/Case', { id: 5, title: 'Other' }, OLD);
      track('#5 [Ops] [Job]', 40 * HOUR, '2026-09-10');
      await writeBack();
      clock.advance(DAY);
      fibery.renameDatabase('Ops/Job', 'Ops/Spare');
      fibery.renameDatabase('Ops/Case', 'Ops/Job');
      fibery.renameDatabase('Ops/Spare', 'Ops/Case');
      const entry = track(text, HOUR, reason === 'rename' ? '2026-10-14T03:00' : '2026-10-17T03:00');
      clock.advance(3 * DAY);
      await writeBack();
      clock.advance(DAY);
      const mismatched = async () => (await api.get('reports/attention', { period: '2026-10' })).data.mismatched;
      const [doubt] = await mismatched();
      t.has(doubt, { reason, entity: { title: 'Other' } });

      const { data } = await api.post('assignments', { entry_ids: [String(entry.id)], entity: doubt[side].key });
      clock.advance(DAY);
      await writeBack();
      t.strictSame([await mismatched(), shown(job, other)], [[], side === 'entity' ? [40, 1] : [41, 0]]);
      await api.delete(`assignments/${data.id}`);
      t.strictSame(await mismatched(), [doubt]);
    });
  }
}
