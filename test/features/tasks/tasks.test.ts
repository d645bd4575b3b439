import { test } from 'tap';
import { COLLEAGUE } from '../../fakes/todoist-data.js';
import { isWrite, rateLimited } from '../../fakes/todoist.js';
import { WEEK } from '../../support/clock.js';
import { referenceTo } from '../../engine/catalog/todoist/set-up.js';
import { hasStrictWholeLists, matchWholeLists } from '../../support/patterns.js';
import { contents, GONE, setUpTools } from './set-up.js';

test('create takes every field, and update changes or clears only those given', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const parent = todoist.addTask({ project_id: todoist.addProject('Shop').id });
  const plain = { content: 'Invoice', description: 'Soon', labels: ['money'], priority: 4, parent_id: parent.id };
  const { data, metadata } = await tasks('create', {
    ...plain,
    ...{ assignee_id: COLLEAGUE.id, duration: 90, due_string: 'tomorrow at 09:30', deadline: '2026-10-31' },
  });
  const state = {
    ...{ ...plain, project_id: parent.project_id, responsible_uid: COLLEAGUE.id },
    ...{
      duration: { amount: 90, unit: 'minute' },
      due: { date: '2026-10-13T09:30:00' },
      deadline: { date: '2026-10-31' },
    },
  };
  hasStrictWholeLists(t, todoist.task(data.id), state);
  hasStrictWholeLists(t, data, { ...state, tracked_hours: 0, estimate_hours: 1.5 });
  t.strictSame(metadata.warnings, []);

  const task_id = data.id;
  await tasks('update', { task_id, due_datetime: '2026-10-20T09:30+02:00', duration: 2, duration_unit: 'day' });
  t.hasStrict(todoist.task(task_id), {
    ...state,
    due: { date: '2026-10-20T07:30:00Z' },
    duration: { amount: 2, unit: 'day' },
  });
  await tasks('update', {
    task_id,
    due_string: 'no date',
    deadline: null,
    duration: null,
    assignee_id: null,
    labels: [],
  });
  t.hasStrict(todoist.task(task_id), {
    content: 'Invoice',
    due: null,
    deadline: null,
    duration: null,
    responsible_uid: null,
  });
  t.strictSame(todoist.task(task_id).labels, []);
});

test('a deadline in the past or on a recurring task succeeds with a warning', async (t) => {
  const { tasks, todoist } = await setUpTools(t, { timeZone: 'Pacific/Honolulu' });
  const warningsOf = async (args: object) => (await tasks('create', { content: 'A', ...args })).metadata.warnings;
  t.strictSame(await warningsOf({ deadline: '2026-10-11' }), [], "it is still the 11th in the owner's zone");
  matchWholeLists(t, await warningsOf({ deadline: '2026-10-10' }), [/in the past/]);
  const { id } = todoist.addTask({ due: 'every day' });
  matchWholeLists(t, (await tasks('update', { task_id: id, deadline: '2026-12-01' })).metadata.warnings, [/recurring/]);
  t.equal(todoist.task(id).deadline.date, '2026-12-01');
});

test('complete finishes a task or advances a recurring one, and uncomplete reopens it', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const [once, daily] = [todoist.addTask(), todoist.addTask({ due: 'every day' })];
  t.equal((await tasks('complete', { task_id: once.id })).data.checked, true);
  await tasks('complete', { task_id: daily.id });
  hasStrictWholeLists(t, [once, daily], [{ checked: true }, { checked: false, due: { date: '2026-10-13' } }]);
  await tasks('uncomplete', { task_id: once.id });
  t.equal(once.checked, false);
});

test('move takes exactly one destination', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const [task, parent, project] = [todoist.addTask(), todoist.addTask(), todoist.addProject('Shop')];
  await tasks('move', { task_id: task.id, project_id: project.id });
  t.equal(task.project_id, project.id);
  await tasks('move', { task_id: task.id, parent_id: parent.id });
  t.equal(task.parent_id, parent.id);
  for (const place of [{}, { project_id: project.id, parent_id: parent.id }]) {
    t.match((await tasks('move', { task_id: task.id, ...place })).error.message, /exactly one/);
  }
});

