import { test, type Test } from 'tap';
import { addDays, dayAt } from '../../../src/core/days.js';
import { fakeTodoist, isWrite } from '../../fakes/todoist.js';
import { addTimers } from '../../fakes/toggl-timers.js';
import { fakeToggl, togglEnv, type Env } from '../../support/app.js';
import { run } from '../../support/executable.js';
import { referenceTo } from '../../engine/catalog/todoist/set-up.js';
import { hasStrictWholeLists } from '../../support/patterns.js';

async function setUpCli(t: Test, more: Env = {}) {
  const [toggl, todoist] = [await fakeToggl(t), await fakeTodoist(t)];
  addTimers(toggl);
  const env = togglEnv(t, toggl, { ...todoist.env, HOURBRIDGE_ALLOW_WRITES: 'true', ...more });
  const hourbridge = (...args: string[]) => run(t, args, env);
  return { toggl, todoist, hourbridge, tasks: (...args: string[]) => hourbridge('tasks', ...args) };
}

test('next, start, stop, complete and report find the hours on the task', async (t) => {
  const { toggl, todoist, hourbridge, tasks } = await setUpCli(t);
  todoist.addTask({ content: 'Can wait', due: '2999-01-01' });
  const task = todoist.addTask({ content: 'Write the invoice', due: '2020-01-01' });

  t.match((await tasks('next', '--start', '--dry-run')).stdout, /Would start: Write the invoice/);
  t.equal(toggl.entries.size, 0);
  t.match(
    (await tasks('next', '--start')).stdout,
    /^1\. Write the invoice\n +202 points: overdue 150, .*Started: Write/s,
  );
  const timer = () => [...toggl.entries.values()][0]!;
  timer().start -= 5400;
  await hourbridge('timer', 'stop');
  t.equal((await tasks('complete', task.id)).code, 0);

  const range = ['--from', addDays(dayAt(Date.now()), -2), '--to', addDays(dayAt(Date.now()), 1)];
  const { json } = await hourbridge('report', ...range, '--group-by', 'entity', '--json');
  t.ok(timer().seconds! >= 5400);
  hasStrictWholeLists(t, json.data.rows, [
    {
      entity: { key: `todoist:${task.id}`, title: 'Write the invoice', done: true },
      duration_seconds: timer().seconds,
    },
  ]);
});

test('filters combine, and lists come as a table, JSON or NDJSON', async (t) => {
  const { toggl, todoist, hourbridge, tasks } = await setUpCli(t);
  const project_id = todoist.addProject('Client Ferries').id;
  const wanted = {
    content: 'Fix the map',
    project_id,
    labels: ['Web', 'bug'],
    priority: 4,
    due: '2020-01-01',
    minutes: 30,
  };
  const flaws = [{ content: 'Draw the map' }, { content: 'Fix the old map' }, { project_id: todoist.account.inbox.id }];
  const more = [
    { labels: ['web'] },
    { priority: 1 },
    { due: '2999-01-01' },
    { minutes: 60 },
    { content: 'Fix the menu' },
  ];
  const [match, ...others] = [{}, ...flaws, ...more].map((flaw) => todoist.addTask({ ...wanted, ...flaw }));
  for (const task of [match!, ...others])
    toggl.add({ start: '2026-10-06', seconds: 3600, description: referenceTo(task) });
  await hourbridge('sync', '--period', '2026-W41');

  const filters = ['--filter', 'search: map', '--project', 'client *', '--name', 'fix*', '--label', 'web,bug'];
  filters.push('--priority', 'p1,medium', '--due', 'overdue', '--exclude', 'OLD', '--over-estimate');
  const table = await tasks('list', ...filters);
  t.match(
    table.stdout.split('\n').slice(2, -1).join('\n'),
    /^\w+ +Fix the map +Client Ferries +2020-01-01 +p1 +1.00 +0.50$/,
  );
  t.match(table.stderr, /Tracked hours cover the whole history, 2026-10-06/);
  t.strictSame(
    (await tasks('list', ...filters, '--json')).json.data.results.map((task: any) => task.id),
    [match!.id],
  );
  const lines = (await tasks('list', '--sort', 'name', '--limit', '2', '--ndjson')).stdout.trim().split('\n');
  t.strictSame(
    lines.map((line) => JSON.parse(line).content),
    ['Draw the map', 'Fix the map'],
  );
});

test('a change to a selection shows what it would touch, and happens only with --yes', async (t) => {
  const { todoist, tasks } = await setUpCli(t);
  const late = Array.from({ length: 120 }, (_, index) =>
    todoist.addTask({ content: `Late ${index}`, due: '2020-01-01' }),
  );
  const later = todoist.addTask({ content: 'Later', due: '2999-01-01' });

  t.match(await tasks('complete', '--due', 'overdue'), { code: 2, stdout: /Late 119/, stderr: /120 tasks. Add --yes/ });
  t.match(await tasks('complete', '--due', 'overdue', '--yes', '--dry-run'), {
    code: 0,
    stdout: /Nothing was changed/,
  });
  t.match(await tasks('complete', '--sort', 'name', '--yes'), { code: 2, stderr: /Name the tasks/ });
  t.notOk(todoist.requests.some(isWrite));
  t.hasStrict((await tasks('complete', '--due', 'overdue', '--yes', '--json')).json.data, {
    successful: 120,
    failed: 0,
  });
  t.strictSame([late.every(({ checked }) => checked), later.checked], [true, false]);
});

