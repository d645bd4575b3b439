import { test } from 'tap';
import { COLLEAGUE } from '../../../fakes/todoist-data.js';
import { rateLimited } from '../../../fakes/todoist.js';
import { startApp, togglEnv, type TestApp } from '../../../support/app.js';
import { WEEK } from '../../../support/clock.js';
import { hasStrictWholeLists, matchWholeLists } from '../../../support/patterns.js';
import { referenceTo, setUpTodoist } from './set-up.js';

const DAY = '2026-10-06';

async function report(api: TestApp, group_by = 'entity') {
  const { data, metadata } = await api.get('reports/summary', { ...WEEK, group_by });
  const seconds = Object.fromEntries(data.rows.map((row: any) => [row[group_by]?.id ?? 'none', row.duration_seconds]));
  const entity = (id: string) => data.rows.find((row: any) => row[group_by]?.id === id)?.[group_by];
  return { seconds, entity, total: data.totals.duration_seconds, warnings: metadata.warnings };
}

test("a reference gains its task's details", async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t);
  const project_id = todoist.addProject('Bookshop').id;
  const parent = todoist.addTask({ content: 'Launch', project_id });
  const task = todoist.addTask({
    ...{ content: 'Write the invoice', project_id, parent_id: parent.id, responsible_uid: COLLEAGUE.id },
    ...{ due: '2026-10-20T09:30:00', deadline: '2026-10-31', minutes: 90 },
  });
  toggl.add({ start: DAY, seconds: 600, description: referenceTo(task) });

  hasStrictWholeLists(t, (await report(api)).entity(task.id), {
    title: 'Write the invoice',
    url: `https://app.todoist.com/app/task/${task.id}`,
    project: 'Bookshop',
    state: 'Open',
    done: false,
    found: true,
    assignees: [{ name: 'Ben Example', email: 'ben@example.com' }],
    estimate_hours: 1.5,
    due: '2026-10-20T09:30:00',
    deadline: '2026-10-31',
    parent: { key: `todoist:${parent.id}`, title: 'Launch' },
  });
});

test('completed and archived tasks are found; deleted, unknown and malformed ones keep their hours', async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t);
  const recent = todoist.addTask({ completed: '2026-10-07T10:00Z' });
  const ancient = todoist.addTask({ completed: '2025-02-01T10:00Z' });
  const archived = todoist.addTask({ project_id: todoist.addProject('Attic', { is_archived: true }).id });
  const deleted = todoist.addTask();
  todoist.deleteTask(deleted.id);
  const gone = [deleted, { id: '6Zz1Zz1Zz1Zz1Zz1' }, { id: 'abc' }, { id: '123' }];
  for (const task of [recent, ancient, archived, ...gone]) {
    toggl.add({ start: DAY, seconds: 100, description: referenceTo(task) });
  }

  const { entity, seconds, warnings } = await report(api);
  t.hasStrict(entity(recent.id), { found: true, done: true, state: 'Completed' });
  t.hasStrict(entity(ancient.id), { found: true, done: true });
  t.hasStrict(entity(archived.id), { found: true, done: false, project: 'Attic' });
  for (const { id } of gone) t.strictSame([entity(id).found, seconds[id]], [false, 100]);
  t.strictSame(warnings, []);
  t.notOk(
    todoist.requests.some(({ path }) => path.endsWith(recent.id)),
    'the completed list spared a request',
  );
});

test('a repeated report makes no request within the TTL, and sees changes after it', async (t) => {
  const { api, toggl, todoist, clock } = await setUpTodoist(t);
  const [renamed, finished, parent] = [todoist.addTask({ content: 'Old' }), todoist.addTask(), todoist.addTask()];
  const child = todoist.addTask({ parent_id: parent.id });
  for (const task of [renamed, finished, child, { id: '6Zz1Zz1Zz1Zz1Zz1' }]) {
    toggl.add({ start: DAY, seconds: 100, description: referenceTo(task) });
  }
  await report(api);
  todoist.requests.length = 0;
  todoist.editTask(renamed.id, { content: 'New' });
  todoist.completeTask(finished.id);
  todoist.deleteTask(parent.id);

  clock.advance(3599);
  t.equal((await report(api)).entity(renamed.id).title, 'Old');
  t.equal(todoist.requests.length, 0);
  clock.advance(1);
  const { entity } = await report(api);
  t.strictSame([entity(renamed.id).title, entity(finished.id).done, entity(child.id).found], ['New', true, false]);
});

test('an old numeric id merges with the new one, despite a number that is no id', async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t);
  const task = todoist.addTask({ oldId: '7001234567' });
  const junk = '9'.repeat(25);
  toggl.add({ start: DAY, seconds: 100, description: 'https://todoist.com/showTask?id=7001234567' });
  toggl.add({ start: DAY, seconds: 20, description: referenceTo(task) });
  toggl.add({ start: DAY, seconds: 3, description: referenceTo({ id: junk }) });
  t.strictSame((await report(api)).seconds, { [task.id]: 120, [junk]: 3 });
  t.equal((await api.get('entities/todoist:7001234567', WEEK)).data.totals.duration_seconds, 120);
});

