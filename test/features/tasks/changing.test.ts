import { test } from 'tap';
import { hasStrictWholeLists } from '../../support/patterns.js';
import { isWrite } from '../../fakes/todoist.js';
import { matchWholeLists } from '../../support/patterns.js';
import { setUpTools } from './set-up.js';

test('moving A and C of A > B > C leaves C under B, from a command and from the bulk tool', async (t) => {
  const { todoist, call, bulk } = await setUpTools(t);
  const a = todoist.addTask();
  const b = todoist.addTask({ parent_id: a.id });
  const c = todoist.addTask({ parent_id: b.id });
  const task_ids = [c.id, a.id];
  const moves = [
    (to: string) => call('move_tasks', { task_ids, to }),
    (project_id: string) => bulk('move', { task_ids, project_id }),
    (project_id: string) => bulk('update', { task_ids, project_id, priority: 3 }),
  ];
  for (const move of moves) {
    const { id: project_id } = todoist.addProject('Elsewhere');
    t.equal((await move(project_id)).data.failed, 0);
    hasStrictWholeLists(
      t,
      [a, b, c],
      [{ project_id }, { project_id, parent_id: a.id }, { project_id, parent_id: b.id }],
    );
  }
  t.strictSame([a.priority, b.priority, c.priority], [3, 1, 3]);
  matchWholeLists(t, (await bulk('move', { task_ids, parent_id: b.id })).data.results, [
    { error: /moves with task/ },
    { success: false },
  ]);
});

test('a task is named by its whole title; a part or a shared title changes nothing', async (t) => {
  const { todoist, call } = await setUpTools(t);
  const printer = todoist.addTask({ content: 'Call the **printer**' });
  const standups = [
    todoist.addTask({ content: 'Standup' }),
    todoist.addTask({ content: 'Standup', project_id: todoist.addProject('Shop').id }),
  ];
  const complete = (name: string, more = {}) => call('complete_tasks', { task_ids: [name], ...more });

  await t.rejects(complete('printer'), { code: 'NOT_FOUND', message: `Did you mean ${printer.id}` });
  await t.rejects(complete('standup'), { code: 'INVALID_PARAMS', message: standups[1]!.id });
  t.notOk(todoist.requests.some(isWrite));
  t.equal((await call('view_task', { task: 'printer' })).data.id, printer.id, 'a part is enough to look');

  await complete('call the printer');
  await complete('standup', { project: 'Shop' });
  t.strictSame(
    [printer, ...standups].map(({ checked }) => checked),
    [true, false, true],
  );
  await call('uncomplete_tasks', { task_ids: ['Call the printer'] });
  t.equal(printer.checked, false);
});

test('a title that looks like an id, or that mentions another task, names its own task', async (t) => {
  const { todoist, call } = await setUpTools(t);
  const other = todoist.addTask();
  const titles = ['Invoice2026March1', `Review #${other.id} [Todoist]`];
  const named = titles.map((content) => todoist.addTask({ content }));
  await call('complete_tasks', { task_ids: titles });
  t.strictSame(
    [...named, other].map(({ checked }) => checked),
    [true, true, false],
  );
  await call('complete_tasks', { task_ids: [`#${other.id} [Todoist]`] });
  t.equal(other.checked, true);
});

test('a bare complete finishes the task that next last gave, once', async (t) => {
  const { todoist, call, tasks } = await setUpTools(t);
  const [late, daily] = [todoist.addTask({ due: '2026-10-01' }), todoist.addTask({ due: 'every day' })];
  await t.rejects(call('complete_tasks'), { message: 'run `tasks next` first' });
  await call('rank_tasks');
  await tasks('next', { query: 'today' });
  await t.rejects(call('complete_tasks', { task_ids: [] }), { message: 'Name the tasks' });
  await call('complete_tasks');
  t.strictSame([late.checked, daily.due.date], [true, '2026-10-12']);
  hasStrictWholeLists(t, await call('complete_tasks'), {
    data: { total_tasks: 0 },
    metadata: { warnings: ['Already completed: 1 task.'] },
  });

  await call('rank_tasks');
  await call('complete_tasks');
  await t.rejects(call('complete_tasks'), { message: 'has moved to 2026-10-13' });
  t.equal(daily.due.date, '2026-10-13');
  await call('rank_tasks', { label: 'nothing' });
  await t.rejects(call('complete_tasks'), { message: 'run `tasks next` first' });
});

test('a deletion always needs confirmation, and a subtask that goes with its parent is no failure', async (t) => {
  const { todoist, call } = await setUpTools(t);
  const parent = todoist.addTask();
  const child = todoist.addTask({ parent_id: parent.id });
  const task_ids = [parent.id, child.id];
  await t.rejects(call('delete_tasks', { task_ids }), { message: 'Add confirm: true' });
  t.notOk(todoist.requests.some(isWrite));
  hasStrictWholeLists(t, (await call('delete_tasks', { task_ids, confirm: true })).data, { successful: 1, failed: 0 });
  t.strictSame([parent.is_deleted, child.is_deleted], [true, true]);
});
