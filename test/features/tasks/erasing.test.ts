import { test, type Test } from 'tap';
import { hasStrictWholeLists } from '../../support/patterns.js';
import { COLLEAGUE } from '../../fakes/todoist-data.js';
import { isWrite } from '../../fakes/todoist.js';
import { GONE, setUpTools } from './set-up.js';

const KEPT = {
  description: 'Notes',
  labels: ['web'],
  responsible_uid: COLLEAGUE.id,
  duration: { amount: 30 },
  deadline: { date: '2026-12-01' },
  due: { date: '2026-11-01' },
};

async function setUpFilled(t: Test) {
  const parts = await setUpTools(t);
  const task = parts.todoist.addTask({
    ...KEPT,
    minutes: 30,
    duration: { amount: 30, unit: 'minute' },
    deadline: '2026-12-01',
    due: '2026-11-01',
  });
  const listed = (await parts.api.get('tools')).data;
  const schemaOf = (name: string) => listed.find((tool: any) => tool.name === `todoist_${name}`).inputSchema;
  return { ...parts, task, schemaOf };
}

/** Every argument that is offered, as a model in strict mode sends those that it does not use. */
const unused = ({ properties: { action, ...rest } }: any, filler: (schema: any) => unknown = () => null) =>
  Object.fromEntries(Object.entries(rest).map(([name, schema]) => [name, filler(schema)]));

test('null for every unused argument erases nothing, in an update, a bulk update or a batch', async (t) => {
  const { tasks, bulk, task, schemaOf } = await setUpFilled(t);
  const nulls = unused(schemaOf('tasks'));
  await tasks('update', { ...nulls, task_id: task.id, priority: 4 });
  hasStrictWholeLists(t, task, { ...KEPT, priority: 4 });
  await bulk('update', { ...unused(schemaOf('bulk_tasks')), task_ids: [task.id], priority: 3 });
  hasStrictWholeLists(t, task, { ...KEPT, priority: 3 });
  const command = { action: 'update', task_id: task.id };
  await tasks('batch', {
    commands: [{ ...unused(schemaOf('tasks').properties.commands.items), ...command, priority: 2 }],
  });
  hasStrictWholeLists(t, task, { ...KEPT, priority: 2 });
  await tasks('batch', { ...nulls, commands: [{ ...command, priority: 1, deadline: null }] });
  hasStrictWholeLists(t, task, { ...KEPT, priority: 1 }, 'a filler anywhere in the call counts');
});

test('"", [] and false for every unused argument erase nothing', async (t) => {
  const { tasks, task, schemaOf } = await setUpFilled(t);
  const blanks = unused(schemaOf('tasks'), ({ type }) => (type === 'array' ? [] : type === 'boolean' ? false : ''));
  await tasks('update', { ...blanks, task_id: task.id, priority: 4 });
  hasStrictWholeLists(t, task, { ...KEPT, priority: 4 });
});

test('a lone null removes, and so does a lone empty description', async (t) => {
  const { tasks, task } = await setUpFilled(t);
  await tasks('update', { task_id: task.id, deadline: null });
  await tasks('update', { task_id: task.id, description: '' });
  await tasks('batch', { commands: [{ action: 'update', task_id: task.id, duration: null }] });
  hasStrictWholeLists(t, task, { ...KEPT, deadline: null, description: '', duration: null });
});

test('"remove" removes even among nulls', async (t) => {
  const { tasks, task, schemaOf } = await setUpFilled(t);
  const nulls = { ...unused(schemaOf('tasks')), task_id: task.id };
  await tasks('update', { ...nulls, deadline: 'remove' });
  hasStrictWholeLists(t, task, { ...KEPT, deadline: null });
  await tasks('update', {
    ...nulls,
    duration: 'remove',
    assignee_id: 'remove',
    due_string: 'remove',
    description: 'remove',
    labels: [],
  });
  t.strictSame(
    [task.duration, task.responsible_uid, task.due, task.description, task.labels],
    [null, null, null, '', []],
  );
});

