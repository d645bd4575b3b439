import { test } from 'tap';
import { hasStrictWholeLists, matchWholeLists } from '../../support/patterns.js';
import { COLLEAGUE, OWNER } from '../../fakes/todoist-data.js';
import { isWrite } from '../../fakes/todoist.js';
import { setUpTools } from './set-up.js';

test('an assignee is found by name, email or "me", and a doubtful one changes nothing', async (t) => {
  const { tasks, bulk, todoist } = await setUpTools(t);
  todoist.account.people.push({ id: '5550103', full_name: 'Bénédicte Sample', email: 'bs@example.com' });
  const task = todoist.addTask();
  const assign = (assignee_id: unknown) => tasks('update', { task_id: task.id, assignee_id });
  t.match((await assign('be')).error, { code: 'INVALID_PARAMS', message: /Ben Example \(ben@.*Bénédicte/ });
  t.match((await assign('Zoe')).error, { code: 'NOT_FOUND', message: /There are: Ana Example/ });
  t.notOk(todoist.requests.some(isWrite));

  for (const [given, id] of [
    ['BENEDICTE', '5550103'],
    ['ben example', COLLEAGUE.id],
    ['me', OWNER.id],
    ['BS@example.com', '5550103'],
    [5550102, COLLEAGUE.id],
  ]) {
    await assign(given);
    t.equal(task.responsible_uid, id, String(given));
  }
  await bulk('update', { task_ids: [task.id], assignee_id: 'ana' });
  t.equal(task.responsible_uid, OWNER.id);
  await tasks('batch', { commands: [{ action: 'update', task_id: task.id, assignee_id: 'sample' }] });
  t.equal(task.responsible_uid, '5550103');
});

test('tasks show the names of their project and assignee, even in an archived project', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const old = todoist.addTask({ project_id: todoist.addProject('Attic', { is_archived: true }).id });
  todoist.addTask({ project_id: todoist.addProject('Shop').id, responsible_uid: COLLEAGUE.id });
  todoist.addTask();
  hasStrictWholeLists(t, (await tasks('list')).data.results, [
    { project: 'Shop', assignee: 'Ben Example' },
    { project: 'Inbox', assignee: null },
  ]);
  todoist.requests.length = 0;
  await tasks('list');
  t.equal(todoist.requests.length, 1, 'names just read cost no request');
  t.equal((await tasks('get', { task_id: old.id })).data.project, 'Attic');
});

test('tasks are still listed when their names cannot be read', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  todoist.addTask({ content: 'A' });
  todoist.failNext({ status: 503 }, { times: Infinity, when: ({ method }) => method === 'POST' });
  const { data, metadata } = await tasks('list');
  hasStrictWholeLists(t, data.results, [{ content: 'A', project: null }]);
  matchWholeLists(t, metadata.warnings, [/^(Details and title matches from )?Todoist/, /names may be old or missing/]);
});
