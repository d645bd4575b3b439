import { test } from 'tap';
import { eachDay } from '../../../src/core/days.js';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { hasWholeLists } from '../../support/patterns.js';

test('two years on one task are counted whole by a first question about last week', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { FIBERY_ESTIMATE_FIELD: 'Estimate' });
  fibery.add('Scrum/Task', { title: 'Long haul', Estimate: 1000 });
  for (const day of eachDay({ start: '2024-10-12', end: '2026-10-11' })) track('#1 [Scrum] [Task]', 7200, day);
  const { data, metadata } = await api.get('reports/attention', { period: 'last-week' });
  hasWholeLists(t, data.over_estimate, [{ entries: 730, duration_hours: 1460, over_hours: 460 }]);
  t.has(metadata, { complete: true, history: { start_date: '2024-10-12', end_date: '2026-10-12', complete: true } });
});
