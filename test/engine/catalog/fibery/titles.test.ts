import { test } from 'tap';
import { WEEK } from '../../../support/clock.js';
import { report, setUpFibery } from './set-up.js';

const MATCHING = { FIBERY_MATCH_DATABASES: 'scrum/task, Bug' };
const EARLY = { at: '2026-09-01T12:00:00Z' };

test('an entry matches the one entity of the named databases that had its title around that day', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, MATCHING);
  fibery.add('Scrum/Task', { title: 'Weekly **review**', state: 'Done' }, EARLY);
  fibery.add('Scrum/Task', { title: 'Weekly review', state: 'Open' }, { at: '2026-10-01T12:00:00Z' });
  for (const name of ['Scrum/Task', 'Scrum/Bug']) fibery.add(name, { title: 'Twin' }, EARLY);
  fibery.add('Scrum/Story', { title: 'Not a candidate' }, EARLY);
  fibery.add('Scrum/Task', {}, EARLY);
  track('weekly  REVIEW', 1, '2026-09-02');
  track('Weekly review', 20, '2026-09-20');
  track('Weekly review', 300);
  for (const text of ['Twin', 'Not a candidate', '']) track(text, 4000);

  const { seconds, entities } = await report(api, 'entity', { start_date: '2026-09-01', end_date: '2026-10-11' });
  t.strictSame(seconds, { 'fibery:scrum/task/1': 1, 'fibery:scrum/task/2': 300, none: 12_020 });
  t.equal(entities['fibery:scrum/task/2'].state, 'Open');
  const { data } = await api.get('reports/aggregated', WEEK);
  t.equal(data.users['ana@example.com'].matched_entities[0].matched_by, 'title');
});

test('candidates are read past a thousand rows, and not at all when matching is off', async (t) => {
  const { api, fibery, track, restart } = await setUpFibery(t, MATCHING);
  for (let count = 0; count < 2100; count++) fibery.add('Scrum/Task', { title: `Job ${count}` }, EARLY);
  for (let count = 0; count < 2100; count += 7) track(`Job ${count}`, 1);
  const { seconds } = await report(api);
  t.strictSame([Object.keys(seconds).length, seconds.none], [300, undefined]);
  t.equal(fibery.requests.length, 5);
  t.strictSame((await report(await restart({ HOURBRIDGE_MATCH_TITLES: 'false' }))).seconds, { none: 300 });
  t.equal(fibery.requests.length, 5);
});

test('a database that cannot be read keeps its matches while the others move on', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t, MATCHING);
  fibery.add('Scrum/Bug', { title: 'Crash' }, EARLY);
  track('Crash');
  track('Design');
  await report(api);
  fibery.forbidden.add('Scrum/Bug');
  fibery.add('Scrum/Task', { title: 'Design' }, EARLY);
  clock.advance(3601);
  const { seconds, warnings } = await report(api);
  t.strictSame(seconds, { 'fibery:scrum/bug/1': 100, 'fibery:scrum/task/1': 100 });
  t.match(warnings.join(' '), /Some title matches.*Scrum\/Bug/);

  fibery.forbidden.clear();
  clock.advance(3601);
  t.strictSame((await report(api)).warnings, []);
});

test('work is finished on the day in its date field, else that of its last change in our zone', async (t) => {
  const env = { HOURBRIDGE_TIMEZONE: 'Pacific/Auckland', FIBERY_DONE_DATE_FIELD: 'completed on' };
  const { api, fibery, track } = await setUpFibery(t, env);
  // This is 7 October in Auckland.
  const at = '2026-10-06T20:00:00Z';
  fibery.add('Scrum/Task', { state: 'Done' }, { at });
  fibery.add('Scrum/Task', { state: 'Done', 'Completed On': '2026-10-06' }, { at: '2026-10-11T00:00:00Z' });
  fibery.add('Scrum/Task', { state: 'Doing', 'Completed On': '2026-10-01' }, { at });
  for (const id of [1, 2, 3]) {
    track(`#${id} [Scrum] [Task]`, 1, '2026-10-07');
    track(`#${id} [Scrum] [Task]`, 10, '2026-10-08');
  }
  const { data } = await api.get('reports/attention', WEEK);
  t.strictSame(
    data.finished.map(({ entity, duration_seconds }: any) => [entity.id, duration_seconds]),
    [
      ['2', 11],
      ['1', 10],
    ],
  );
});
