import { test } from 'tap';
import { WEEK } from '../../../support/clock.js';
import { hasWholeLists } from '../../../support/patterns.js';
import { report, setUpFibery } from './set-up.js';

test('a reference gains its title, link, state, assignees, estimate and parent', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { FIBERY_ESTIMATE_FIELD: 'estimate, bug.effort' });
  const Parent = fibery.add('Scrum/Task', { title: 'Redesign' });
  fibery.add('Scrum/Task', { id: 456, title: 'Design UI', state: 'Done', assignees: ['Ana'], Estimate: 6.5, Parent });
  fibery.add('Scrum/Bug', { title: 'Crash', state: 'Doing', Effort: 2 });
  fibery.add('Product~Team/User~Story', { title: 'Sign in' });
  for (const text of ['UI #456 [scrum] [TASK]', '#1 [Scrum] [Bug]', '#1 [product-team] [user_story]']) track(text);

  const { entities, warnings } = await report(api);
  t.strictSame(warnings, []);
  hasWholeLists(t, entities['fibery:scrum/task/456'], {
    database: 'Scrum',
    type: 'Task',
    title: 'Design UI',
    url: `${fibery.url}/Scrum/Task/456`,
    state: 'Done',
    done: true,
    assignees: [{ name: 'Ana Example', email: 'ana@example.com' }],
    estimate_hours: 6.5,
    parent: { key: 'fibery:scrum/task/1', title: 'Redesign' },
    found: true,
  });
  t.has(entities['fibery:scrum/bug/1'], { title: 'Crash', done: false, estimate_hours: 2 });
  t.strictSame(entities['fibery:scrum/bug/1'].assignees, []);
  const story = entities['fibery:product-team/user-story/1'];
  t.strictSame(
    [story.database, story.title, story.url, story.state, story.done, story.estimate_hours],
    ['Product Team', 'Sign in', `${fibery.url}/Product_Team/User_Story/1`, null, null, null],
  );
});

test('a reference to nothing keeps its hours and is not found', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Task');
  for (const text of ['#2 [Scrum] [Task]', '#1 [Scrum] [Epic]', '#1 [Nowhere]', '#99']) track(text);
  const { entities, total, warnings } = await report(api);
  t.strictSame(
    Object.values<any>(entities).map(({ found }) => found),
    [false, false, false, false],
  );
  t.strictSame([total, warnings], [400, []]);
});

test('short references merge with the full form when one database holds the id', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Bug', { id: 123 });
  fibery.add('Scrum/Task', { id: 7 });
  fibery.add('GitHub/Pull Request', { id: 123 });
  fibery.add('fibery/user', { id: 123 });
  const urls = ['https://acme.fibery.io/Scrum/Bug/Crash-123', `${fibery.url}/Scrum/Bug/123`];
  const forms = ['#123 [Scrum] [Bug]', '#123 [Scrum]', '#123 [Bug]', '#123 [Scrum/Bug]', '#123 [] [Bug]', '#123'];
  for (const text of [...forms, ...urls, '#123 [GitHub]']) track(text);
  t.strictSame((await report(api)).seconds, { 'fibery:scrum/bug/123': 800, 'fibery:github/pull-request/123': 100 });
  t.equal((await api.get('entities/fibery:123', WEEK)).data.totals.duration_seconds, 800);
});

test('a lone name is a space before it is a database', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.schema.addDatabase('People/Dev');
  fibery.add('People/Dev');
  fibery.add('Dev/Task');
  track('#1 [Dev]');
  t.strictSame((await report(api)).seconds, { 'fibery:dev/task/1': 100 });
});

test('an id that several databases hold is ambiguous, until a default database settles the bare one', async (t) => {
  const { api, fibery, track, restart } = await setUpFibery(t);
  for (const name of ['Scrum/Task', 'Scrum/Bug', 'Dev/Task']) fibery.add(name);
  fibery.add('Scrum/Bug', { id: 2 });
  for (const text of ['#1', '#1 [Scrum]', '#1 [Task]', '#2']) track(text);
  const { data } = await api.get('reports/attention', WEEK);
  t.strictSame(Object.fromEntries(data.ambiguous.map(({ entity, options }: any) => [entity.key, options])), {
    'fibery:1': ['fibery:dev/task/1', 'fibery:scrum/bug/1', 'fibery:scrum/task/1'],
    'fibery:scrum/1': ['fibery:scrum/bug/1', 'fibery:scrum/task/1'],
    'fibery:task/1': ['fibery:dev/task/1', 'fibery:scrum/task/1'],
  });

  const settled = await report(await restart({ FIBERY_DEFAULT_DATABASE: 'scrum / task' }));
  t.strictSame(Object.keys(settled.seconds).sort(), [
    'fibery:2',
    'fibery:scrum/1',
    'fibery:scrum/task/1',
    'fibery:task/1',
  ]);
});

test('a merged id comes apart when a second database reaches it', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t);
  fibery.add('Scrum/Task');
  track('#1');
  track('#1 [Scrum] [Task]');
  t.strictSame((await report(api)).seconds, { 'fibery:scrum/task/1': 200 });
  fibery.add('Scrum/Bug');
  clock.advance(3601);
  t.strictSame((await report(api)).seconds, { 'fibery:scrum/task/1': 100, 'fibery:1': 100 });
});

test("another workspace's URL is not resolved against ours", async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Task', { title: 'Ours' });
  track('https://other.fibery.io/Scrum/Task/Theirs-1');
  const { entities } = await report(api);
  t.strictSame(Object.keys(entities), ['fibery:other@scrum/task/1']);
  t.equal(entities['fibery:other@scrum/task/1'].title, null);
  t.equal(fibery.requests.length, 0);
});
