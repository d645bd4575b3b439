import { test } from 'tap';
import type { Kind } from '../../fakes/todoist-data.js';
import { isWrite } from '../../fakes/todoist.js';
import { hasStrictWholeLists } from '../../support/patterns.js';
import { contents, setUpTools } from './set-up.js';

interface Lifecycle {
  name: string;
  kind: Kind;
  create: (ids: { task_id: string; project_id: string }) => object;
  created: object;
  update: object;
  updated?: object;
  list?: string;
}

const lifecycles: Lifecycle[] = [
  {
    ...{ name: 'project', kind: 'projects', update: { name: 'Store', is_favorite: true } },
    create: ({ project_id }) => ({ name: 'Shop', view_style: 'board', parent_id: project_id }),
    created: { name: 'Shop', view_style: 'board' },
  },
  {
    ...{ name: 'section', kind: 'sections', update: { name: 'Later' } },
    create: ({ project_id }) => ({ name: 'Backlog', project_id, order: 7 }),
    created: { name: 'Backlog', section_order: 7 },
  },
  {
    ...{ name: 'comment', kind: 'notes', update: { content: 'Edited' }, list: 'list_by_task' },
    create: ({ task_id }) => ({ content: 'Hello', task_id, attachment: { file_url: 'https://example.com/a.pdf' } }),
    created: { content: 'Hello', file_attachment: { file_url: 'https://example.com/a.pdf' } },
  },
  {
    ...{ name: 'comment', kind: 'notes', update: { content: 'Edited' }, list: 'list_by_project' },
    create: ({ project_id }) => ({ content: 'Hello', project_id }),
    created: { content: 'Hello' },
  },
  {
    ...{ name: 'label', kind: 'labels', update: { name: 'site', order: 4 }, updated: { name: 'site', item_order: 4 } },
    create: () => ({ name: 'web', color: 'berry_red' }),
    created: { name: 'web', color: 'berry_red' },
  },
  {
    ...{ name: 'filter', kind: 'filters', update: { query: 'p2' }, list: 'list_filters' },
    create: () => ({ name: 'Urgent', query: 'p1', order: 3 }),
    created: { name: 'Urgent', query: 'p1', item_order: 3 },
  },
  {
    ...{ name: 'reminder', kind: 'reminders', update: { minute_offset: 0 } },
    create: ({ task_id }) => ({ task_id, type: 'relative', minute_offset: 30 }),
    created: { type: 'relative', minute_offset: 30 },
  },
  {
    ...{ name: 'reminder', kind: 'reminders', update: { due_string: 'tomorrow at 07:00' } },
    create: ({ task_id }) => ({ task_id, type: 'absolute', due_datetime: '2026-10-20T08:00:00Z' }),
    created: { type: 'absolute', due: { date: '2026-10-20T08:00:00Z' } },
    updated: { due: { date: '2026-10-13T07:00:00' } },
  },
  {
    ...{ name: 'reminder', kind: 'reminders', update: { radius: 50, loc_trigger: 'on_leave' } },
    create: ({ task_id }) => ({
      task_id,
      type: 'location',
      name: 'Office',
      loc_lat: 0,
      loc_long: '13.4',
      loc_trigger: 'on_enter',
    }),
    created: { type: 'location', loc_lat: '0', loc_long: '13.4' },
  },
];

for (const { name, kind, create, created, update, updated = update, list = 'list' } of lifecycles) {
  test(`a ${name} is created, read, listed, updated, and deleted on confirmation: ${JSON.stringify(created)}`, async (t) => {
    const { tool, todoist } = await setUpTools(t);
    const call = (action: string, args: object) =>
      tool(`${name}s`)(name === 'filter' ? `${action}_filter` : action, args);
    const ids = {
      task_id: todoist.addTask({ due: '2026-10-20T09:00:00' }).id,
      project_id: todoist.addProject('Home').id,
    };

    const { data } = await call('create', create(ids));
    const [row, id] = [todoist.account.find(kind, data.id), { [`${name}_id`]: data.id }];
    t.hasStrict(row, created);
    t.hasStrict((await call('get', id)).data, created);
    const scope = { list_by_task: { task_id: ids.task_id }, list_by_project: { project_id: ids.project_id } }[list];
    const listed = async () =>
      (await tool(`${name}s`)(list, scope)).data.results.some((item: any) => item.id === data.id);
    t.ok(await listed());

    await call('update', { ...id, ...update });
    t.hasStrict(row, updated);
    t.match((await call('delete', id)).error.message, /confirm: true/);
    t.equal(row!.is_deleted, false);
    await call('delete', { ...id, confirm: true });
    t.strictSame([row!.is_deleted, await listed(), (await call('get', id)).status], [true, false, 404]);
  });
}

test('an archived project is listed apart until it is unarchived', async (t) => {
  const { tool, todoist } = await setUpTools(t);
  const [projects, project] = [tool('projects'), todoist.addProject('Attic')];
  await projects('archive', { project_id: project.id });
  t.strictSame(
    [contents(await projects('list')), contents(await projects('list', { is_archived: true }))],
    [['Inbox'], ['Attic']],
  );
  await projects('unarchive', { project_id: project.id });
  t.equal(project.is_archived, false);
});

