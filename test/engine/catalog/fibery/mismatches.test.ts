import { test, type Test } from 'tap';
import { WEEK } from '../../../support/clock.js';
import { hoursByKey, setUpFibery, WRITES } from './set-up.js';

async function withCopiedTemplate(t: Test) {
  const world = await setUpFibery(t, WRITES);
  world.fibery.schema.addField('Scrum/Bug', 'Tracked Hours', 'fibery/decimal');
  world.fibery.add('Scrum/Task', { id: 7, title: 'Design UI' });
  world.fibery.add('Scrum/Bug', { id: 7, title: 'Crash on start' });
  world.fibery.add('Scrum/Task', { id: 8, title: 'Write the manual' });
  for (const description of [
    'crash on START #7 [Scrum] [Task]',
    'Crash on start #7 [Scrum] [Bug]',
    'Typing #8 [Scrum] [Task]',
  ])
    world.track(description, 3600);
  const statuses = async () =>
    Object.fromEntries(
      (await world.api.post('writeback', { apply: true })).data.changes.map(({ key, status, hours }: any) => [
        key,
        `${status} ${hours}`,
      ]),
    );
  return { ...world, statuses };
}

test('a label that is the title of the same id elsewhere is listed, and holds both until a rule settles it', async (t) => {
  const { api, statuses } = await withCopiedTemplate(t);
  const { mismatched } = (await api.get('reports/attention', WEEK)).data;
  t.has(mismatched, {
    length: 1,
    0: { entity: { key: 'fibery:scrum/task/7' }, likely: { key: 'fibery:scrum/bug/7' }, duration_hours: 1 },
  });
  t.strictSame(await statuses(), {
    'fibery:scrum/task/8': 'written 1',
    'fibery:scrum/task/7': 'skipped 1',
    'fibery:scrum/bug/7': 'skipped 1',
  });

  await api.post('links', { pattern: 'crash on START #7 [Scrum] [Task]', entity: 'fibery:scrum/bug/7' });
  t.strictSame(await statuses(), { 'fibery:scrum/bug/7': 'written 2' });
  t.equal((await api.get('reports/attention', WEEK)).data.counts.mismatched, 0);
});

test('when the other databases cannot be asked, nothing with that id is written', async (t) => {
  const { api, fibery, statuses } = await withCopiedTemplate(t);
  await hoursByKey(api);
  fibery.intercept((request, proceed) => (request.text.includes('Reports/Digest') ? { status: 503 } : proceed()));
  t.strictSame(Object.values(await statuses()), Array(3).fill('failed 1'));
  t.equal((await api.get('reports/attention', WEEK)).metadata.complete, false);
});

test('with Fibery down from the start, what depends on it is incomplete everywhere, and totals by person are not', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t, WRITES);
  fibery.add('Scrum/Task', { id: 2, Parent: fibery.add('Scrum/Task', { id: 1 }) });
  for (const id of [1, 2]) track(`#${id} [Scrum] [Task]`, 3600);
  fibery.failNext({ status: 503 }, { times: Infinity });
  const query = { ...WEEK, entity: 'fibery:scrum/task/1', include_descendants: true };
  for (const path of ['reports/summary', 'reports/aggregated', 'entries'])
    t.equal((await api.get(path, query)).metadata.complete, false, path);
  t.has((await api.get('reports/summary', { ...query, format: 'csv' })).headers, { 'x-hourbridge-complete': 'false' });
  const embed = new URL((await api.post('embeds', { widget: 'total', ...query })).data.data_url).pathname;
  t.equal((await api.get(embed)).metadata.complete, false);
  t.match((await api.get('/', query)).text, /Some time may be missing/);
  t.has((await api.get('reports/summary', { ...WEEK, group_by: 'user' })).metadata, { complete: true, stale: false });

  fibery.intercept();
  clock.advance(61);
  t.has(await api.get('reports/summary', query), {
    data: { totals: { duration_hours: 2 } },
    metadata: { complete: true },
  });
  fibery.failNext({ status: 503 }, { times: Infinity });
  clock.advance(3600);
  t.has((await api.get('reports/summary', query)).metadata, { complete: true, stale: true }, 'the last known is stale');
});

for (const other of [{ HOURBRIDGE_BARE_IDS: 'false' }, { FIBERY_DEFAULT_DATABASE: 'Dev/Task' }]) {
  test(`a report under ${Object.keys(other).join()} during a write-back does not shorten what is written`, async (t) => {
    const { api, fibery, track, restart, clock } = await setUpFibery(t, WRITES);
    const task = fibery.add('Scrum/Task', { id: 1, title: 'Design UI' });
    track('Sketching #1 [Scrum] [Task]', 25 * 3600);
    track('#1', 87 * 3600);
    const intruder = await restart(other);
    fibery.intercept(async (request, proceed) => {
      // The check of labels is the last request before the totals are read.
      if (request.text.includes('Reports/Digest') && request.text.includes('Reports/Name')) {
        fibery.intercept();
        await intruder.get('reports/summary', WEEK);
      }
      return proceed();
    });
    await api.post('writeback', { apply: true });
    t.ok([undefined, null, '112'].includes(task.values['Scrum/Tracked Hours']));
    clock.advance(61);
    await api.post('writeback', { apply: true });
    t.equal(task.values['Scrum/Tracked Hours'], '112');
  });
}

test('a database that the token may not read hides no mismatch elsewhere, and holds nothing back', async (t) => {
  const { fibery, statuses } = await withCopiedTemplate(t);
  fibery.forbidden.add('Dev/Task');
  t.strictSame(await statuses(), {
    'fibery:scrum/task/8': 'written 1',
    'fibery:scrum/task/7': 'skipped 1',
    'fibery:scrum/bug/7': 'skipped 1',
  });
});
