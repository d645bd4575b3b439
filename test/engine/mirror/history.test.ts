import { test } from 'tap';
import { waitFor } from '../../../src/core/wait.js';
import { ensureHistory } from '../../../src/engine/mirror/history.js';
import { MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUp, type TestApp } from '../../support/app.js';

const ensure = (api: TestApp, background = true) => ensureHistory(api.app, '2026-01-01', waitFor(60, { background }));
const storedSeconds = (api: TestApp) => api.app.db.column('SELECT total(seconds) FROM entries')[0];

test('hourly runs renew recent days every time, and old days a stretch at a time', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const old = toggl.add({ start: '2026-06-01', seconds: 100 });
  t.has(await ensure(api), { start_date: '2026-01-01', end_date: '2026-10-12', complete: true, stale: false });
  await ensure(api);
  t.equal(toggl.reportRequests().length, 1);

  toggl.remove(old.id);
  toggl.add({ start: '2026-10-10', seconds: 1 });
  clock.advance(3600);
  await ensure(api);
  t.equal(storedSeconds(api), 101);
  for (let hour = 0; hour < 36; hour++) {
    clock.advance(3600);
    await ensure(api);
  }
  t.equal(storedSeconds(api), 1);
  const spans = toggl
    .reportRequests()
    .filter(({ json }) => !json.time_entry_ids)
    .map(({ json }) => (Date.parse(json.end_date) - Date.parse(json.start_date)) / 86_400_000 + 1);
  t.equal(Math.max(...spans.slice(1)), 33);
});

test('someone who asks gets a small history renewed at once', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  await ensure(api, false);
  toggl.add({ start: '2026-02-01', seconds: 100 });
  clock.advance(3600);
  await ensure(api, false);
  t.equal(storedSeconds(api), 100);
});

test('a history with a day missing, or seen by a non-admin, is refused', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.failNext({ status: 500 }, { times: Infinity, when: isReport });
  await t.rejects(ensure(api), { code: 'API_ERROR' });
  const { api: member } = await setUp(t, { env: { TOGGL_API_TOKEN: MEMBER_TOKEN } });
  await t.rejects(ensure(member), { message: /not a workspace admin/ });
});

test('days that were fetched before they happened do not pass for history', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  clock.set('2026-01-05T08:00:00Z');
  await api.post('sync', { period: 'this-year' });
  toggl.addAll(['01-05', '03-01', '08-01'].map((day) => ({ start: `2026-${day}`, seconds: 100 })));
  clock.set('2026-10-12T08:00:00Z');
  await ensure(api);
  t.equal(storedSeconds(api), 300);
});
