import { test } from 'tap';
import { report, setUpFibery } from './set-up.js';

const DATABASES = ['Task', 'Bug', 'Story'];

test('500 entities in 3 databases take two requests, one more for each level of parents, and none again', async (t) => {
  const env = { FIBERY_PARENT_FIELDS: 'Task > Story > Feature' };
  const { api, fibery, track, clock, restart } = await setUpFibery(t, env, { padded: true });
  t.ok(JSON.stringify(fibery.schema).length > 1_900_000);
  const Story = fibery.add('Scrum/Story', { 'Part Of': fibery.add('Scrum/Feature') });
  for (let count = 0; count < 500; count++) {
    const name = DATABASES[count % 3]!;
    track(`#${fibery.add(`Scrum/${name}`, name === 'Task' ? { Story } : {}).id} [Scrum] [${name}]`);
  }

  const first = await report(api);
  t.equal(Object.values<any>(first.entities).filter(({ found }) => found).length, 500);
  t.equal(fibery.requests.length, 4);
  clock.advance(3500);
  t.strictSame(await report(api), first);
  t.equal((await report(await restart(), 'root')).seconds['fibery:scrum/feature/1'], 167 * 100);
  t.equal(fibery.requests.length, 4);
});

test('500 bare ids among 95 databases take four requests', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, {}, { padded: true });
  for (let id = 1; id <= 500; id++) track(`#${fibery.add(`Scrum/${DATABASES[id % 3]}`, { id }).id}`);
  t.equal(Object.values<any>((await report(api)).entities).filter(({ found }) => found).length, 500);
  t.equal(fibery.requests.length, 4);
});

test('more ids than a query may return are all resolved', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  for (let count = 0; count < 1100; count++) track(`#${fibery.add('Scrum/Task').id} [Task]`);
  t.strictSame((await report(api, 'type')).warnings, []);
  const { data } = await api.get('reports/summary', { period: 'last-week', group_by: 'type', database: 'Scrum' });
  t.equal(data.totals.entries, 1100);
});

test('after the TTL the schema is renewed by its ETag and changes appear', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t);
  const [renamed, removed] = [fibery.add('Scrum/Task', { title: 'Old' }), fibery.add('Scrum/Task', { title: 'Gone' })];
  for (const id of [1, 2]) track(`#${id} [Scrum] [Task]`);
  await report(api);
  fibery.edit(renamed, { title: 'New' });
  fibery.remove(removed);
  const statuses: unknown[] = [];
  fibery.intercept(async (_, proceed) => {
    const reply = await proceed();
    statuses.push(reply.status ?? 200);
    return reply;
  });
  clock.advance(3601);
  const { entities } = await report(api);
  t.strictSame(statuses, [304, 200]);
  t.equal(entities['fibery:scrum/task/1'].title, 'New');
  t.has(entities['fibery:scrum/task/2'], { title: 'Gone', found: false });
});

test('a field deleted within the TTL renews the schema once', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Task');
  fibery.add('Scrum/Task', { title: 'Second' });
  track('#1 [Scrum] [Task]');
  await report(api);
  fibery.schema.deleteField('Scrum/Task', 'Parent');
  fibery.requests.length = 0;
  const { data, metadata } = await api.get('entities/fibery:scrum/task/2');
  t.strictSame([data.entity.title, metadata.warnings], ['Second', []]);
  t.strictSame(
    fibery.requests.map(({ path }) => path),
    ['/api/commands', '/api/schema', '/api/commands'],
  );
});

for (const [pace, throttled] of [
  [undefined, false],
  ['100000', true],
] as const) {
  test(throttled ? 'a 429 is sat out' : 'the default pace stays within 3 requests a second', async (t) => {
    const { api, fibery, track } = await setUpFibery(t, { FIBERY_REQUESTS_PER_SECOND: pace }, { rateLimit: true });
    let task = fibery.add('Scrum/Task');
    for (let depth = 0; depth < 4; depth++) task = fibery.add('Scrum/Task', { Parent: task });
    track(`#${task.id} [Scrum] [Task]`);
    const { seconds, warnings } = await report(api, 'root');
    t.strictSame([seconds, warnings], [{ 'fibery:scrum/task/1': 100 }, []]);
    t.equal(fibery.throttled() > 0, throttled);
  });
}
