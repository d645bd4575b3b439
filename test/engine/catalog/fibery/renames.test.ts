import { test, type Test } from 'tap';
import { WEEK } from '../../../support/clock.js';
import { hoursByKey, setUpFibery, WRITES } from './set-up.js';

const HOUR = 3600;

async function withFortyHours(t: Test, env = {}) {
  const world = await setUpFibery(t, { ...WRITES, ...env });
  const task = world.fibery.add('Scrum/Task', { id: 5, title: 'Design UI' }, { at: '2026-09-01T00:00:00Z' });
  world.track('Design UI #5 [Scrum] [Task]', 40 * HOUR, '2026-09-10');
  await world.api.post('writeback', { apply: true });
  return { ...world, task };
}

for (const seconds of [0, HOUR]) {
  test(`after Task becomes Ticket, one new hour adds to the 40, when ${seconds} s have passed`, async (t) => {
    const { api, fibery, track, clock, task } = await withFortyHours(t);
    fibery.renameDatabase('Scrum/Task', 'Scrum/Ticket');
    track('Design UI #5 [Scrum] [Ticket]', HOUR);
    clock.advance(seconds);
    await api.post('sync', { ...WEEK, force: true });
    await api.post('writeback', { apply: true });
    t.equal(task.values['Scrum/Tracked Hours'], '41');
    t.strictSame(await hoursByKey(api), { 'fibery:scrum/ticket/5': 41 });
    t.has((await api.get('entities/fibery:scrum/task/5')).data, {
      entity: { key: 'fibery:scrum/ticket/5' },
      stored_totals: { duration_hours: 41 },
    });
  });
}

test('a renamed space keeps its time, its rules and its settings, and its old name covers databases added since', async (t) => {
  const { api, fibery, track, clock } = await withFortyHours(t, { FIBERY_MATCH_DATABASES: 'Scrum/Task' });
  await api.post('links', { pattern: 'Sketching', entity: '#5 [Scrum] [Task]' });
  fibery.renameSpace('Scrum', 'Delivery');
  fibery.schema.addDatabase('Delivery/Spike');
  fibery.add('Delivery/Spike', { id: 1 });
  for (const description of ['Sketching', 'Design UI', '#5 [Delivery] [Task]', '#1 [Scrum] [Spike]'])
    track(description, HOUR);
  clock.advance(HOUR);
  t.strictSame(await hoursByKey(api), { 'fibery:delivery/task/5': 43, 'fibery:delivery/spike/1': 1 });
  t.strictSame((await api.get('reports/summary', WEEK)).metadata.warnings, []);
});

test('when a new database takes the old name, entries from before an entity existed stay with the old one', async (t) => {
  const { api, fibery, track, clock, task } = await withFortyHours(t);
  await api.post('links', { pattern: 'Sketching', entity: '#5 [Scrum] [Task]' });
  fibery.renameDatabase('Scrum/Task', 'Scrum/Ticket');
  fibery.schema.addDatabase('Scrum/Task', { fields: { 'Tracked Hours': 'fibery/decimal' } });
  const newcomer = fibery.add('Scrum/Task', { id: 5, title: 'Order chairs' }, { at: '2026-10-08T10:00:00Z' });
  track('Order chairs #5 [Scrum] [Task]', 2 * HOUR, '2026-10-09');
  track('Sketching', HOUR, '2026-10-09');
  clock.advance(HOUR);
  await api.post('writeback', { apply: true });
  t.strictSame(
    [task, newcomer].map(({ values }) => values['Scrum/Tracked Hours']),
    ['41', '2'],
  );
});

