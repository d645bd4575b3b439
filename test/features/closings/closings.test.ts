import { test } from 'tap';
import { addRate, INTERNAL, OLD_APP, WEBSITE } from '../../engine/reports/money/set-up.js';
import { BEN, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { startApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { hasWholeLists } from '../../support/patterns.js';
import { ADMIN, billing, BOOKS, changesIn, HOUR, keyFor, postForm, SEPTEMBER, WITH_KEY } from './set-up.js';

const MONEY = /cents|amounts"|unrated|€/;

test('a closing keeps its record, and lists each entry added, removed or changed since', async (t) => {
  const { api, toggl, bill, later, clock } = await billing(t);
  const [, longer, deleted, moved, rebooked] = [1, 2, 3, 4, 5].map((day) => bill({ start: `2026-09-0${day}` }));
  const { data: made } = await api.post('closings', { period: 'last-month', client: BOOKS, note: 'Invoice 7' });
  t.has(made, { id: '1', start_date: '2026-09-01', end_date: '2026-09-30', totals: { duration_hours: 5, entries: 5 } });
  const before = (await api.get('closings/1', { amounts: true })).data;
  t.same([before.difference_seconds, before.changes], [0, []]);

  toggl.edit(longer!.id, { seconds: 1.5 * HOUR });
  toggl.remove(deleted!.id);
  toggl.edit(moved!.id, { start: '2026-10-02' });
  toggl.edit(rebooked!.id, { projectId: OLD_APP });
  const added = bill({ start: '2026-09-20', seconds: 600 });
  bill({ projectId: INTERNAL });
  later();
  // By now, last month is another.
  clock.set('2026-11-15T08:00:00Z');
  const { data, metadata } = await api.get('closings/1', { amounts: true });
  t.has(metadata, { complete: true, stale: false });
  t.strictSame([data.entries, data.totals], [before.entries, before.totals]);
  t.same(changesIn(data), [
    ['changed', longer!.id, 'duration_seconds', 'amounts'],
    ['removed', deleted!.id],
    ['removed', moved!.id],
    ['removed', rebooked!.id],
    ['added', added.id],
  ]);
  t.has(data.changes[0], { before: { duration_seconds: 3600 }, after: { duration_seconds: 5400 } });
  t.equal(data.difference_seconds, 1800 - 3 * HOUR + 600);
  t.same(data.difference_amounts, [{ currency: 'EUR', billable_cents: 3000 - 18_000 + 1000 }]);
  t.match((await api.get('/closings/1', { amounts: true })).text, /Time: 1:00:00 → 1:30:00 · Amount: €60.00 → €90.00/);

  hasWholeLists(t, (await api.get('closings')).data, [{ id: '1', note: 'Invoice 7', filters: { client: BOOKS } }]);
  t.equal((await api.delete('closings/1')).status, 200);
  t.equal((await api.get('closings/1')).error.code, 'NOT_FOUND');
  t.same(api.app.db.all('SELECT * FROM closed_entries'), []);
});

test('incomplete or stale data is refused, and so is a question with no period', async (t) => {
  const { api, toggl, bill, later, env, clock } = await billing(t);
  bill();
  t.match((await api.post('closings', {})).error.message, /Say what to close/);
  t.match((await api.post('closings', { ...SEPTEMBER, allow_partial: true })).error.message, /Unknown parameter/);
  t.equal((await api.post('closings', { ...SEPTEMBER, entity: 'fibery:scrum/task/9' })).error.code, 'NOT_FOUND');

  const member = await startApp(
    t,
    { ...env, TOGGL_API_TOKEN: MEMBER_TOKEN, HOURBRIDGE_DB: `${env.HOURBRIDGE_DB}2` },
    { clock },
  );
  t.match((await member.post('closings', SEPTEMBER)).error.message, /incomplete.*not a workspace admin/);
  await member.post('closings', { ...SEPTEMBER, user_id: 'Ben Example' });
  t.has((await member.get('closings/1')).body, {
    data: { filters: { user_id: 'ben@example.com' } },
    metadata: { complete: true },
  });

  later();
  toggl.failNext({ status: 500 }, { times: 100 });
  t.match((await api.post('closings', SEPTEMBER)).error, {
    code: 'INCOMPLETE_RANGE',
    message: /Nothing was closed.*stale/,
  });
  t.equal((await api.post('closings', { period: '2026-05' })).body.status, 'error');
  t.same((await api.get('closings')).data, []);
});

test('during an outage the record is whole, and the difference says that it is not sure', async (t) => {
  const { api, toggl, bill, later } = await billing(t);
  bill();
  await api.post('closings', SEPTEMBER);
  later();
  toggl.failNext({ status: 500 }, { times: 100 });
  t.has((await api.get('closings/1')).body, { data: { totals: { entries: 1 } }, metadata: { stale: true } });
  t.match((await api.get('/closings/1')).text, /difference may be out of date.*No change is known/s);

  for (const table of ['entries', 'person_days', 'days']) api.app.db.run(`DELETE FROM ${table}`);
  const { data, metadata } = await api.get('closings/1');
  t.same([metadata.complete, data.changes, data.difference_seconds], [false, [], 0], 'unread days have lost nothing');
});

test('amounts are recorded whoever closes, and shown only to those who may see them and ask', async (t) => {
  const { api, toggl, bill, later } = await billing(t, { env: WITH_KEY });
  bill();
  bill({ projectId: OLD_APP });
  bill({ projectId: INTERNAL, billable: false });
  addRate(api, { kind: 'cost', hourlyCents: 1234, currency: 'USD' });
  const writer = await keyFor(api, { level: 'write' });
  t.equal((await api.post('closings', { ...SEPTEMBER, amounts: true }, writer)).status, 403);
  t.notMatch((await api.post('closings', SEPTEMBER, writer)).text, MONEY);
  toggl.rates.set(WEBSITE, { cents: 7000, currency: 'EUR' });
  later();

  const { data, text } = await api.get('closings/1', { amounts: true }, ADMIN);
  hasWholeLists(t, data.totals, { amounts: [{ currency: 'EUR', billable_cents: 6000 }], unrated_seconds: HOUR });
  t.same([data.difference_amounts, data.changes[0].fields], [[{ currency: 'EUR', billable_cents: 1000 }], ['amounts']]);
  t.notMatch(text, /cost|USD/);

  for (const headers of [writer, ADMIN]) {
    t.same((await api.get('closings/1', {}, headers)).data.changes, []);
    t.notOk((await api.get('reports/attention', {}, headers)).data.sections);
    for (const path of ['closings', 'closings/1', '/closings', '/closings/1', 'digest'])
      t.notMatch((await api.get(path, {}, headers)).text, MONEY, path);
  }
  for (const path of ['closings', 'closings/1', '/closings', '/closings/1'])
    t.equal((await api.get(path, { amounts: true }, writer)).status, 403, path);
});

test('a key for one person sees no closing, and hears of none', async (t) => {
  const { api, bill, later } = await billing(t, { env: WITH_KEY });
  await api.post('closings', SEPTEMBER, ADMIN);
  bill({ user: BEN });
  later();
  const ben = await keyFor(api, { level: 'write', user_id: 'ben@example.com' });
  for (const path of ['closings', 'closings/1', '/closings/1', 'statements?closing=1'])
    t.equal((await api.request({ url: path.replace(/^(?!\/)/, '/api/v1/'), headers: ben })).status, 403, path);
  t.equal((await api.post('closings', SEPTEMBER, ben)).status, 403);
  for (const path of ['reports/attention', 'digest']) t.notMatch((await api.get(path, {}, ben)).text, /closing/i);
});

test('the page closes a period, says what went wrong, and keeps text as text', async (t) => {
  const { api, bill } = await billing(t);
  bill();
  t.match(await postForm(api, '/closings', { period: 'soon' }), { status: 400, text: /value="soon"/ });
  t.equal(
    (await postForm(api, '/closings', { ...SEPTEMBER, client: '', note: '<b>' })).headers.location,
    '/closings/1',
  );
  t.match((await api.get('/closings')).text, /&lt;b>/);
  t.match((await postForm(api, '/closings', { ...SEPTEMBER, client: 'Example Boks' })).text, /record is empty/);
  await postForm(api, '/closings/1/remove');
  t.equal((await api.get('/closings/1')).status, 404);
});

test('the demo has a closed month with later edits, which costs nothing until it is looked at', async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  t.same(api.app.db.all('SELECT * FROM closings'), []);
  const [{ data }, { data: all }] = await Promise.all([api.get('closings/1'), api.get('closings')]);
  t.same(
    [all.length, data.start_date, data.changes.map(({ kind }: any) => kind)],
    [1, '2026-09-01', ['changed', 'added']],
  );
  t.equal(
    data.current_totals.duration_seconds,
    (await api.get('reports/summary', SEPTEMBER)).data.totals.duration_seconds,
  );
});
