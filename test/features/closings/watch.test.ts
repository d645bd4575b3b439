import { test } from 'tap';
import { BEN, randomEntries } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';
import { billing, BOOKS, SEPTEMBER } from './set-up.js';

test('attention and the digest mention a changed closing until the period is closed again', async (t) => {
  const { api, toggl, bill, later } = await billing(t);
  const entry = bill();
  await api.post('closings', { ...SEPTEMBER, client: BOOKS });
  const sections = async (query = {}) => (await api.get('reports/attention', query)).data.sections;
  t.notOk(await sections());

  toggl.edit(entry.id, { seconds: 1800 });
  later();
  const detail = '1 entry changed since closing 1 (−0:30:00)';
  hasWholeLists(t, await sections(), [
    { name: 'changed_closings', count: 1, items: [{ id: '1', detail, duration_seconds: -1800 }] },
  ]);
  t.notOk(await sections({ user_id: BEN }));
  t.match((await api.get('/attention')).text, 'href="/closings/1"', 'even in a week with no time');
  hasWholeLists(t, (await api.get('digest')).data.sections, [
    { heading: 'Changed after closing', items: [{ detail }] },
  ]);
  t.match((await api.get('digest', { format: 'md' })).text, /Changed after closing.*Example Books/s);

  await api.post('closings', SEPTEMBER);
  t.ok(await sections(), 'other filters settle nothing');
  await api.post('closings', { ...SEPTEMBER, client: 'example books' });
  t.notOk(await sections());
  t.equal((await api.get('closings/1')).data.difference_seconds, -1800);
});

test('an old closing costs no request unless the question is about its time', async (t) => {
  const { api, toggl, bill, later } = await billing(t);
  await api.post('closings', { period: '2026-03' });
  bill({ start: '2026-03-10' });
  later();
  const asked = toggl.requests.length;
  t.notOk((await api.get('reports/attention')).data.sections);
  t.notOk((await api.get('digest')).data.sections);
  t.same(
    toggl.requests.slice(asked).filter((request) => isReport(request) && request.json.start_date < '2026-04'),
    [],
  );
  await api.get('closings/1');
  t.notOk((await api.get('reports/attention')).data.sections, 'whatever has been fetched');
  t.ok((await api.get('reports/attention', { period: '2026-04' })).data.sections);
});

test('closed periods that adjoin are renewed together, by a check of their whole span', async (t) => {
  const { api, toggl, later } = await billing(t, { toggl: { maxPageSize: 100 } });
  const drafts = randomEntries(toggl.users.slice(0, 2), { from: '2026-07-01', days: 92, perDay: 4 });
  toggl.addAll(Array.from(drafts, (draft) => ({ ...draft, at: 'stop' as const })));
  for (const period of ['2026-07', '2026-08', '2026-09']) await api.post('closings', { period });
  toggl.edit(toggl.between('2026-07-10', '2026-07-10')[0]!.id, { description: 'Reworded' });
  later();
  const asked = toggl.requests.length;
  const { data, metadata } = await api.get('reports/attention');
  hasWholeLists(t, data.sections, [{ items: [{ id: '1' }] }]);
  t.has(metadata, { complete: true, stale: false });
  const reports = toggl.requests.slice(asked).filter(isReport).length;
  t.ok(reports <= 4, `${reports} requests for reports`);
});

test('a closed period that cannot be read makes an otherwise fresh answer stale', async (t) => {
  const { api, toggl, bill, clock } = await billing(t, { env: { TOGGL_WINDOW_DAYS: '7' } });
  bill({ start: '2026-08-10' });
  await api.post('closings', { start_date: '2026-08-10', end_date: '2026-08-11' });
  clock.advance(1800);
  for (const path of ['digest', 'reports/attention']) t.has((await api.get(path)).metadata, { stale: false });
  clock.advance(1801);
  toggl.failNext({ status: 500 }, { times: 100 });
  const doubt = /^Changes to the closed period 10 – 11 Aug 2026 may be missing/;
  matchWholeLists(t, (await api.get('digest')).body, {
    data: { sections: [{ remarks: [doubt] }] },
    metadata: { stale: true },
  });
  matchWholeLists(t, (await api.get('reports/attention')).metadata, { stale: true, warnings: [doubt] });
});
