import { test } from 'tap';
import { unlinkedIn } from '../../../src/engine/reports/sql/unreviewed.js';
import { BEN } from '../../fakes/toggl-data.js';
import type { TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { HOUR, setUpReview, standing, task } from './set-up.js';

/** For the largest item. */
const suggestionsOf = async (api: TestApp, period: object = WEEK) =>
  (await api.get('review', period)).data.items[0].suggestions as any[];
const reasonsOf = async (api: TestApp, period?: object) =>
  Object.fromEntries((await suggestionsOf(api, period)).map(({ entity, reasons }) => [entity.key, reasons]));

test('work that was added months apart is not said to be from around the same time', async (t) => {
  const { api, fibery, track } = await setUpReview(t);
  fibery.add('Scrum/Task', { title: 'Audit' }, { at: '2025-01-06' });
  fibery.add('Scrum/Task', { title: 'Budget' }, { at: '2025-06-02' });
  fibery.add('Scrum/Task', { title: 'Census' }, { at: '2026-01-05' });
  track('#5 [Scrum] [Task]');
  track('');
  t.strictSame(await reasonsOf(api), {
    [task(5)]: ['you worked on it on Tuesday'],
    [task(6)]: ['it was added after "Budget", which you worked on'],
    [task(4)]: ['it was added before "Budget", which you worked on'],
  });
});

test('work in a database that is not matched lies next to no candidate', async (t) => {
  const { api, fibery, track } = await setUpReview(t);
  fibery.add('Dev/Task', { title: 'Audit' }, { at: '2025-01-06' });
  track('#1 [Dev] [Task]');
  track('');
  t.strictSame(Object.keys(await reasonsOf(api)), ['fibery:dev/task/1']);
});

test('an unlinked description speaks for the days around its entries, and not for all between them', async (t) => {
  const { api, toggl, track } = await setUpReview(t);
  for (const start of ['2026-09-01', '2026-10-09']) toggl.add({ user: BEN, start, description: 'search speed' });
  const period = { start_date: '2026-09-01', end_date: '2026-10-11' };
  track('bugs', 3 * HOUR, '2026-09-20');
  t.strictSame(await reasonsOf(api, period), {});
});

test('hidden references neither split nor order the descriptions that a replay knows', async (t) => {
  const { api, track } = await setUpReview(t);
  track('fixes #1 [Scrum] [Task]', 1);
  track('fixes #2 [Scrum] [Task]', 1);
  track('#3 [Scrum] [Task] tests', 2);
  await standing(api);
  const range = { start: WEEK.start_date, end: WEEK.end_date };
  t.strictSame(
    unlinkedIn(api.app.db, { range }, 'true'),
    ['fixes', 'tests'].map((description) => ({ description, days: ['2026-10-06'] })),
  );
});

test('of many tasks with one title, the oldest are not preferred to the one that is yours', async (t) => {
  const { api, fibery, track } = await setUpReview(t);
  for (const assignees of [[], [], [], [], ['Ana']])
    fibery.add('Scrum/Task', { title: 'Write tests', assignees }, { at: '2026-08-04' });
  track('write the tests');
  t.equal((await suggestionsOf(api))[0].entity.key, task(8));
});

test('your main work is not a confident suggestion when the description is closer to another title', async (t) => {
  const { api, fibery, track } = await setUpReview(t);
  for (const format of ['PDF', 'CSV'])
    fibery.add('Scrum/Task', { title: `Export monthly statements as ${format}` }, { at: '2026-08-04' });
  track('Export monthly statements as PDF #4 [Scrum] [Task]', HOUR);
  track('export monthly statements CSV');
  const [first, second] = await suggestionsOf(api);
  t.strictSame([first.entity.key, second.entity.key], [task(4), task(5)]);
  t.ok(first.confidence < 0.8, `${first.confidence}`);
});