test('rescheduling to a day keeps the time and recurrence, and a failure sets the exit code', async (t) => {
  const { todoist, tasks } = await setUpCli(t);
  const daily = todoist.addTask({ due: 'every day at 09:30' });
  await tasks('reschedule', daily.id, '--to', '2999-01-05');
  t.hasStrict(daily.due, { date: '2999-01-05T09:30:00', is_recurring: true });
  t.match(await tasks('reschedule', daily.id, '--to', 'whenever'), { code: 1, stdout: /failed: .*Date is invalid/ });
});

test('rename changes one title, or a part of many', async (t) => {
  const { todoist, tasks } = await setUpCli(t);
  const rows = ['Q3 plan', 'Q3 report'].map((content) => todoist.addTask({ content }));
  t.match(await tasks('rename', '--name', 'Q3*', '--to', 'Same', '--yes'), { code: 2, stderr: /same title/ });
  await tasks('rename', '--name', 'Q3*', '--replace', 'Q3', '--to', '$&4', '--yes');
  await tasks('rename', rows[0]!.id, '--to', 'Plan');
  t.strictSame(
    rows.map(({ content }) => content),
    ['Plan', '$&4 report'],
  );
});

test('add and move find places by name, and a moved subtask stays under its parent', async (t) => {
  const { todoist, tasks } = await setUpCli(t);
  const project_id = todoist.addProject('Website').id;
  const section = todoist.account.add('sections', { name: 'Backlog', project_id });
  const fields = ['--due', '2999-01-01', '--priority', 'p1', '--label', 'a,b', '--duration', '45'];
  const { id } = (await tasks('add', 'Fix', 'it', '--project', 'inbox', ...fields, '--json')).json.data;
  hasStrictWholeLists(t, todoist.task(id), {
    content: 'Fix it',
    priority: 4,
    labels: ['a', 'b'],
    duration: { amount: 45 },
    due: { date: '2999-01-01' },
  });
  const child = todoist.addTask({ parent_id: id });

  await tasks('move', '--project', 'Inbox', '--to', 'web*', '--section', 'backlog', '--yes');
  hasStrictWholeLists(t, [todoist.task(id), child], [{ section_id: section.id }, { project_id, parent_id: id }]);
  t.match(await tasks('move', id, '--to', 'Nowhere'), { code: 1, stderr: /There are: Inbox, Website/ });
});

test('with writes off a dry run works and a change names the setting; without a token, so does a list', async (t) => {
  const { todoist, tasks } = await setUpCli(t, { HOURBRIDGE_ALLOW_WRITES: 'false' });
  t.match(await tasks('add', 'A', '--dry-run'), { code: 0, stdout: 'Would add: A' });
  t.match(await tasks('complete', todoist.addTask().id), { code: 1, stderr: /HOURBRIDGE_ALLOW_WRITES/ });
  t.notOk(todoist.requests.some(isWrite));
  t.match(await run(t, ['tasks', 'list']), { code: 1, stderr: /TODOIST_API_TOKEN/ });
});

test('a task is updated, commented on, viewed, completed, reopened and deleted by its title', async (t) => {
  const { todoist, tasks } = await setUpCli(t);
  const task = todoist.addTask({ content: 'Call the printer', deadline: '2999-01-01', due: 'every day' });
  todoist.addTask({ content: 'Find the number', parent_id: task.id, due: '2999-01-01' });
  const changes = ['--assignee', 'ben', '--deadline', 'remove', '--due', '2020-01-01', '--duration', '30'];
  t.match(await tasks('update', 'call the printer', ...changes), {
    stdout: `Updated ${task.id}`,
    stderr: /no longer recurs/,
  });
  t.equal(task.deadline, null);
  await tasks('comment', 'Call the printer', 'No', 'answer\u001b[2J');
  t.match(
    (await tasks('view', 'printer')).stdout,
    /^Call the printer\n.*Assignee +Ben Example\nDue +2020-01-01\n.*Estimate +0.50 h.*Find the number.*No answer \[2J/s,
  );
  await tasks('next', '--filter', 'overdue');
  await tasks('complete');
  t.equal(task.checked, true);
  await tasks('uncomplete', 'Call the printer');
  t.match(await tasks('delete', 'Call the printer'), { code: 2, stdout: /with any subtasks/, stderr: /Add --yes/ });
  t.hasStrict(task, { checked: false, is_deleted: false });
});
