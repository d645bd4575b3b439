import { deepStrictEqual } from 'node:assert';
import { test } from 'tap';
import { DIMENSIONS } from '../../../src/core/dimensions.js';
import { seeded } from '../../../src/engine/sources/demo/random.js';
import { summarize } from '../../../src/engine/reports/summary.js';
import { changesSince, nextTick } from '../../../src/store/changes.js';
import { writeAndRollBack } from '../../../src/store/roll-back.js';
import { BEN, randomEntries } from '../../fakes/toggl-data.js';
import { setUp } from '../../support/app.js';

test('the monthly roll-up gives what the entries give, whatever has changed and wherever a range is cut', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const entries = toggl.addAll(randomEntries(toggl.users.slice(0, 2), { from: '2026-05-03', days: 160, perDay: 1 }));
  const { db } = api.app;
  const random = seeded(7);
  const anyId = () => random.pick(entries.filter(({ id }) => toggl.entries.has(id))).id;
  let assignment = '';
  const changes: (() => unknown)[] = [
    () => toggl.edit(anyId(), { start: `2026-0${random.between(5, 9)}-15`, seconds: 77 }),
    () => toggl.edit(anyId(), { description: 'Renamed #3 [Scrum] [Task]' }),
    () => toggl.remove(anyId()),
    () => toggl.add({ start: '2026-07-31', description: 'Latest words #3 [Scrum] [Task]' }),
    () => api.post('links', { pattern: 'Team meeting', entity: 'fibery:scrum/task/3' }),
    async () =>
      (assignment = (await api.post('assignments', { entry_ids: [anyId()], entity: 'fibery:scrum/task/4' })).data.id),
    () => api.delete(`assignments/${assignment}`),
  ];

  for (const change of [() => undefined, ...changes]) {
    await change();
    clock.advance(3601);
    const range = { start: `2026-05-0${random.between(1, 5)}`, end: `2026-09-${random.between(28, 30)}` };
    await api.get('reports/summary', { start_date: '2026-05-01', end_date: '2026-10-12', group_by: 'entity' });
    t.equal(db.column('SELECT count(*) FROM rolled_up_months')[0], 6);
    for (const filters of [{}, { userIds: [BEN], type: 'Task' }, { matched: false }]) {
      const ask = () =>
        summarize(db, {
          selection: { range, ...filters },
          groupBy: ['user', 'entity', 'root'],
          weekStart: 1,
          order: 'longest',
        });
      const rolledUp = ask();
      deepStrictEqual(
        rolledUp,
        writeAndRollBack(db, () => (db.run('DELETE FROM rolled_up_months'), ask())),
      );
      if (Object.keys(filters).length === 0)
        t.equal(rolledUp.totals.duration_seconds, toggl.secondsBetween(range.start, range.end));
    }
  }
});

test('what a process of an earlier release writes reaches the roll-up and the changes', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(['2026-06-10', '2026-07-10'].map((start) => ({ start, seconds: 100 })));
  const query = { start_date: '2026-06-01', end_date: '2026-09-30', group_by: 'entity' };
  await api.get('reports/summary', query);
  const { db } = api.app;
  const tick = nextTick(db);

  // This is how 0.1.0 stores an entry that has moved.
  db.write(() => {
    db.run(`REPLACE INTO entries (id, day, user_id, seconds, start, stop, started_at, updated_at, billable, tags, description_id)
            SELECT id, '2026-07-11', user_id, 150, start, stop, started_at, updated_at, billable, tags, description_id
            FROM entries WHERE day = '2026-06-10'`);
    db.run("DELETE FROM person_days WHERE day = '2026-06-10'");
    db.run(`INSERT INTO person_days (day, user_id, seconds, entries)
            SELECT day, user_id, seconds, 1 FROM entries WHERE day = '2026-07-11'`);
  });
  t.equal((await api.get('reports/summary', query)).data.totals.duration_seconds, 250);
  t.same(changesSince(db, tick).days, ['2026-06-10', '2026-07-11']);
});

test('a long CSV is streamed with the rows that paging gives, and too many rows for one answer are refused', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-08-01', days: 61, perDay: 9 }));
  for (const more of [{}, { compare: 'previous', amounts: true }]) {
    const query = { period: '2026-09', group_by: DIMENSIONS, format: 'csv', ...more };
    const wide = 'compare' in more ? query : { ...query, period: '2026-Q3' };
    const [streamed, paged] = [
      await api.get('reports/summary', wide),
      await api.get('reports/summary', { ...wide, limit: 10_000 }),
    ];
    t.same([streamed.headers['content-length'], streamed.text === paged.text, paged.status], [undefined, true, 200]);
  }

  const selection = { range: { start: '2026-08-01', end: '2026-09-30' } };
  for (const groupBy of [['day'], ['user', 'day']] as const) {
    const ask = (most: number, limit?: number) =>
      summarize(api.app.db, { selection, groupBy: [...groupBy], weekStart: 1, order: 'natural', limit }, most);
    const rows = groupBy.length === 1 ? 61 : 244;
    t.equal(ask(rows).rows.length, rows);
    t.throws(() => ask(rows - 1), {
      code: 'PAYLOAD_TOO_LARGE',
      message: new RegExp(`more than ${rows - 1} rows.*limit and cursor.*CSV`),
    });
    t.equal(ask(10, 5).total_rows, rows, 'paging has no limit');
  }
});
