import { test } from 'tap';
import { setUpFibery } from './fibery/set-up.js';
import { WEEK } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';

test("with Fibery down, an entity's total says that it may be short, and one not known is no 404", async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Task', { Parent: fibery.add('Scrum/Task') });
  track('#2 [Scrum] [Task]');
  fibery.failNext({ status: 503 }, { times: Infinity });
  matchWholeLists(t, (await api.get('reports/summary', { ...WEEK, entity: 'fibery:scrum/task/2' })).metadata.warnings, [
    /an entity may lack time/,
  ]);
  t.match((await api.get('entities/fibery:scrum/task/1', WEEK)).error, {
    code: 'API_ERROR',
    message: /Fibery cannot be read/,
  });
});

test('the Fibery app sends no rows until Fibery has been read once', async (t) => {
  const { api, fibery, track, clock } = await setUpFibery(t, {
    HOURBRIDGE_API_KEY: 'an-invented-key',
    HOURBRIDGE_HISTORY_START: '2026-10-01',
  });
  fibery.add('Scrum/Task', { Parent: fibery.add('Scrum/Task') });
  track('#2 [Scrum] [Task]');
  const sync = () =>
    api.post('/fibery/api/v1/synchronizer/data', {
      requestedType: 'entity',
      types: ['entity'],
      account: { key: 'an-invented-key' },
    });
  fibery.failNext({ status: 503 }, { times: Infinity });
  t.has((await sync()).body, { tryLater: true });
  fibery.intercept();
  clock.advance(120);
  t.equal((await sync()).body.items.length, 2);
});

test('an entity that is not found is warned of as a filter', async (t) => {
  const { api } = await setUpFibery(t);
  matchWholeLists(t, (await api.get('reports/summary', { ...WEEK, entity: '#9 [Scurm] [Task]' })).metadata.warnings, [
    /was not found/,
  ]);
});

test('the stored total counts short references and children from outside the range', async (t) => {
  const { api, fibery, track } = await setUpFibery(t);
  fibery.add('Scrum/Task', { Parent: fibery.add('Scrum/Task') });
  track('#1 [Scrum] [Task]', 1);
  track('#1 [Scrum]', 10, '2026-09-01');
  track('#2 [Scrum] [Task]', 100, '2026-09-01');
  await api.post('sync', { period: '2026-09' });
  t.equal((await api.get('entities/fibery:scrum/task/1', WEEK)).data.stored_totals.duration_seconds, 111);
});
