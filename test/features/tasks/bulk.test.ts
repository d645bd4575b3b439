import { test } from 'tap';
import { hasStrictWholeLists } from '../../support/patterns.js';
import { isWrite } from '../../fakes/todoist.js';
import { matchWholeLists } from '../../support/patterns.js';
import { GONE, setUpTools } from './set-up.js';

test('the same bulk action run twice with different values takes effect both times, in one request each', async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  const rows = [todoist.addTask(), todoist.addTask()];
  const task_ids = rows.map(({ id }) => id);
  for (const priority of [4, 2]) {
    await bulk('update', { task_ids, priority });
    hasStrictWholeLists(t, rows, [{ priority }, { priority }]);
  }
  for (const { id: project_id } of ['One', 'Two'].map((name) => todoist.addProject(name))) {
    await bulk('move', { task_ids, project_id });
    hasStrictWholeLists(t, rows, [{ project_id }, { project_id }]);
  }
  t.equal(todoist.requests.filter(isWrite).length, 4);
});

test('a partial failure is a success with a result for each task, and a recurring task advances', async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  const [once, daily] = [todoist.addTask(), todoist.addTask({ due: 'every day' })];
  const { body, data } = await bulk('complete', { task_ids: [once.id, GONE, daily.id, daily.id, '123'] });
  t.equal(body.status, 'success');
  t.hasStrict(data, { total_tasks: 4, successful: 2, failed: 2 });
  t.strictSame(data.results[0], {
    task_id: once.id,
    success: true,
    error: null,
    resource_uri: `todoist://task/${once.id}`,
  });
  t.match(data.results[1], { task_id: GONE, success: false, error: /ITEM_NOT_FOUND/ });
  hasStrictWholeLists(t, [once, daily], [{ checked: true }, { checked: false, due: { date: '2026-10-13' } }]);
  await bulk('uncomplete', { task_ids: [once.id] });
  t.equal(once.checked, false);
});

test('a lost reply does not advance a recurring task twice', async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  const daily = todoist.addTask({ due: 'every day' });
  todoist.loseNextReply();
  t.equal((await bulk('complete', { task_ids: [daily.id] })).data.successful, 1);
  t.equal(daily.due.date, '2026-10-13');
});

test('the limit of 50 applies after duplicates are removed', async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  const ids = Array.from({ length: 51 }, () => todoist.addTask().id);
  for (const task_ids of [[], ids]) t.match((await bulk('complete', { task_ids })).error.message, /1 to 50/);
  t.equal((await bulk('complete', { task_ids: [...ids.slice(1), ...ids.slice(1)] })).data.successful, 50);
});

test('content, description and comments are refused', async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  for (const field of ['content', 'description', 'comments']) {
    const { error } = await bulk('update', { task_ids: [GONE], priority: 2, [field]: 'Same' });
    t.match(error, { code: 'INVALID_PARAMS', message: field });
  }
  t.equal(todoist.requests.length, 0);
});

test('a deadline warns of the past once and of each recurring task, and null removes it', async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  const rows = [todoist.addTask(), todoist.addTask({ due: 'every day' })];
  const task_ids = rows.map(({ id }) => id);
  t.strictSame((await bulk('update', { task_ids, deadline: '2026-01-01' })).metadata.warnings, [
    'The deadline 2026-01-01 is in the past.',
    `Task ${task_ids[1]} is recurring, but its deadline will stay on 2026-01-01.`,
  ]);
  await bulk('update', { task_ids, deadline: null });
  hasStrictWholeLists(t, rows, [{ deadline: null }, { deadline: null }]);
});

test('an update takes deadline_date, an order and a move, and says when only a part of it failed', async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  const rows = Array.from({ length: 50 }, () => todoist.addTask()).reverse();
  const [task_ids, project_id] = [rows.map(({ id }) => id), todoist.addProject('Shop').id];
  const { data } = await bulk('update', { task_ids, deadline_date: '2026-12-01', order: 5, project_id });
  t.hasStrict(data, { total_tasks: 50, successful: 50 });
  t.hasStrict(
    rows,
    rows.map((_, index) => ({ project_id, deadline: { date: '2026-12-01' }, child_order: 5 + index })),
  );

  const one = { task_ids: task_ids.slice(0, 1) };
  matchWholeLists(t, (await bulk('update', { ...one, priority: 4, project_id: GONE })).data.results, [
    { success: false, error: /NOT_FOUND.*The rest of the change was made/ },
  ]);
  t.match(
    (await bulk('update', { ...one, deadline: '2026-12-02', deadline_date: '2026-12-03' })).error.message,
    /only one/,
  );
  t.match((await bulk('update', { ...one, project_id, parent_id: GONE })).error.message, /exactly one/);
  t.match((await bulk('update', one)).error.message, /at least one/);
});

test("an update that names a subtask's own project leaves it under its parent", async (t) => {
  const { bulk, todoist } = await setUpTools(t);
  const parent = todoist.addTask();
  const child = todoist.addTask({ parent_id: parent.id });
  await bulk('update', { task_ids: [child.id], project_id: child.project_id, priority: 4 });
  t.has(child, { parent_id: parent.id, priority: 4 });
});
