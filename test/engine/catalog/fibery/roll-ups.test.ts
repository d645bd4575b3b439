import { test } from 'tap';
import { WEEK } from '../../../support/clock.js';
import { matchWholeLists } from '../../../support/patterns.js';
import { report, setUpFibery } from './set-up.js';

for (const setting of [
  'Task > Story > Feature',
  'scrum/task → story -> part of',
  'Scrum/Task.Story, story.PART_OF',
  'Story, Feature',
]) {
  test(`time rolls up through subtasks and "${setting}"`, async (t) => {
    const env = { FIBERY_PARENT_FIELDS: setting, FIBERY_ESTIMATE_FIELD: 'Estimate' };
    const { api, fibery, track } = await setUpFibery(t, env);
    const feature = fibery.add('Scrum/Feature', { title: 'Checkout' });
    const Story = fibery.add('Scrum/Story', { Estimate: 0.05, 'Part Of': feature });
    const Parent = fibery.add('Scrum/Task', { Story, Sprint: fibery.add('Scrum/Sprint') });
    fibery.add('Scrum/Task', { Parent, Story });
    track('#1 [Scrum] [Task]', 100);
    track('#2 [Scrum] [Task]', 200);

    const roots = await report(api, 'root');
    t.strictSame([roots.seconds, roots.warnings], [{ 'fibery:scrum/feature/1': 300 }, []]);
    t.strictSame((await report(api, 'parent')).seconds, { 'fibery:scrum/task/1': 200, 'fibery:scrum/story/1': 100 });
    const { data } = await api.get('entities/fibery:scrum/feature/1', WEEK);
    t.strictSame([data.totals.duration_seconds, data.totals_with_descendants.duration_seconds], [0, 300]);
    t.strictSame(
      data.children.map(({ entity }: any) => entity.key),
      ['fibery:scrum/story/1', 'fibery:scrum/task/1', 'fibery:scrum/task/2'],
    );
    const attention = await api.get('reports/attention', WEEK);
    matchWholeLists(t, attention.data.over_estimate, [{ entity: { key: 'fibery:scrum/story/1' } }]);
  });
}

test('blockers, duplicates, sprint chains and relations that no setting names are not parents', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Task', { 'Waits For': fibery.add('Scrum/Task'), Story: fibery.add('Scrum/Story') });
  fibery.add('Scrum/Bug', { 'Duplicate Of': fibery.add('Scrum/Bug') });
  fibery.add('Scrum/Sprint', { After: fibery.add('Scrum/Sprint') });
  for (const name of ['Task', 'Bug', 'Sprint']) track(`#2 [Scrum] [${name}]`);
  t.strictSame(
    Object.values<any>((await report(api)).entities).map(({ found, parent }) => [found, parent]),
    Array(3).fill([true, null]),
  );
});

test('of two self-relations none is followed until one is named', async (t) => {
  const { api, fibery, track, restart } = await setUpFibery(t);
  fibery.schema.relate('Scrum/Task', 'Split From', 'Scrum/Task', 'Splits');
  fibery.add('Scrum/Task', { Parent: fibery.add('Scrum/Task'), 'Split From': fibery.add('Scrum/Task') });
  track('#3 [Scrum] [Task]');
  t.strictSame((await report(api, 'root')).seconds, { 'fibery:scrum/task/3': 100 });
  const named = await restart({ FIBERY_PARENT_FIELDS: 'Task.Split From' });
  t.strictSame((await report(named, 'root')).seconds, { 'fibery:scrum/task/2': 100 });
});

test('a cycle counts each entry once, and heals when Fibery does', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t);
  const first = fibery.add('Scrum/Task');
  const second = fibery.add('Scrum/Task', { Parent: first });
  const third = fibery.add('Scrum/Task', { Parent: second });
  const loner = fibery.add('Scrum/Task');
  fibery.edit(first, { Parent: third });
  fibery.edit(loner, { Parent: loner });
  for (const id of [2, 3, 4]) track(`#${id} [Scrum] [Task]`);
  t.strictSame((await report(api, 'root')).seconds, { 'fibery:scrum/task/1': 200, 'fibery:scrum/task/4': 100 });

  fibery.edit(third, { Parent: null });
  clock.advance(3601);
  t.strictSame((await report(api, 'root')).seconds, { 'fibery:scrum/task/3': 200, 'fibery:scrum/task/4': 100 });
});

test('turning a hierarchy upside down leaves no stale cycle behind', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t);
  const first = fibery.add('Scrum/Task');
  const second = fibery.add('Scrum/Task', { Parent: first });
  track('#2 [Scrum] [Task]', 100, '2026-09-01');
  track('#1 [Scrum] [Task]');
  await report(api, 'root', { period: '2026-09' });
  fibery.edit(second, { Parent: null });
  fibery.edit(first, { Parent: second });
  clock.advance(3601);
  t.strictSame((await report(api, 'root')).seconds, { 'fibery:scrum/task/2': 100 });
});
