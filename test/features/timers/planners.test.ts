import { test, type Test } from 'tap';
import { fakeFibery } from '../../fakes/fibery.js';
import { fakeTodoist } from '../../fakes/todoist.js';
import { addTimers } from '../../fakes/toggl-timers.js';
import { fakeToggl, setUp, togglEnv } from '../../support/app.js';
import { run } from '../../support/executable.js';
import { matchWholeLists } from '../../support/patterns.js';

const SETTINGS = { HOURBRIDGE_ALLOW_WRITES: 'true', FIBERY_MATCH_DATABASES: 'Scrum/Task,Scrum/Bug' };

async function withPlanners(t: Test) {
  const [fibery, todoist] = [await fakeFibery(t), await fakeTodoist(t)];
  const { api, toggl, clock } = await setUp(t, { env: { ...fibery.env, ...todoist.env, ...SETTINGS } });
  addTimers(toggl, clock.now);
  const start = (entity: string) => api.post('timer/start', { entity });
  const keyOf = async (entity: string) => (await start(entity)).data?.timer.entity_key;
  return { api, toggl, clock, fibery, todoist, start, keyOf };
}

test("a key, a reference, a URL and a title all write the planner's own words", async (t) => {
  const { api, fibery, todoist, start } = await withPlanners(t);
  fibery.add('Scrum/Task', { id: 456, title: 'Design [new] UI' });
  const task = todoist.addTask({ content: 'Pay invoice #12', project_id: todoist.addProject('Office').id });
  const [design, pay] = [
    'Design [new] UI #456 [Scrum] [Task]',
    `Pay invoice #12 #${task.id} [Todoist] [Task] [Office]`,
  ];
  for (const [entity, description] of [
    ['fibery:scrum/task/456', design],
    ['#456', design],
    ['Old title #456 [scrum] [task]', design],
    ['https://acme.fibery.io/Scrum/Task/Design-456', design],
    ['design [new] ui', design],
    [`todoist:${task.id}`, pay],
    [`https://app.todoist.com/app/task/pay-${task.id}`, pay],
    ['Pay invoice #12', pay],
  ] as const) {
    t.equal((await start(entity)).data?.timer.description, description, entity);
    await api.post('timer/stop');
  }
});

test('open work goes before finished work, and between two nothing is guessed', async (t) => {
  const { toggl, fibery, todoist, start, keyOf } = await withPlanners(t);
  fibery.add('Scrum/Task', { id: 1, title: 'Release notes', state: 'Done' });
  fibery.add('Scrum/Task', { id: 2, title: 'Release notes' });
  fibery.add('Scrum/Bug', { id: 2, title: 'Review' });
  const review = todoist.addTask({ content: 'Review' });

  t.match((await start('Review')).error, {
    code: 'INVALID_PARAMS',
    message: `fibery:scrum/bug/2, todoist:${review.id}`,
  });
  t.match((await start('#2')).error, { code: 'INVALID_PARAMS', message: /scrum\/bug\/2/ });
  t.match((await start('Release')).error, { code: 'NOT_FOUND', message: 'The closest: fibery:scrum/task/2' });
  t.match((await start('#99 [Scrum] [Task]')).error, { code: 'NOT_FOUND', message: /was not found/ });
  t.equal(toggl.entries.size, 0);
  t.equal(await keyOf('Release notes'), 'fibery:scrum/task/2');
  matchWholeLists(t, (await start('#1')).metadata.warnings, [/already finished/]);
});

test("a full reference works while the planner is down, and so does another workspace's URL", async (t) => {
  const { fibery, start, keyOf } = await withPlanners(t);
  fibery.failNext({ status: 500 }, { times: Infinity });
  matchWholeLists(t, await start('Design UI #456 [Scrum] [Task]'), {
    data: { description: 'Design UI #456 [Scrum] [Task]' },
    metadata: { warnings: [/Fibery/] },
  });
  t.equal(await keyOf('https://other.fibery.io/Scrum/Task/Design-456'), 'fibery:other@scrum/task/456');
});

test('a title is found in a database that is not matched by title, and a twin there is noticed', async (t) => {
  const { fibery, start, keyOf } = await withPlanners(t);
  fibery.add('Dev/Task', { id: 5, title: 'Upgrade the database' });
  t.equal(await keyOf('Upgrade the database'), 'fibery:dev/task/5');
  fibery.add('Scrum/Story', { id: 6, title: 'Upgrade the database' });
  t.match((await start('Upgrade the database')).error.message, 'fibery:dev/task/5, fibery:scrum/story/6');
  fibery.failNext({ status: 500 }, { times: Infinity });
  matchWholeLists(t, (await start('Upgrade the database')).metadata.warnings, [/could not be searched/]);
});

test('the commands start, show and stop a timer', async (t) => {
  const [toggl, fibery] = [await fakeToggl(t), await fakeFibery(t)];
  addTimers(toggl);
  fibery.add('Scrum/Task', { id: 456, title: 'Design UI' });
  const env = togglEnv(t, toggl, { ...fibery.env, ...SETTINGS });
  const timer = (...args: string[]) => run(t, ['timer', ...args], env);

  t.has(await timer('start', 'Design', 'UI'), { code: 0, stdout: 'Started: Design UI #456 [Scrum] [Task]\n' });
  t.match((await timer('status')).stdout, /^Running for 0:\d\d:\d\d: Design UI #456/);
  t.match((await timer('stop', '--dry-run')).stdout, /^Would stop after/);
  t.has((await timer('stop', '--json')).json.data.stopped, { entity_key: 'fibery:scrum/task/456' });
  t.has(await timer('stop'), { code: 0, stdout: 'No timer is running.\n' });
});