test('an alias covers a name that never existed, and attention proposes it', async (t) => {
  const { api, fibery, track, restart } = await setUpFibery(t, WRITES);
  for (const id of [1, 2, 3]) {
    for (const database of ['Scrum/Bug', 'Dev/Task']) fibery.add(database, { id, title: `${database} ${id}` });
    track(`Scrum/Bug ${id} #${id} [Support] [Case]`, HOUR);
  }
  t.strictSame((await api.get('reports/attention', WEEK)).data.unknown_databases, [
    {
      name: 'Support/Case',
      references: 3,
      duration_seconds: 3 * HOUR,
      duration_hours: 3,
      entries: 3,
      alias: 'Support/Case=Scrum/Bug',
    },
  ]);
  t.match((await api.get('/attention', WEEK)).text, /Support\/Case=Scrum\/Bug.* to FIBERY_ALIASES/);

  const aliased = await restart({ FIBERY_ALIASES: 'Support/Case=Scrum/Bug' });
  t.strictSame(await hoursByKey(aliased), {
    'fibery:scrum/bug/1': 1,
    'fibery:scrum/bug/2': 1,
    'fibery:scrum/bug/3': 1,
  });
  t.has((await aliased.get('reports/attention', WEEK)).data.counts, { not_found: 0, unknown_databases: 0 });
  t.equal((await api.get('reports/attention', WEEK)).data.counts.not_found, 3, 'and it goes when the setting does');
});

test('doctor names an alias that leads nowhere, to several databases, or from a name in use', async (t) => {
  const { api } = await setUpFibery(t, { FIBERY_ALIASES: 'A/B=Nothing, C/D=Task, Scrum/Bug=Dev/Task, Old=Scrum' });
  const { status, message } = (await api.app.fibery!.planner.check!()).find(({ name }) => name === 'FIBERY_ALIASES')!;
  t.equal(status, 'failed');
  t.match(
    message,
    /no database called "Nothing".*"Task" may mean Dev\/Task, Scrum\/Task.*"Scrum\/Bug" exists in Fibery[^"]*$/,
  );
});

test('one bracket that names a database leaves the second for the project', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, WRITES);
  for (const database of ['Scrum/Bug', 'Scrum/Task', 'Dev/Task']) fibery.add(database, { id: 3 });
  for (const names of ['[Bug] [Apollo]', '[Scrum] [Bug]', '[Task] [Apollo]', '[Dev] [Tsak]'])
    track(`#3 ${names}`, HOUR);
  t.strictSame(await hoursByKey(api), { 'fibery:scrum/bug/3': 2, 'fibery:task/apollo/3': 1, 'fibery:dev/tsak/3': 1 });
  t.strictSame(await hoursByKey(api, { project: 'apollo' }), { 'fibery:scrum/bug/3': 1 });
});

/** Task has become Ticket, and a new, empty database is called Task. */
async function withNameTaken(t: Test) {
  const world = await withFortyHours(t);
  world.fibery.renameDatabase('Scrum/Task', 'Scrum/Ticket');
  world.fibery.schema.addDatabase('Scrum/Task', { fields: { 'Tracked Hours': 'fibery/decimal' } });
  world.clock.advance(HOUR);
  return world;
}

test('an id that the new holder of a name lacks stays with the renamed database', async (t) => {
  const { api } = await withNameTaken(t);
  t.strictSame(await hoursByKey(api), { 'fibery:scrum/ticket/5': 40 });
});

test("while the renamed database cannot be read, its hours are not written to the name's new holder", async (t) => {
  const { api, fibery, task } = await withNameTaken(t);
  const newcomer = fibery.add('Scrum/Task', { id: 5 }, { at: '2026-10-08T10:00:00Z' });
  fibery.forbidden.add('Scrum/Ticket');
  const { changes } = (await api.post('writeback', { apply: true })).data;
  t.strictSame([...new Set(changes.map(({ status }: any) => status))], ['failed']);
  t.strictSame([fibery.valueOf(task, 'Tracked Hours'), fibery.valueOf(newcomer, 'Tracked Hours')], ['40', null]);
});

test("a database's former name works alone in one bracket", async (t) => {
  const { api, fibery, track, clock } = await withFortyHours(t);
  fibery.add('Scrum/Bug', { id: 3 });
  fibery.renameDatabase('Scrum/Bug', 'Scrum/Defect');
  track('Crash #3 [Bug]', HOUR);
  clock.advance(HOUR);
  t.equal((await hoursByKey(api))['fibery:scrum/defect/3'], 1);
});