test('reorder puts sections in the order given', async (t) => {
  const { tool, todoist } = await setUpTools(t);
  const project_id = todoist.addProject('Shop').id;
  todoist.account.add('sections', { name: 'Elsewhere', project_id: todoist.account.inbox.id });
  const [a, b, c] = ['A', 'B', 'C'].map((name) => todoist.account.add('sections', { name, project_id }).id);
  await tool('sections')('reorder', { section_ids: [c, a, b] });
  t.strictSame(contents(await tool('sections')('list', { project_id })), ['C', 'A', 'B']);
  t.match((await tool('sections')('reorder', { section_ids: [a, a] })).error.message, /twice/);
});

test('a shared label is renamed on its tasks, and removed on confirmation', async (t) => {
  const { tool, todoist } = await setUpTools(t);
  const task = todoist.addTask({ labels: ['old', 'other'] });
  await tool('labels')('rename_shared', { name: 'old', new_name: 'new' });
  await tool('labels')('remove_shared', { name: 'new' });
  t.strictSame(task.labels, ['new', 'other']);
  await tool('labels')('remove_shared', { name: 'new', confirm: true });
  t.strictSame(task.labels, ['other']);
});

test('query_filter gives the tasks of a saved filter, even one of several lists', async (t) => {
  const { tool, todoist } = await setUpTools(t);
  for (const priority of [4, 3, 2]) todoist.addTask({ content: `Level ${priority}`, priority });
  const { id } = todoist.account.add('filters', { name: 'Urgent', query: 'p1, p2' });
  const answer = await tool('filters')('query_filter', { filter_id: id });
  t.strictSame(contents(answer), ['Level 4', 'Level 3']);
  t.equal(answer.data.results[0].tracked_hours, 0);
  t.strictSame(contents(await tool('filters')('query_filter', { query: 'p2' })), ['Level 3']);
});

test("Todoist's limits and each reminder type's needs are checked before anything is sent", async (t) => {
  const { tool, todoist } = await setUpTools(t);
  const task_id = todoist.addTask().id;
  const cases: [string, string, object, RegExp][] = [
    ['comments', 'create', { task_id, content: 'x'.repeat(15_001) }, /at most 15,000/],
    ['comments', 'create', { content: 'Nowhere' }, /exactly one/],
    ['labels', 'create', { name: 'x'.repeat(61) }, /at most 60/],
    ['projects', 'create', { name: 'x'.repeat(121) }, /at most 120/],
    ['projects', 'update', { project_id: task_id }, /at least one/],
    ['filters', 'create_filter', { name: 'A', query: 'x'.repeat(1025) }, /at most 1,024/],
    ['reminders', 'create', { task_id, type: 'location', name: 'Office' }, /needs loc_lat, loc_long, loc_trigger/],
    ['reminders', 'create', { task_id, type: 'absolute', minute_offset: 5 }, /does not take minute_offset/],
  ];
  for (const [name, action, args, message] of cases) t.match((await tool(name)(action, args)).error, { message });
  t.notOk(todoist.requests.some(isWrite));
  t.equal((await tool('comments')('create', { task_id, content: 'x'.repeat(15_000) })).status, 200);
});

test('a project gets another parent or none, alone or with other fields', async (t) => {
  const { tool, todoist } = await setUpTools(t);
  const [shop, clients] = [todoist.addProject('Shop', { description: 'Notes' }), todoist.addProject('Clients')];
  const update = (args: object) => tool('projects')('update', { project_id: shop.id, ...args });
  t.hasStrict((await update({ parent_id: clients.id, name: 'Store' })).data, { parent_id: clients.id, name: 'Store' });
  await update({ parent_id: null, description: '', color: 'berry_red' });
  t.hasStrict(shop, { parent_id: clients.id, description: 'Notes', color: 'berry_red' });
  t.equal((await update({ parent_id: shop.id, name: 'Circle' })).status, 400);
  t.hasStrict((await update({ parent_id: 'remove' })).data, { parent_id: null, name: 'Store' });
  t.equal((await update({ description: 'remove' })).data.description, '');
});

test('list_shared gives the labels that exist only on tasks', async (t) => {
  const { tool, todoist } = await setUpTools(t);
  todoist.account.add('labels', { name: 'mine' });
  todoist.addTask({ labels: ['mine', 'theirs'] });
  t.strictSame((await tool('labels')('list_shared')).data, { results: [{ name: 'theirs' }], next_cursor: null });
});

test("a task created with a time of day gets the owner's default reminder", async (t) => {
  const { tool, tasks } = await setUpTools(t);
  const { data } = await tasks('create', { content: 'Call', due_string: 'tomorrow at 09:00' });
  hasStrictWholeLists(t, (await tool('reminders')('list')).data.results, [{ item_id: data.id, type: 'relative' }]);
});
