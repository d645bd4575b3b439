import { test } from 'tap';
import { startFakeServer } from '../../fakes/http.js';
import { isWrite, type FakeTodoist } from '../../fakes/todoist.js';
import { setUp } from '../../support/app.js';
import { setUpTools } from './set-up.js';

const ADMIN = { authorization: 'Bearer an-admin-key-that-is-long-enough' };
const KEYED = { HOURBRIDGE_API_KEY: ADMIN.authorization.slice(7) };

const isRead = (action: string) => /^(get|list|query|next)/.test(action);
const isOurs = ({ name }: { name: string }) => name.startsWith('todoist_');

/** Valid arguments for every action of every tool. */
function everyCall(todoist: FakeTodoist) {
  const { account, addProject, addComment } = todoist;
  const task_id = todoist.addTask({ due: '2026-10-20T09:00:00' }).id;
  const project_id = addProject('Shop').id;
  const section_id = account.add('sections', { name: 'A', project_id }).id;
  const [task, project, tasks] = [{ task_id }, { project_id }, { task_ids: [task_id] }];
  const crud = (id: object, create: object, update: object, suffix = '') => ({
    ...{ [`create${suffix}`]: create, [`get${suffix}`]: id, [`update${suffix}`]: { ...id, ...update } },
    [`delete${suffix}`]: { ...id, confirm: true },
  });
  const named = { name: 'B' };
  const filter = { filter_id: account.add('filters', { name: 'A', query: 'p1' }).id };
  const reminder = { reminder_id: account.add('reminders', { item_id: task_id, type: 'relative' }).id };
  return Object.entries({
    bulk_tasks: {
      update: { ...tasks, priority: 2 },
      reschedule: { ...tasks, due_date: '2026-10-21' },
      complete: tasks,
      uncomplete: tasks,
      move: { ...tasks, ...project },
    },
    comments: {
      ...{ list_by_task: task, list_by_project: project },
      ...crud({ comment_id: addComment(task_id, 'A').id }, { ...task, content: 'B' }, { content: 'B' }),
    },
    filters: { list_filters: {}, query_filter: filter, ...crud(filter, { ...named, query: 'p1' }, named, '_filter') },
    reminders: { list: {}, ...crud(reminder, { ...task, type: 'relative', minute_offset: 1 }, { minute_offset: 2 }) },
    labels: {
      ...{
        list: {},
        list_shared: {},
        rename_shared: { name: 'a', new_name: 'b' },
        remove_shared: { name: 'a', confirm: true },
      },
      ...crud({ label_id: account.add('labels', { name: 'A' }).id }, named, named),
    },
    sections: {
      list: {},
      reorder: { section_ids: [section_id] },
      ...crud({ section_id }, { ...named, ...project }, named),
    },
    tasks: {
      ...{ list: {}, list_completed: {}, next: {}, complete: task, uncomplete: task, move: { ...task, ...project } },
      reschedule: { ...task, due_date: '2026-10-22' },
      ...{ batch: { commands: [{ action: 'complete', ...task }] }, ...crud(task, { content: 'B' }, { content: 'B' }) },
    },
    projects: { list: {}, archive: project, unarchive: project, ...crud(project, named, named) },
  }).flatMap(([name, actions]) => Object.entries(actions).map(([action, args]) => ({ name, action, args })));
}

test('the calls tried here are valid, and cover every action that is listed', async (t) => {
  const { api, tool, todoist } = await setUpTools(t);
  const calls = everyCall(todoist);
  const listed = (await api.get('tools')).data
    .filter(isOurs)
    .flatMap(({ name, inputSchema }: any) =>
      inputSchema.properties.action.enum.map((action: string) => `${name} ${action}`),
    );
  t.strictSame(calls.map(({ name, action }) => `todoist_${name} ${action}`).sort(), listed.sort());
  for (const { name, action, args } of calls)
    t.equal((await tool(name)(action, args)).error, null, `${name} ${action}`);
});

test('with writes off, every read works and no action sends a changing request', async (t) => {
  const { tool, todoist } = await setUpTools(t, { env: { HOURBRIDGE_ALLOW_WRITES: 'false' } });
  for (const { name, action, args } of everyCall(todoist)) {
    const { error } = await tool(name)(action, args);
    t.equal(error?.code, isRead(action) ? undefined : 'WRITES_DISABLED', `${name} ${action}`);
  }
  t.notOk(todoist.requests.some(isWrite));
});

test('a read key may only read, a one-person key not even that, and a write key may write', async (t) => {
  const { api, tool, todoist } = await setUpTools(t, { env: KEYED });
  async function keyFor(options: object) {
    const { data } = await api.post('keys', { name: JSON.stringify(options).replace(/\W/g, ''), ...options }, ADMIN);
    return { authorization: `Bearer ${data.key}` };
  }
  const [reader, personal] = [
    await keyFor({ level: 'read' }),
    await keyFor({ level: 'read', user_id: 'ana@example.com' }),
  ];
  for (const { name, action, args } of everyCall(todoist)) {
    t.equal((await tool(name)(action, args, reader)).error?.code, isRead(action) ? undefined : 'FORBIDDEN');
    t.equal((await tool(name)(action, args, personal)).error?.code, 'FORBIDDEN');
  }
  t.notOk(todoist.requests.some(isWrite));
  const offered = (await api.get('tools', {}, reader)).data.filter(isOurs);
  t.strictSame(
    offered.flatMap(({ inputSchema }: any) => inputSchema.properties.action.enum).sort(),
    everyCall(todoist)
      .map(({ action }) => action)
      .filter(isRead)
      .sort(),
    'a reader is offered the reads and nothing else',
  );
  t.equal((await tool('tasks')('create', { content: 'A' }, await keyFor({ level: 'write' }))).status, 200);
});

test('the tools are listed only with a Todoist token', async (t) => {
  const { api } = await setUp(t);
  t.notOk((await api.get('tools')).data.some(isOurs));
  t.equal((await api.post('tools/todoist_tasks', { action: 'list' })).status, 404);
});

test('with everything on, the tool list stays under 40,000 characters', async (t) => {
  const unused = await startFakeServer(() => ({ status: 500 }));
  t.teardown(() => unused.close());
  const fibery = { FIBERY_URL: unused.url, FIBERY_API_TOKEN: 'unused' };
  const { api } = await setUpTools(t, { env: fibery });
  const { data: tools } = await api.get('tools');
  const [ours, all] = [tools.filter(isOurs), tools].map((list) => JSON.stringify(list).length);
  t.equal(tools.filter(isOurs).length, 8);
  t.ok(ours! < 16_000, `the Todoist tools take ${ours}`);
  t.ok(all! < 40_000, `all tools take ${all}`);
});
