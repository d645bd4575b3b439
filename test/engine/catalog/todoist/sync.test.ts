import { readFileSync } from 'node:fs';
import { test } from 'tap';
import { todoistTask } from '../../../../src/core/entities.js';
import { OWNER, TODOIST_TOKEN } from '../../../fakes/todoist-data.js';
import { syncArguments } from '../../../fakes/todoist-sync.js';
import { fakeTodoist, isWrite, rateLimited, type FakeTodoist } from '../../../fakes/todoist.js';
import { startApp, type TestApp } from '../../../support/app.js';
import { hasStrictWholeLists, matchWholeLists } from '../../../support/patterns.js';
import { setUpTodoist } from './set-up.js';

const WRITES = { HOURBRIDGE_ALLOW_WRITES: 'true' };

const titles = async ({ app }: TestApp) => (await app.todoist!.planner.candidates({})).map(({ title }) => title).sort();
const syncs = ({ requests }: FakeTodoist) =>
  requests
    .filter(({ path }) => path.endsWith('/sync'))
    .map((request) => (syncArguments(request).sync_token === '*' ? 'full' : 'incremental'));

test('a full sync is followed at once by an incremental one, and a restart resumes from the token', async (t) => {
  const { api, todoist, clock, env } = await setUpTodoist(t);
  todoist.addTask({ content: 'Missing from the stale snapshot' });
  t.strictSame(await titles(api), ['Missing from the stale snapshot']);
  await api.close();
  clock.advance(3600);
  t.equal((await titles(await startApp(t, env, { clock }))).length, 1);
  t.strictSame(syncs(todoist), ['full', 'incremental', 'incremental']);
});

test('apps that share a database share one sync and one reading of the history', async (t) => {
  const { api, todoist, clock, env } = await setUpTodoist(t);
  todoist.addTask({ content: 'One' });
  const other = await startApp(t, env, { clock });
  t.strictSame(await Promise.all([api, other, api].map(titles)), [['One'], ['One'], ['One']]);
  t.equal(todoist.requests.length, 2 + 4);
});

test('after a full sync that Todoist forces, what was deleted or completed meanwhile is known', async (t) => {
  const { api, todoist, clock } = await setUpTodoist(t);
  const [deleted, finished] = ['Deleted', 'Finished', 'Kept'].map((content) => todoist.addTask({ content }));
  await titles(api);
  todoist.deleteTask(deleted!.id);
  todoist.completeTask(finished!.id);
  todoist.addProject('Later');
  todoist.expireSyncTokens();
  clock.advance(60);
  t.strictSame(await titles(api), ['Finished', 'Kept']);
});

test('a sync token that Todoist refuses is replaced', async (t) => {
  const { api, todoist, clock } = await setUpTodoist(t);
  await titles(api);
  todoist.addTask({ content: 'New' });
  todoist.failNext({ status: 400, json: { error: 'Invalid sync token', error_tag: 'INVALID_SYNC_TOKEN' } });
  clock.advance(60);
  t.strictSame(await titles(api), ['New']);
});

test('the tasks of a deleted project or section go with it', async (t) => {
  const { api, todoist, clock } = await setUpTodoist(t);
  const project = todoist.addProject('Doomed');
  const section = todoist.account.add('sections', { name: 'Doomed', project_id: todoist.account.inbox.id });
  todoist.addTask({ content: 'In the project', project_id: project.id });
  todoist.addTask({ content: 'In the section', section_id: section.id });
  t.equal((await titles(api)).length, 2);
  todoist.account.remove('projects', project);
  todoist.account.remove('sections', section);
  clock.advance(60);
  t.strictSame(await titles(api), []);
});

test('another API token starts afresh, and no token reaches the database or the log', async (t) => {
  const { api, todoist, clock, env } = await setUpTodoist(t);
  todoist.addTask({ content: 'Mine', completed: '2026-10-01' });
  await titles(api);
  await api.close();
  t.notOk(readFileSync(env.HOURBRIDGE_DB!).includes(TODOIST_TOKEN));
  t.notMatch(api.logs.join(), TODOIST_TOKEN);

  const other = await fakeTodoist(t, { now: clock.now, token: 'another' });
  other.addTask({ content: 'Theirs', id: '6TheirsTheirs001' });
  t.strictSame(await titles(await startApp(t, { ...env, ...other.env }, { clock })), ['Theirs']);
});

test('completed tasks are read, page by page, back to the start of history', async (t) => {
  const { api, todoist } = await setUpTodoist(t, { maxPageSize: 2, env: { HOURBRIDGE_HISTORY_START: '2025-03-01' } });
  const days = ['2025-03-01', '2026-01-15', '2026-10-01', '2026-10-02', '2026-10-03'];
  for (const day of ['2025-02-01', ...days]) todoist.addTask({ content: day, completed: day });
  t.strictSame(await titles(api), days);
});