test('delete needs confirm, and a deleted task is not found though Todoist still serves it', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const task = todoist.addTask({ content: 'Doomed' });
  t.match((await tasks('delete', { task_id: task.id })).error.message, /confirm: true/);
  t.equal(
    (await tasks('get', { task_id: `https://app.todoist.com/app/task/doomed-${task.id}` })).data.content,
    'Doomed',
  );
  await tasks('delete', { task_id: `todoist:${task.id}`, confirm: true });
  t.equal(task.is_deleted, true);
  for (const task_id of [task.id, GONE]) {
    for (const action of ['get', 'complete']) {
      const { status, error } = await tasks(action, { task_id });
      t.strictSame([status, error.code, error.retry_after_seconds], [404, 'NOT_FOUND', undefined]);
    }
  }
});

test("list takes Todoist's queries, places and cursors", async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const project_id = todoist.addProject('Shop').id;
  todoist.addTask({ content: 'A', due: 'today', labels: ['web'] });
  todoist.addTask({ content: 'B', due: 'today', project_id });
  todoist.addTask({ content: 'C', project_id });
  todoist.addTask({ content: 'Done', completed: '2026-10-10' });

  const first = await tasks('list', { limit: 2 });
  const second = await tasks('list', { limit: 2, cursor: first.data.next_cursor });
  t.strictSame([contents(first), contents(second), second.data.next_cursor], [['A', 'B'], ['C'], null]);
  t.strictSame(contents(await tasks('list', { query: 'today' })), ['A', 'B']);
  t.strictSame(contents(await tasks('list', { query: 'today', project_id })), ['B']);
  t.strictSame(contents(await tasks('list', { label: 'web' })), ['A']);
  t.match((await tasks('list', { query: 'gibberish' })).error, { code: 'INVALID_PARAMS', message: /search query/ });
});

test('a list too long for an answer is paged without losing a task', async (t) => {
  const { tasks, todoist } = await setUpTools(t, { env: { HOURBRIDGE_TOOL_RESULT_CHARS: '10000' } });
  const titles = Array.from({ length: 60 }, (_, index) => todoist.addTask({ content: `Task ${index}` }).content);
  const seen = [];
  let pages = 0;
  for (let cursor: string | null | undefined; cursor !== null; pages++) {
    const page = await tasks('list', { limit: 200, cursor });
    seen.push(...contents(page));
    cursor = page.data.next_cursor;
  }
  t.strictSame(seen, titles);
  t.ok(pages > 1);
});

test('list_completed includes its last day, in the zone of the owner, and checks the window first', async (t) => {
  const { tasks, todoist } = await setUpTools(t, { timeZone: 'Europe/Berlin' });
  todoist.addTask({ content: 'September', completed: '2026-09-30T21:59Z', due: '2026-10-02' });
  todoist.addTask({ content: 'October', completed: '2026-09-30T22:00Z' });
  todoist.addTask({ content: 'Lately', completed: '2026-10-12T07:00Z' });
  const list = (args: object) => tasks('list_completed', args);
  t.strictSame(contents(await list({})), ['Lately']);
  t.strictSame(contents(await list({ since: '2026-09-01', until: '2026-09-30' })), ['September']);
  t.strictSame(contents(await list({ since: '2026-10-01', by: 'due_date' })), ['September']);
  t.equal((await list({ since: '2026-01-01' })).error.code, 'DATE_RANGE_EXCEEDS_LIMIT');
  t.equal((await list({ since: '2026-08-01', by: 'due_date' })).error.code, 'DATE_RANGE_EXCEEDS_LIMIT');
  t.equal((await list({ since: '2026-10-02', until: '2026-10-01' })).error.code, 'INVALID_DATE_RANGE');
});