test('numbers and lists sent as text are read at any depth, and text stays text', async (t) => {
  const { tasks, bulk, tool, todoist, task } = await setUpFilled(t);
  await bulk('update', { task_ids: JSON.stringify([task.id]), priority: '4', duration: '45', labels: '["a", 2027]' });
  hasStrictWholeLists(t, task, { priority: 4, duration: { amount: 45 }, labels: ['a', '2027'] });
  await tasks('batch', {
    commands: JSON.stringify([{ action: 'update', task_id: task.id, priority: '2', content: '["a"]' }]),
  });
  hasStrictWholeLists(t, task, { priority: 2, content: '["a"]' });
  await tool('comments')('create', {
    task_id: task.id,
    content: 42,
    attachment: '{"file_url": "https://example.com/a", "file_name": null}',
  });
  hasStrictWholeLists(t, todoist.commentsOn(task.id), [
    { content: '42', file_attachment: { file_url: 'https://example.com/a' } },
  ]);
  t.match((await tasks('update', { task_id: task.id, duration: 'long' })).error.message, /^duration: must be a whole/);
});

test('reschedule keeps the recurrence, and with a day the time of day, across a change of the clocks', async (t) => {
  const { tasks, bulk, todoist } = await setUpTools(t, { timeZone: 'Europe/Berlin' });
  const daily = todoist.addTask({ due: 'every day at 09:30' });
  const { data, metadata } = await tasks('reschedule', { task_id: daily.id, due_string: 'Tomorrow' });
  hasStrictWholeLists(t, data.due, { date: '2026-10-13T09:30:00', is_recurring: true });
  t.strictSame(metadata.warnings, []);
  await tasks('reschedule', { task_id: daily.id, due_datetime: '2026-10-14T11:00' });
  hasStrictWholeLists(t, daily.due, { date: '2026-10-14T11:00:00', is_recurring: true });

  const [fixed, undated] = [todoist.addTask({ due: '2026-10-20T07:00:00Z' }), todoist.addTask()];
  const answer = await bulk('reschedule', {
    task_ids: [GONE, daily.id, '123', fixed.id, undated.id],
    due_date: '2026-11-02',
  });
  t.strictSame(
    answer.data.results.map(({ success }: any) => success),
    [false, true, false, true, true],
  );
  t.strictSame(
    [daily, fixed, undated].map(({ due }) => due.date),
    ['2026-11-02T11:00:00', '2026-11-02T08:00:00Z', '2026-11-02'],
  );
  t.equal(daily.due.is_recurring, true);

  todoist.requests.length = 0;
  t.match((await tasks('reschedule', { task_id: daily.id })).error.message, /Give due_date/);
  t.notOk(todoist.requests.some(isWrite));
});

test('any change that ends a recurrence warns, and one that gives a new recurrence does not', async (t) => {
  const { tasks, bulk, todoist } = await setUpTools(t);
  const calls = [
    (task_id: string) => tasks('update', { task_id, due_date: '2026-11-02' }),
    (task_id: string) => tasks('update', { task_id, due_string: 'no date' }),
    (task_id: string) => tasks('reschedule', { task_id, due_string: 'tomorrow at 10:00' }),
    (task_id: string) => bulk('update', { task_ids: [task_id, todoist.addTask().id], due_string: 'today' }),
    (task_id: string) => tasks('batch', { commands: [{ action: 'update', task_id, due_date: '2026-11-02' }] }),
  ];
  for (const call of calls) {
    const { id } = todoist.addTask({ due: 'every day' });
    const { warnings } = (await call(id)).metadata;
    t.equal(warnings.length, 1);
    t.match(warnings[0], `Task ${id} no longer recurs; it was "every day".`);
  }
  const { id } = todoist.addTask({ due: 'every day' });
  t.strictSame((await tasks('update', { task_id: id, due_string: 'every day at 08:00' })).metadata.warnings, []);
  t.strictSame((await bulk('update', { task_ids: [id], due_string: 'gibberish' })).metadata.warnings, []);
});
