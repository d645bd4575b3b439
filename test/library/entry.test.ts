import { test } from 'tap';
import { createApp, formatReference, loadConfig, parseReference } from '../../src/index.js';

test('references are written and read back', async (t) => {
  const entity = { system: 'fibery', database: 'Scrum', type: 'Task', id: '456', label: 'Design UI' } as const;
  t.equal(formatReference(entity), 'Design UI #456 [Scrum] [Task]');
  t.has(parseReference(formatReference(entity)), entity);
});

test('an app answers calls and HTTP alike, and closes both', async (t) => {
  const app = await createApp(loadConfig({ env: { PORT: '0', LOG_LEVEL: 'silent' }, envFile: null }), { demo: true });
  const called = await app.call('get_time_report', { period: 'last-week', group_by: 'user' });
  const url = await app.listen();
  t.strictSame(await (await fetch(`${url}/api/v1/reports/summary?period=last-week&group_by=user`)).json(), called);
  await t.rejects(app.call('get_time_report', { period: 'soon' }), { code: 'INVALID_PARAMS' });
  await t.rejects(app.call('nothing'), { code: 'NOT_FOUND' });
  await app.close();
  await t.rejects(fetch(`${url}/health`));
});
