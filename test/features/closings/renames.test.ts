import { test } from 'tap';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { INTERNAL, OLD_APP, WEBSITE } from '../../engine/reports/money/set-up.js';
import { randomEntries } from '../../fakes/toggl-data.js';
import type { TestApp } from '../../support/app.js';
import { hasWholeLists } from '../../support/patterns.js';
import { planTasks, task } from '../dashboard/plans.js';
import { billing, BOOKS, changesIn, HOUR, SEPTEMBER } from './set-up.js';

const close = async (api: TestApp, filters: object, days: object = SEPTEMBER) =>
  (await api.post('closings', { ...days, ...filters })).data.id;
const changesOf = async (api: TestApp, id: string) => changesIn((await api.get(`closings/${id}`)).data);
const idsOf = ({ entries }: any) => entries.map(({ id }: any) => id);

test('under every filter, a closing is about the entries that a report has, before and after more are added', async (t) => {
  const { api, toggl, later } = await billing(t);
  const days = { start_date: '2026-09-01', end_date: '2026-09-06' };
  const track = (seed: number, perDay: number) =>
    toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 6, perDay, seed }));
  const tasks = Array.from({ length: 40 }, (_, id) => [
    id,
    { done: id % 2 === 0, state: id % 3 ? 'Open' : 'In Review', parent: id > 1 && id < 25 ? task(1) : null },
  ]);
  planTasks(api, Object.fromEntries(tasks));
  track(1, 2);
  const all = [
    ...[{}, { client: 'example BOOKS' }, { exclude_client: BOOKS }, { toggl_project: 'Website', billable: true }],
    ...[{ toggl_project: String(OLD_APP) }, { exclude_toggl_project: 'Internal' }, { tag: 'Design' }],
    ...[{ exclude_tag: 'design, urgent' }, { database: 'scrum' }, { type: 'task' }, { project: 'moneyball' }],
    ...[{ state: 'in review' }, { done: false }, { matched: false }, { search: 'again' }, { user_id: 'Ben' }],
    { entity: 'fibery:scrum/task/1', include_descendants: true },
  ];
  const ids = [];
  for (const filters of all) ids.push(await close(api, filters, days));
  track(2, 4);
  later();
  for (const [index, filters] of all.entries()) {
    const { data } = await api.get(`closings/${ids[index]}`);
    const listed = idsOf((await api.get('entries', { ...days, ...filters, limit: 1000 })).data);
    const added = data.changes.map(({ kind, id }: any) => kind === 'added' && id);
    t.ok(data.entries.length > 0 && added.length > 0, JSON.stringify(filters));
    t.same([...idsOf(data), ...added].sort(), listed.sort(), JSON.stringify(filters));
  }
});

test('a renamed client, project or tag changes nothing, even when another takes its name', async (t) => {
  const { api, toggl, bill, later } = await billing(t);
  bill({ tagIds: [31] });
  bill({ projectId: OLD_APP, tagIds: [32] });
  const included = [{}, { client: BOOKS }, { toggl_project: 'Website' }, { tag: 'design' }];
  const excluded = [{ exclude_client: BOOKS }, { exclude_toggl_project: 'Website' }, { exclude_tag: 'design' }];
  for (const filters of [...included, ...excluded]) await close(api, filters);

  const project = (id: number) => toggl.projects.find((one) => one.id === id)!;
  Object.assign(project(WEBSITE), { name: 'Web shop', client: 'Example Media' });
  Object.assign(project(OLD_APP), { name: 'Website', client: BOOKS });
  Object.assign(toggl.tags[0]!, { name: 'ux' });
  Object.assign(toggl.tags[1]!, { name: 'design' });
  later();
  for (let id = 1; id <= 7; id++) t.same(await changesOf(api, String(id)), [], `closing ${id}`);
  hasWholeLists(t, (await api.get('entries', SEPTEMBER)).data.entries[0], { client: 'Example Media', tags: ['ux'] });
  hasWholeLists(t, (await api.get('closings/2')).data.entries, [
    { client: BOOKS, toggl_project: 'Website', tags: ['design'] },
  ]);
  t.equal((await api.get('statements', { closing: 2 })).data.client, BOOKS);

  project(INTERNAL).client = 'Example Media';
  const late = bill({ projectId: INTERNAL });
  later();
  t.same(
    await changesOf(api, '2'),
    [['added', late.id]],
    "a project new to the period is judged by the client's new name",
  );
  t.same(await changesOf(api, '5'), []);
});

test('a renamed Fibery database changes nothing', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t);
  fibery.add('Scrum/Task', { id: 5, title: 'Design UI' }, { at: '2026-09-01T00:00:00Z' });
  fibery.add('Scrum/Task', { id: 6, title: 'Build UI' }, { at: '2026-09-01T00:00:00Z' });
  track('Design UI #5 [Scrum] [Task]', HOUR, '2026-09-10');
  for (const filters of [{ type: 'Task' }, { database: 'Scrum' }, { entity: '#5 [Scrum] [Task]' }])
    await close(api, filters);

  fibery.renameDatabase('Scrum/Task', 'Scrum/Ticket');
  fibery.renameSpace('Scrum', 'Delivery');
  track('#5 [Delivery] [Ticket]', 60, '2026-09-11');
  track('#6 [Delivery] [Ticket]', 600, '2026-09-12');
  clock.advance(HOUR + 1);
  for (const [id, seconds] of [
    [1, 660],
    [2, 660],
    [3, 60],
  ]) {
    const { data } = await api.get(`closings/${id}`);
    t.equal(data.difference_seconds, seconds);
    t.ok(data.changes.every(({ kind }: any) => kind === 'added'));
    t.same(data.entries[0].entity, { key: 'fibery:scrum/task/5', title: 'Design UI' });
  }
});

test('work that is finished or moved to another parent stays in its closing', async (t) => {
  const { api, bill, later } = await billing(t);
  const tasks = { 1: {}, 2: { parent: task(1), done: false } as object };
  planTasks(api, tasks);
  bill({ description: '#2 [Scrum] [Task]' });
  await close(api, { done: false, entity: 'fibery:scrum/task/1', include_descendants: true });
  tasks[2] = { done: true };
  later();
  t.has((await api.get('closings/1')).data, { current_totals: { entries: 1 }, difference_seconds: 0 });
});
