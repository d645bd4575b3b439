import { test, type Test } from 'tap';
import { marginOf } from '../../../src/engine/reports/money/sums.js';
import { centsIn, INTERNAL, OLD_APP, priced, WEBSITE } from '../../engine/reports/money/set-up.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { setUp, startApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';

async function withTime(t: Test) {
  const made = await setUp(t);
  made.toggl.addAll([
    { user: ANA, start: '2026-10-05', seconds: 3600, billable: true, projectId: WEBSITE },
    { user: BEN, start: '2026-10-06', seconds: 3600, billable: true, projectId: WEBSITE },
    { user: BEN, start: '2026-10-07', seconds: 3600, billable: true, projectId: OLD_APP },
    { user: ANA, start: '2026-10-08', seconds: 3600, billable: true, projectId: INTERNAL },
  ]);
  await priced(made.api);
  return made;
}

test('each rate that is set changes the amounts at once, and removing it changes them back', async (t) => {
  const { api } = await withTime(t);
  const billed = async () => centsIn([(await priced(api)).data.totals]);
  const steps: [object, object][] = [
    [{ amount: 10 }, { EUR: 40_00 }],
    [{ amount: '20.50', client: 'example BOOKS' }, { EUR: 61_00 }],
    [{ amount: 30, toggl_project: 'website' }, { EUR: 80_00 }],
    [{ amount: 40, user_id: 'Ben', start_date: '2026-10-07' }, { EUR: 110_00 }],
    [
      { amount: 5000, currency: 'jpy', user_id: 'ana@example.com', toggl_project: WEBSITE },
      { EUR: 80_00, JPY: 5000_00 },
    ],
  ];
  for (const [rate, cents] of steps) {
    t.equal((await api.post('rates', { currency: 'EUR', ...rate })).status, 200);
    t.same(await billed(), cents, JSON.stringify(rate));
  }
  await api.post('rates', { kind: 'cost', amount: 1.15, currency: 'USD' });
  t.same(centsIn([(await priced(api)).data.totals], 'cost_cents'), { USD: 4_60 });

  matchWholeLists(t, (await api.get('rates', { kind: 'billing' })).data, [
    { id: '1', client: null, toggl_project: null, user: null, start_date: null, hourly_cents: 10_00 },
    { client: 'Example Books', hourly_cents: 20_50 },
    { toggl_project: { id: '2001', name: 'Website' } },
    { user: { name: 'Ben Example' }, start_date: '2026-10-07' },
    { id: '5', user: { name: 'Ana Example' }, toggl_project: { name: 'Website' }, currency: 'JPY' },
  ]);
  t.equal((await api.delete('rates/5')).data.currency, 'JPY');
  t.same(await billed(), { EUR: 110_00 });
  t.equal((await api.delete('rates/5')).error.code, 'NOT_FOUND');
});

test('a rate for the same time and start replaces the old one, and says so', async (t) => {
  const { api } = await withTime(t);
  await api.post('rates', { amount: 10, currency: 'EUR', client: 'Example Books' });
  await api.post('rates', { amount: 11, currency: 'EUR', client: 'Example Books', start_date: '2026-10-06' });
  const { metadata } = await api.post('rates', { amount: 12, currency: 'EUR', client: 'example books' });
  t.same(metadata.warnings, [
    'This replaces rate 1, which was €10.00 an hour for the client Example Books, from the start.',
  ]);
  t.same(centsIn([(await priced(api)).data.totals]), { EUR: 23_00 });
});

test('a project with no time yet is found in Toggl, and a stored one costs no request', async (t) => {
  const { api, toggl } = await setUp(t);
  const rate = { amount: 10, currency: 'EUR', toggl_project: 'Website' };
  t.same((await api.post('rates', rate)).data.toggl_project, { id: '2001', name: 'Website' });
  const before = toggl.requests.length;
  await api.post('rates', { ...rate, user_id: 'Ben' });
  await api.post('rates', { amount: 10, currency: 'EUR', client: 'Example Books' });
  t.equal(toggl.requests.length, before);
});

test('bad input is refused with its cause, and nothing is stored', async (t) => {
  const { api } = await withTime(t);
  api.app.db.run("INSERT INTO toggl_projects (id, name) VALUES (9, 'website')");
  const refused: [object, RegExp][] = [
    ...['1,500', '1.500', 1.125, -5, '', '1e3', 1e21].map((amount): [object, RegExp] => [{ amount }, /two decimals/]),
    [{ currency: 'EUE' }, /"EUE" is not a currency/],
    [{ currency: ' ' }, /is not a currency/],
    [{ amount: 10.5, currency: 'JPY' }, /JPY has no decimals/],
    [{ start_date: '2026-02-30' }, /start_date/],
    [{ client: 'Exmaple Books' }, /no client "Exmaple Books". Did you mean "Example Books"\?/],
    [{ toggl_project: 'Old' }, /no Toggl project "Old". Did you mean "Old app"\?/],
    [{ toggl_project: 'Website' }, /fits 2 Toggl projects.* 9 \(no client\), 2001 \("Example Books"\)/],
    [{ user_id: 'Example' }, /fits several people/],
    [{ user_id: 'Zed' }, /Nobody in the workspace/],
    [{ client: 'Example Books', user_id: 'Ben' }, /Give client alone/],
  ];
  for (const [input, message] of refused)
    t.match((await api.post('rates', { amount: 10, currency: 'EUR', ...input })).error?.message, message);
  t.same((await api.get('rates')).data, []);
});

test('rates need the right to money and the whole team, and changing them needs write', async (t) => {
  const { api } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  const expected: [object, number[]][] = [
    [{ level: 'write' }, [403, 403, 403]],
    [{ level: 'write', money: true, user_id: 'ben@example.com' }, [403, 403, 403]],
    [{ level: 'read', money: true }, [200, 403, 403]],
    [{ level: 'write', money: true }, [200, 200, 200]],
  ];
  for (const [rights, statuses] of expected) {
    const key = bearer((await api.post('keys', { name: 'Test', ...rights }, bearer(ADMIN_KEY))).data.key);
    const answers = [
      await api.get('rates', {}, key),
      await api.post('rates', { amount: 10, currency: 'EUR' }, key),
      await api.delete('rates/1', key),
    ];
    t.same(
      answers.map(({ status }) => status),
      statuses,
      JSON.stringify(rights),
    );
  }
});

test('the demo has a margin in two currencies, and says that a new rate will not be kept', async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  t.match((await api.get('rates')).data[3], { user: { name: 'Ana Example' }, toggl_project: { name: 'Lantern' } });
  const margins = marginOf((await priced(api)).data.totals);
  t.same(
    margins.filter(({ cents }) => cents > 0).map(({ currency }) => currency),
    ['EUR', 'USD'],
  );
  matchWholeLists(
    t,
    (await api.post('rates', { amount: 10, currency: 'EUR', kind: 'cost', start_date: '2026-10-01' })).metadata,
    {
      warnings: [/will not be kept/],
    },
  );
});