test('an old id stays merged after its task is deleted', async (t) => {
  const { api, toggl, todoist, clock } = await setUpTodoist(t);
  const task = todoist.addTask({ oldId: '7001' });
  for (const { id } of [task, { id: '7001' }]) toggl.add({ start: DAY, seconds: 60, description: referenceTo({ id }) });
  await report(api);
  todoist.deleteTask(task.id);
  clock.advance(3600);
  const { seconds, entity } = await report(api);
  t.strictSame([seconds, entity(task.id).found], [{ [task.id]: 120 }, false]);
});

test('subtasks roll up through ancestors that have no time of their own', async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t);
  const root = todoist.addTask({ minutes: 60 });
  const middle = todoist.addTask({ parent_id: root.id });
  const [open, done] = [{}, { completed: '2026-10-07' }].map((more) =>
    todoist.addTask({ parent_id: middle.id, ...more }),
  );
  toggl.add({ start: DAY, seconds: 100, description: referenceTo(open!) });
  toggl.add({ start: DAY, seconds: 20, description: referenceTo(done!) });

  t.hasStrict((await api.get(`entities/todoist:${root.id}`, WEEK)).data, {
    entity: { estimate_hours: 1 },
    totals: { duration_seconds: 0 },
    totals_with_descendants: { duration_seconds: 120 },
  });
  t.strictSame((await report(api, 'parent')).seconds, { [middle.id]: 120 });
  t.strictSame((await report(api, 'root')).seconds, { [root.id]: 120 });
});

test('a title links an entry to the one task that was open around its day, and never to one of two', async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t);
  const only = todoist.addTask({ content: '**Call** the [printer](https://example.com)' });
  todoist.addTask({ content: 'Pay rent', completed: '2026-09-01' });
  const october = todoist.addTask({ content: 'Pay rent', added: '2026-10-01', completed: '2026-10-07' });
  todoist.addTask({ content: 'Review' });
  todoist.addTask({ content: 'Review', completed: '2026-10-08' });
  toggl.add({ start: DAY, seconds: 100, description: 'call the  printer' });
  toggl.add({ start: DAY, seconds: 20, description: 'Pay rent' });
  toggl.add({ start: DAY, seconds: 3, description: 'Review' });

  t.strictSame((await report(api)).seconds, { [only.id]: 100, [october.id]: 20, none: 3 });
  const { data } = await api.get('reports/aggregated', WEEK);
  t.equal(data.users['ana@example.com'].matched_entities[0].matched_by, 'title');
});

test('no title is matched while the completed tasks, which may hold its twin, cannot be read', async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t);
  todoist.addTask({ content: 'Review' });
  todoist.addTask({ content: 'Review', completed: '2026-10-08' });
  const named = todoist.addTask({ content: 'Named' });
  toggl.add({ start: DAY, seconds: 3, description: 'Review' });
  toggl.add({ start: DAY, seconds: 20, description: referenceTo(named) });
  todoist.failNext({ status: 500 }, { times: Infinity, when: ({ path }) => path.includes('/completed/') });

  const { seconds, entity, warnings } = await report(api);
  t.strictSame(seconds, { [named.id]: 20, none: 3 });
  t.equal(entity(named.id).title, 'Named');
  matchWholeLists(t, warnings, [/Todoist/]);
});

test('totals are the same with Todoist up, down, limiting, refusing the token or unset', async (t) => {
  const { api, toggl, todoist, clock } = await setUpTodoist(t);
  const task = todoist.addTask({ content: 'Known', oldId: '7001' });
  for (const [index, description] of [referenceTo(task), '#7001 [Todoist]', 'Known', 'Lunch'].entries()) {
    toggl.add({ start: DAY, seconds: 10 ** index, description });
  }
  const fresh = async (env: object) => report(await startApp(t, togglEnv(t, toggl, { ...env }), { clock }));

  t.hasStrict(await report(api), { total: 1111, seconds: { [task.id]: 111 } });
  t.equal((await fresh({})).total, 1111);
  matchWholeLists(t, await fresh({ ...todoist.env, TODOIST_API_TOKEN: 'wrong' }), {
    total: 1111,
    warnings: [/TODOIST_API_TOKEN/],
  });
  for (const reply of [{ status: 503 }, { fault: 'drop' as const }, { text: '<html>' }, rateLimited(3000)]) {
    todoist.intercept(() => reply);
    clock.advance(3600);
    const known = await report(api);
    matchWholeLists(t, known, { total: 1111, seconds: { [task.id]: 111 }, warnings: [/last known/] });
    t.equal(known.entity(task.id).title, 'Known');
    matchWholeLists(t, await fresh(todoist.env), { total: 1111, warnings: [/Todoist/] });
  }
});

test('with title matching off, 500 tasks, half of them completed, still take few requests', async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t, { env: { HOURBRIDGE_MATCH_TITLES: 'false' } });
  todoist.addTask({ content: 'Unlinked' });
  toggl.add({ start: DAY, seconds: 7, description: 'Unlinked' });
  const tasks = Array.from({ length: 500 }, (_, index) => todoist.addTask(index % 2 ? { completed: DAY } : {}));
  for (const task of tasks) toggl.add({ start: DAY, seconds: 1, description: referenceTo(task) });

  const { data } = await api.get('reports/summary', { ...WEEK, group_by: 'entity', limit: 1000 });
  t.equal(data.rows.filter((row: any) => row.entity?.found).length, 500);
  t.hasStrict(data.rows[0], { entity: null, duration_seconds: 7 });
  t.equal(todoist.requests.length, 2 + 5, 'two syncs, and four windows of which one has two pages');
});