test('a completion that no sync reports is found, even after a long pause', async (t) => {
  const { api, todoist, clock } = await setUpTodoist(t);
  const task = todoist.addTask();
  await titles(api);
  Object.assign(task, { checked: true, completed_at: '2027-03-01T12:00:00.000000Z' });
  clock.set('2027-06-01T00:00:00Z');
  hasStrictWholeLists(t, await api.app.todoist!.planner.candidates({}), [{ closedDay: '2027-03-01' }]);
});

test('a plan that refuses older completed tasks is no failure, and is not asked again that day', async (t) => {
  const { api, todoist, clock } = await setUpTodoist(t, { historyDays: 100 });
  for (const day of ['2026-01-15', '2026-10-01']) todoist.addTask({ content: day, completed: day });
  t.strictSame(await titles(api), ['2026-10-01']);
  todoist.requests.length = 0;
  clock.advance(3600);
  await titles(api);
  t.equal(todoist.requests.length, 2, 'one sync, and the completions since the last');
});

test('a window that the plan refuses is tried shorter', async (t) => {
  const { api, todoist } = await setUpTodoist(t, { historyDays: 7 });
  for (const day of ['2026-09-20', '2026-10-07']) todoist.addTask({ content: day, completed: day });
  t.strictSame(await titles(api), ['2026-10-07']);
  t.ok(todoist.requests.length <= 16, `${todoist.requests.length} requests`);
});

test('days of completion are those of the configured zone', async (t) => {
  const { api, todoist } = await setUpTodoist(t, { env: { HOURBRIDGE_TIMEZONE: 'Pacific/Auckland' } });
  for (const completed of ['2026-10-04T10:59Z', '2026-10-04T11:00Z', '2026-10-11T10:59Z', '2026-10-11T11:00Z']) {
    todoist.addTask({ completed });
  }
  const done = await api.app.todoist!.completedIn({ start: '2026-10-05', end: '2026-10-11' });
  t.strictSame(
    done.map(({ doneDay }) => doneDay),
    ['2026-10-05', '2026-10-11'],
  );
});

test('only a 429 is waited for, though other errors name a wait too', async (t) => {
  const { api, todoist, clock } = await setUpTodoist(t);
  const lookUp = () => api.app.todoist!.planner.lookUp([todoistTask('6Zz1Zz1Zz1Zz1Zz1')], {});
  todoist.failNext(rateLimited(7));
  t.strictSame(await lookUp(), [{ outcome: 'missing' }]);
  t.strictSame(clock.sleeps, [7000]);
});

test('each command has its own result, and a lost reply does not repeat a change', async (t) => {
  const { api, todoist } = await setUpTodoist(t, { env: WRITES, maxPageSize: 1 });
  const { id } = todoist.addTask();
  const note = (uuid: string, item_id: string) => ({
    type: 'note_add',
    uuid,
    temp_id: `t-${uuid}`,
    args: { item_id, content: uuid },
  });

  const results = await api.app.todoist!.run([note('a', '6Zz1Zz1Zz1Zz1Zz1'), note('b', id)]);
  matchWholeLists(t, results, [
    { ok: false, error: { code: 'NOT_FOUND' } },
    { ok: true, id: todoist.commentsOn(id)[0]!.id },
  ]);
  todoist.loseNextReply();
  matchWholeLists(t, await api.app.todoist!.run([note('c', id)]), [{ ok: true }]);
  const { id: owner } = await api.app.todoist!.owner();
  t.strictSame(
    (await api.app.todoist!.comments(id)).map(({ content, posted_uid }) => [content, posted_uid]),
    [
      ['b', owner],
      ['c', OWNER.id],
    ],
  );
});

test('the connector sends no command while writes are off', async (t) => {
  const { api, todoist } = await setUpTodoist(t);
  const commands = [{ type: 'item_add', uuid: 'a', args: { content: 'No' } }];
  await t.rejects(api.app.todoist!.run(commands), { code: 'WRITES_DISABLED' });
  await t.rejects(api.app.todoist!.client.send(commands, {}), { code: 'WRITES_DISABLED' });
  t.notOk(todoist.requests.some(isWrite));
});

test("the check names the token's owner, or the setting to correct", async (t) => {
  const { api, todoist } = await setUpTodoist(t);
  const check = () => api.app.todoist!.planner.check!();
  matchWholeLists(t, await check(), [{ status: 'ok', message: /Ana Example/ }]);
  todoist.failNext({ status: 403, json: { error: `Bad ${TODOIST_TOKEN}`, error_tag: 'AUTH_INVALID_TOKEN' } });
  matchWholeLists(t, await check(), [{ status: 'failed', message: /TODOIST_API_TOKEN.*Bad \[redacted]/ }]);
  todoist.failNext({ status: 404, text: 'nothing here' });
  matchWholeLists(t, await check(), [{ status: 'failed', message: /TODOIST_BASE_URL/ }]);
});