test("next ranks the owner's tasks with the configured weights, and gives the reasons", async (t) => {
  const { tasks, todoist } = await setUpTools(t, { env: { HOURBRIDGE_NEXT_WEIGHTS: 'no_date=500, not_recurring=0' } });
  todoist.addTask({ content: 'Late', due: '2026-10-01' });
  todoist.addTask({ content: 'Undated', priority: 4 });
  todoist.addTask({ content: "Ben's", responsible_uid: COLLEAGUE.id });
  todoist.addTask({ content: '* A heading' });
  const ranked = await tasks('next');
  t.strictSame(contents(ranked), ['Undated', 'Late']);
  hasStrictWholeLists(t, ranked.data.results[0], {
    points: 504,
    reasons: [
      { reason: 'no date', points: 500 },
      { reason: 'high priority', points: 4 },
    ],
    tracked_hours: 0,
  });
});

test('a batch is one request, with temp ids that may be used again in the next', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const commands = [
    { action: 'create', temp_id: 'top', content: 'Launch', deadline: '2026-01-01' },
    { action: 'create', temp_id: 'sub', content: 'Test', parent_id: 'top' },
    { action: 'complete', task_id: GONE },
    { action: 'complete', task_id: 'sub' },
  ];
  for (const round of [1, 2]) {
    const { data, metadata } = await tasks('batch', { commands });
    const { top, sub } = data.temp_id_mapping;
    t.hasStrict(todoist.task(sub), { content: 'Test', parent_id: top, checked: true });
    t.hasStrict(data, { total_commands: 4, successful: 3, failed: 1 });
    t.strictSame(
      data.results.map((result: any) => result.task_id),
      [top, sub, GONE, sub],
    );
    matchWholeLists(t, metadata.warnings, [/in the past/]);
    t.strictSame([todoist.requests.filter(isWrite).length, todoist.account.all('items').length], [round, 2 * round]);
  }
});

test('a batch with a bad command, an unconfirmed deletion or over 100 commands sends nothing', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const task = todoist.addTask();
  const [create, remove] = [
    { action: 'create', content: 'A' },
    { action: 'delete', task_id: task.id },
  ];
  const refusal = async (commands: object[]) => (await tasks('batch', { commands })).error.message;
  t.match(await refusal([create, { ...create, priority: 9 }]), /^commands\.1: priority/);
  t.match(await refusal([create, remove]), /confirm: true/);
  t.match(
    await refusal([
      { ...create, temp_id: 'a' },
      { ...create, temp_id: 'a' },
    ]),
    /temp_id/,
  );
  t.match(await refusal(Array(101).fill(create)), /100/);
  t.match(await refusal(Array(100).fill({ ...create, description: 'é'.repeat(2000) })), /1 MiB/);
  t.notOk(todoist.requests.some(isWrite));
  await tasks('batch', { commands: [remove], confirm: true });
  t.equal(task.is_deleted, true);
});

test('bad arguments are named, and nothing is sent', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  const cases: [string, object, RegExp][] = [
    ['create', {}, /content is required/],
    ['create', { content: ' ' }, /content: must not be empty/],
    ['create', { content: 'x'.repeat(501) }, /at most 500/],
    ['create', { content: 'A', description: 'x'.repeat(16_384) }, /at most 16,383/],
    ['create', { content: 'A', deadline: '2026-02-30' }, /deadline: must be a real date/],
    ['create', { content: 'A', due_date: '2026-10-20', due_string: 'today' }, /only one of/],
    ['create', { content: 'A', duration_unit: 'day' }, /goes with duration/],
    ['update', { task_id: GONE }, /at least one field/],
    ['update', { task_id: GONE, project_id: GONE }, /update does not take project_id/],
    ['list', { content: 'A' }, /list does not take content/],
    ['get', { task_id: '../user' }, /task_id: must be a Todoist id/],
    ['explode', {}, /action/],
  ];
  for (const [action, args, message] of cases)
    t.match((await tasks(action, args)).error, { code: 'INVALID_PARAMS', message });
  t.equal(todoist.requests.length, 0);
  t.equal((await tasks('create', { content: '😀'.repeat(500) })).status, 200);
  t.equal((await tasks('list', { deadline: null, content: null })).status, 200, 'null leaves an argument out');
});

