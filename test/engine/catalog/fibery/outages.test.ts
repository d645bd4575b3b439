import { test, type Test } from 'tap';
import { FIBERY_TOKEN, type FiberyOptions } from '../../../fakes/fibery.js';
import { until } from '../../../support/executable.js';
import { matchWholeLists } from '../../../support/patterns.js';
import { report, setUpFibery } from './set-up.js';

const SECONDS = { 'fibery:scrum/task/1': 1001, 'fibery:scrum/bug/1': 202, none: 33 };

async function setUpWeek(t: Test, env = {}, options: FiberyOptions = {}) {
  const set = await setUpFibery(t, env, options);
  const [task, bug] = [
    set.fibery.add('Scrum/Task', { title: 'Design' }),
    set.fibery.add('Scrum/Bug', { title: 'Crash' }),
  ];
  set.track('#1 [Scrum] [Task]', 1001);
  set.track('#1 [Scrum] [Bug]', 202);
  set.track('Meeting', 33);
  return { ...set, task, bug };
}

test('totals are the same with Fibery unset', async (t) => {
  const { api } = await setUpWeek(t, { FIBERY_URL: undefined, FIBERY_API_TOKEN: undefined });
  const { seconds, warnings, entities } = await report(api);
  t.strictSame([seconds, warnings, entities['fibery:scrum/task/1'].found], [SECONDS, [], null]);
});

const FAULTS = {
  'a server error': { status: 500, json: { name: 'error', message: 'Oops', data: {} } },
  'a dropped connection': { fault: 'drop' },
  'a page that is not JSON': { text: '<html>' },
  'a refused token': { status: 401, text: 'Unauthorized' },
  'an endless rate limit': { status: 429, text: 'Too Many Requests' },
} as const;

for (const [name, reply] of Object.entries(FAULTS)) {
  test(`on ${name}, totals stay, with the last known details and a warning`, async (t) => {
    const { api, fibery, clock, task } = await setUpWeek(t);
    const up = await report(api);
    t.strictSame([up.seconds, up.warnings], [SECONDS, []]);

    fibery.intercept(() => reply);
    clock.advance(3601);
    const down = await report(api);
    t.strictSame([down.seconds, down.entities], [SECONDS, up.entities]);
    matchWholeLists(t, down.warnings, [/Fibery are the last known/]);
    const asked = fibery.requests.length;
    t.strictSame((await report(api)).warnings, down.warnings);
    t.equal(fibery.requests.length, asked, 'the next report does not sit through the retries');

    fibery.intercept();
    fibery.edit(task, { title: 'Renamed' });
    clock.advance(61);
    const back = await report(api);
    t.strictSame([back.entities['fibery:scrum/task/1'].title, back.warnings], ['Renamed', []]);
    t.notMatch(api.logs.join(''), FIBERY_TOKEN);
  });
}

test('a slow Fibery does not hold up the hours, and its answer is kept when it comes', async (t) => {
  const { api, fibery, restart } = await setUpWeek(t);
  await api.post('sync', { period: 'last-week' });
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  fibery.intercept((_, proceed) => held.then(proceed));

  const hasty = await restart({ HOURBRIDGE_WAIT_SECONDS: '0.05' });
  const slow = await report(hasty);
  t.strictSame(slow.seconds, SECONDS);
  matchWholeLists(t, slow.warnings, [/Fibery.*not answered yet/]);
  release();
  await until(async () => (await report(hasty)).entities['fibery:scrum/task/1'].title, 'the title');
  t.equal(fibery.requests.length, 2);
});

for (const neighbours of ['kept', 'failed'] as const) {
  test(`one database's failure neither hides its entities nor stops the others (neighbours ${neighbours})`, async (t) => {
    const { api, fibery, clock, task, track } = await setUpWeek(t, {}, { neighbours });
    track('#7 [Scrum]');
    fibery.add('Scrum/Task', { id: 7 });
    await report(api);
    fibery.forbidden.add('Scrum/Bug');
    fibery.edit(task, { title: 'Renamed', Parent: fibery.add('Scrum/Task', { title: 'Above' }) });
    clock.advance(3601);

    const { entities, seconds, warnings } = await report(api);
    t.has(entities['fibery:scrum/bug/1'], { title: 'Crash', found: true });
    t.has(entities['fibery:scrum/task/1'], { title: 'Renamed', parent: { title: 'Above' } });
    t.equal(seconds['fibery:scrum/task/7'], 100);
    matchWholeLists(t, warnings, [/could not read Scrum\/Bug.*permission-denied/]);
  });
}

test('a short id is not settled while a database that may hold it cannot be read', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Task');
  fibery.forbidden.add('Scrum/Bug');
  track('#1');
  t.equal((await report(api)).entities['fibery:1'].found, null);
});

test('a corrected token works at once', async (t) => {
  const { api, restart } = await setUpWeek(t, { FIBERY_API_TOKEN: 'wrong' });
  matchWholeLists(t, (await report(api)).warnings, [/does not accept the token/]);
  t.strictSame((await report(await restart({ FIBERY_API_TOKEN: FIBERY_TOKEN }))).warnings, []);
});

for (const missing of ['FIBERY_URL', 'FIBERY_API_TOKEN']) {
  test(`with only ${missing} missing, reports say so`, async (t) => {
    const { api, fibery } = await setUpWeek(t, { [missing]: undefined });
    const { seconds, warnings } = await report(api);
    t.strictSame(seconds, SECONDS);
    matchWholeLists(t, warnings, [new RegExp(`is set but ${missing} is not`)]);
    t.equal(fibery.requests.length, 0);
  });
}
