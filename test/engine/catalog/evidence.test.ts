import { test, type Test } from 'tap';
import { writeFileSync } from 'node:fs';
import { parseReference } from '../../../src/core/references.js';
import { randomEntries } from '../../fakes/toggl-data.js';
import { fakeTodoist } from '../../fakes/todoist.js';
import { setUp, startApp, tempFolder } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { hoursByKey, setUpFibery, WRITES } from './fibery/set-up.js';

const TITLE = 'Review PR #482';

async function withBoth(t: Test) {
  const todoist = await fakeTodoist(t);
  const world = await setUpFibery(t, { ...WRITES, ...todoist.env, TODOIST_HOURS_COMMENT: 'false' });
  const task = world.fibery.add('Scrum/Task', { id: 482, title: 'Design UI' });
  const errand = todoist.addTask({ content: TITLE, added_at: '2026-10-01T00:00:00Z' });
  return { ...world, todoist, task, key: `todoist:${errand.id}` };
}

test('a whole title beats a bare id inside it, but not a qualified reference', async (t) => {
  const { api, track, key } = await withBoth(t);
  for (const description of [TITLE, 'Review PR #482 again', 'Review PR #482 [Scrum] [Task]']) track(description, 3600);
  t.strictSame(await hoursByKey(api), { 'fibery:scrum/task/482': 2, [key]: 1 });
  t.has((await api.post('tools/parse_reference', { description: TITLE })).data, {
    matched_by: 'title',
    entity: { key },
    label: TITLE,
  });
  t.equal((await api.get(`entities/${key}`, WEEK)).data.entity.label, TITLE);
});

test('while Todoist has not given its titles, a bare id is not written to Fibery', async (t) => {
  const { api, track, todoist, task } = await withBoth(t);
  track(TITLE, 3600);
  todoist.failNext({ status: 503 }, { times: Infinity });
  t.has((await api.post('writeback', { apply: true })).data.changes[0], {
    key: 'fibery:scrum/task/482',
    status: 'failed',
  });
  t.notOk(task.values['Scrum/Tracked Hours']);
});

test('an exact rule beats any reference until it is removed, and a glob beats none', async (t) => {
  const { api, track } = await withBoth(t);
  track('Wrong #482 [Scrum] [Task]', 3600);
  await api.post('links', { pattern: 'Wrong*', entity: 'fibery:dev/task/1' });
  t.strictSame(await hoursByKey(api), { 'fibery:scrum/task/482': 1 });
  const { id } = (await api.post('links', { pattern: 'wrong #482 [scrum] [task]', entity: 'fibery:dev/task/2' })).data;
  t.strictSame(await hoursByKey(api), { 'fibery:dev/task/2': 1 });
  await api.delete(`links/${id}`);
  t.strictSame(await hoursByKey(api), { 'fibery:scrum/task/482': 1 });
});

for (const enrich of [true, false]) {
  test(`a reference in the Toggl task comes after the description's and before a glob, ${enrich ? 'from' : 'without'} enriched rows`, async (t) => {
    const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_HISTORY_START: '2026-10-01' }, toggl: { enrich } });
    toggl.tasks.push({ id: 1, name: 'Design UI #456 [Scrum] [Task]' }, { id: 2, name: 'Admin' });
    for (const [description, taskId] of [
      ['Sketching', 1],
      ['Sketching', 2],
      ['Sketching', undefined],
      ['Fix #9', 1],
      ['', 1],
    ] as const) {
      toggl.add({ start: '2026-10-06', description, taskId });
    }
    await api.post('links', { pattern: 'Sketch*', entity: 'fibery:scrum/task/1' });
    t.strictSame(await hoursByKey(api), { 'fibery:scrum/task/456': 2, 'fibery:scrum/task/1': 2, 'fibery:9': 1 });
    t.strictSame(await hoursByKey(api, { toggl_task: 'admin' }), { 'fibery:scrum/task/1': 1 });
    const { rows } = (await api.get('reports/summary', { ...WEEK, group_by: 'toggl_task' })).data;
    t.strictSame(
      rows.map((row: any) => [row.toggl_task, row.duration_hours]),
      [
        ['Design UI #456 [Scrum] [Task]', 3],
        ['Admin', 1],
        [null, 1],
      ],
    );
  });
}

test('renaming a Toggl task moves its old entries too, though no entry has changed', async (t) => {
  const { api, toggl, clock } = await setUp(t, { toggl: { maxPageSize: 100 } });
  toggl.tasks.push({ id: 1, name: '#900 [Scrum] [Task]' });
  toggl.add({ start: '2026-04-01', taskId: 1, at: 'stop' });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-04-01', days: 120, perDay: 2 }));
  t.has(await hoursByKey(api), { 'fibery:scrum/task/900': 1 });
  Object.assign(toggl.tasks[0]!, { name: '#901 [Scrum] [Task]', at: clock.now() / 1000 + 60 });
  clock.advance(3600);
  const hours = await hoursByKey(api);
  t.strictSame([hours['fibery:scrum/task/900'], hours['fibery:scrum/task/901']], [undefined, 1]);
});

test("an export's Task column is read too", async (t) => {
  const file = `${tempFolder(t)}/export.csv`;
  const rows = [
    'User,Task,Description,Start date,Start time,Duration',
    'Ana,Design #456 [Scrum] [Task],Sketching,2026-10-05,09:00:00,01:00:00',
    'Ana,,Sketching,2026-10-05,11:00:00,02:00:00',
  ];
  writeFileSync(file, rows.join('\n'));
  t.strictSame(await hoursByKey(await startApp(t, {}, { files: [file] })), {
    unmatched: 2,
    'fibery:scrum/task/456': 1,
  });
});

test('a Todoist task is known by its address in any view', async (t) => {
  for (const place of [
    '/app/today/task/call-6Qx7',
    '/app/label/deep-work-2/task/6Qx7',
    '/app/project/site-9/task/6Qx7/comments',
    '/app/#task/6Qx7',
    '/app?lang=en#task%2F6Qx7',
  ]) {
    t.has(parseReference(`Call https://app.todoist.com${place}`), { system: 'todoist', id: '6Qx7' }, place);
  }
  t.equal(parseReference('https://app.todoist.com/app/project/subtask-9'), null);
});

test('five 14-minute stand-ups are not over a recurring estimate of 15', async (t) => {
  const { api, todoist, track } = await withBoth(t);
  const daily = todoist.addTask({ minutes: 15 });
  daily.due = { date: '2026-10-13', string: 'every day', is_recurring: true, lang: 'en', timezone: null };
  const ids = [daily.id, todoist.addTask({ minutes: 15 }).id];
  for (const id of ids) for (const day of [5, 6, 7, 8, 9]) track(`#${id} [Todoist]`, 14 * 60, `2026-10-0${day}`);
  const { over_estimate: over } = (await api.get('reports/attention', WEEK)).data;
  t.strictSame(
    over.map(({ entity }: any) => entity.id),
    [ids[1]],
  );
  const { results } = (await api.post('tools/todoist_tasks', { action: 'list' })).data;
  t.strictSame(
    results.filter((task: any) => task.over_estimate).map((task: any) => task.id),
    [ids[1]],
  );
});