test('a retry after a lost reply creates nothing twice', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  todoist.loseNextReply();
  const { status, metadata } = await tasks('create', { content: 'Once' });
  t.strictSame([status, todoist.commands().length, todoist.account.all('items').length], [200, 2, 1]);
  matchWholeLists(t, metadata.warnings, [/created once/]);
});

test('a change that was made is a success even if it cannot be read back, and one in doubt says so', async (t) => {
  const { tasks, todoist } = await setUpTools(t);
  todoist.failNext({ status: 503 }, { times: Infinity, when: (request) => !isWrite(request) });
  const { data, metadata } = await tasks('create', { content: 'Made' });
  t.equal(todoist.task(data.id).content, 'Made');
  matchWholeLists(t, metadata.warnings, [/The change was made/]);
  todoist.intercept(() => ({ fault: 'drop' }));
  t.match((await tasks('create', { content: 'Doubtful' })).error.message, /may or may not have been made/);
});

test('a short rate limit is sat out, and a long one comes back with its wait', async (t) => {
  const { tasks, todoist, clock } = await setUpTools(t);
  todoist.failNext(rateLimited(2));
  t.equal((await tasks('list')).status, 200);
  todoist.failNext(rateLimited(600));
  t.hasStrict((await tasks('create', { content: 'A' })).error, { code: 'RATE_LIMITED', retry_after_seconds: 600 });
  t.strictSame(clock.sleeps, [2000]);
});

test('tracked hours count references, old ids and titles over the whole history, which is fetched once', async (t) => {
  const { tasks, todoist, toggl } = await setUpTools(t);
  const task = todoist.addTask({ content: 'Invoice', oldId: '7001', minutes: 7 * 60 });
  const subtask = todoist.addTask({ parent_id: task.id, completed: '2026-10-08' });
  const hours = { [referenceTo(task)]: 1, '#7001 [Todoist]': 2, invoice: 4, [referenceTo(subtask)]: 0.5, Lunch: 8 };
  for (const [description, count] of Object.entries(hours))
    toggl.add({ start: '2026-10-06', seconds: count * 3600, description });
  t.match((await tasks('get', { task_id: task.id })).data, { tracked_hours: 7 });
  toggl.requests.length = 0;
  const { data } = await tasks('list');
  hasStrictWholeLists(t, data.results, [{ tracked_hours: 7, tracked_hours_with_subtasks: 7.5, over_estimate: true }]);
  t.match(data.tracked_note, /cover the whole history, 2026-10-06 to 2026-10-12/);
  t.equal(toggl.requests.length, 0);
});

test('with Toggl down, tasks are listed and their hours are marked as incomplete', async (t) => {
  const { tasks, todoist, toggl } = await setUpTools(t);
  todoist.addTask({ content: 'Invoice' });
  toggl.failNext({ status: 500 }, { times: Infinity });
  t.match(await tasks('list'), {
    data: { results: { length: 1 }, tracked_note: /no day yet/ },
    metadata: { complete: false },
  });
});

test('the next report shows a change at once, in details and in title matches', async (t) => {
  const { api, tasks, bulk, tool, todoist, toggl } = await setUpTools(t);
  const project = todoist.addProject('Shop');
  const task = todoist.addTask({ content: 'Old', project_id: project.id });
  toggl.add({ start: '2026-10-06', seconds: 100, description: referenceTo(task) });
  toggl.add({ start: '2026-10-06', seconds: 20, description: 'New' });
  const row = async () => (await api.get('reports/summary', { ...WEEK, group_by: 'entity' })).data.rows[0];

  t.hasStrict(await row(), { entity: { title: 'Old' }, duration_seconds: 100 });
  await tasks('update', { task_id: task.id, content: 'New' });
  t.hasStrict(await row(), { entity: { title: 'New' }, duration_seconds: 120 });
  await bulk('complete', { task_ids: [task.id] });
  t.equal((await row()).entity.done, true);
  await tool('projects')('update', { project_id: project.id, name: 'Store' });
  t.equal((await row()).entity.project, 'Store');
});
