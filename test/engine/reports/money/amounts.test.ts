import { deepStrictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { test } from 'tap';
import { DIMENSIONS } from '../../../../src/core/dimensions.js';
import { ANA, BEN, CHO, PROJECTS, randomEntries } from '../../../fakes/toggl-data.js';
import { ADMIN_KEY, bearer } from '../../../features/access/visitor.js';
import { setUp, startApp, tempFolder } from '../../../support/app.js';
import { WEEK } from '../../../support/clock.js';
import { hasWholeLists, matchWholeLists } from '../../../support/patterns.js';
import { addRate, centsIn, INTERNAL, OLD_APP, priced, WEBSITE } from './set-up.js';

const billable = { start: '2026-10-06', billable: true, projectId: WEBSITE };

test("Toggl's amount stands as it is, and our rates fill in only where it gives none", async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.rates.set(WEBSITE, { cents: 6700, currency: 'USD' });
  toggl.addAll([
    { ...billable, seconds: 1894 },
    { ...billable, seconds: 1800, projectId: OLD_APP },
    { ...billable, seconds: 60, projectId: INTERNAL },
    { ...billable, seconds: 900, projectId: OLD_APP, billable: false, user: BEN },
  ]);
  addRate(api, { client: 'sample ferries', hourlyCents: 10_000 });
  addRate(api, { projectId: WEBSITE, hourlyCents: 99_900 });
  addRate(api, { kind: 'cost', userId: BEN, hourlyCents: 4000 });
  hasWholeLists(t, (await priced(api)).data.totals, {
    amounts: [
      { currency: 'EUR', billable_cents: 5000, cost_cents: 1000 },
      { currency: 'USD', billable_cents: 3524, cost_cents: 0 },
    ],
    unrated_seconds: 60,
    uncosted_seconds: 1894 + 1800 + 60,
  });
  t.notMatch((await api.get('reports/summary', WEEK)).text, /amounts|cents|unrated/);
  t.has((await priced(api, { search: 'nothing' })).data.totals, { unrated_seconds: 0 });
});

test('a currency without cents is billed in whole coins', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ ...billable, seconds: 1000 });
  addRate(api, { hourlyCents: 500_000, currency: 'JPY' });
  t.same(centsIn([(await priced(api)).data.totals]), { JPY: 138_900 });
  t.match((await priced(api, { format: 'md' })).text, '¥1,389');
});

test('under every grouping and on every route, amounts sum to an independent total', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_HISTORY_START: '2026-10-05' } });
  toggl.rates.set(WEBSITE, { cents: 8333, currency: 'USD' });
  const entries = toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 4 }));
  const rate = fc.record({
    kind: fc.constantFrom('billing' as const, 'cost' as const),
    scope: fc.constantFrom<any>(
      {},
      { client: 'Sample Ferries' },
      { projectId: OLD_APP },
      { userId: ANA },
      { userId: CHO },
      { userId: ANA, projectId: OLD_APP },
    ),
    startDay: fc.constantFrom(null, '2026-10-07', '2026-10-09'),
    hourlyCents: fc.nat(20_000),
    currency: fc.constantFrom('EUR', 'USD', 'GBP'),
  });
  const groupings = fc.uniqueArray(fc.constantFrom(...DIMENSIONS.filter((name) => name !== 'tag')), {
    minLength: 1,
    maxLength: 3,
  });

  await fc.assert(
    fc.asyncProperty(fc.array(rate, { maxLength: 10 }), groupings, fc.boolean(), async (rates, groupBy, compares) => {
      api.app.db.run('DELETE FROM rates');
      for (const { scope, ...rest } of rates) addRate(api, { ...scope, ...rest });
      const expected = entries.map((entry) => {
        const client = PROJECTS.find(({ id }) => id === entry.projectId)?.client;
        const [userId, projectId] = [entry.userId, entry.projectId];
        const by = (kind: string) =>
          [{ userId, projectId }, { userId }, { projectId }, { client }, {}]
            .flatMap((scope) =>
              rates
                .filter((one) => one.kind === kind && JSON.stringify(one.scope) === JSON.stringify(scope))
                .filter((one) => (one.startDay ?? '') <= toggl.dayOf(entry) && !('client' in scope && !client))
                .sort((a, b) => (a.startDay ?? '').localeCompare(b.startDay ?? ''))
                .slice(-1),
            )
            .slice(0, 1)
            .map(({ currency, hourlyCents }) => ({
              currency,
              [`${kind === 'cost' ? kind : 'billable'}_cents`]: Math.round((hourlyCents * entry.seconds!) / 3600),
            }));
        const { billable_amount_in_cents: own, currency } = toggl.priceOf(entry);
        const billed = own !== null ? [{ currency, billable_cents: own }] : entry.billable ? by('billing') : [];
        return { amounts: [...billed, ...by('cost')] };
      });

      const query = { ...WEEK, amounts: true };
      const report = (await priced(api, { group_by: groupBy, ...(compares && { compare: 'previous' }) })).data;
      const list = (await api.get('entries', { ...query, limit: 1000 })).data;
      const aggregated = (await api.get('reports/aggregated', query)).data;
      const activities = Object.values<any>(aggregated.users).flatMap((user) => [
        ...user.matched_entities,
        ...user.unmatched_activities,
      ]);
      const work = (await api.get('entities', { ...query, limit: 1000 })).data.rows.map((row: any) => row.all_time);
      const unmatched = (await priced(api, { matched: false })).data.totals;
      const byTag = (await priced(api, { group_by: 'tag' })).data.totals;
      for (const side of ['billable_cents', 'cost_cents']) {
        for (const rows of [
          report.rows,
          [report.totals],
          list.entries,
          [list.totals],
          activities,
          [aggregated.statistics],
          [...work, unmatched],
          [byTag],
        ])
          deepStrictEqual(centsIn(rows, side), centsIn(expected, side));
      }
    }),
    { numRuns: 25 },
  );
  t.ok(
    entries.some((entry) => toggl.priceOf(entry).billable_amount_in_cents),
    "some amounts were Toggl's",
  );
});

test('an entity and the files carry amounts too, and none of it reaches a key without the right', async (t) => {
  const { api, toggl } = await setUp(t, {
    env: { HOURBRIDGE_API_KEY: ADMIN_KEY, HOURBRIDGE_HISTORY_START: '2026-09-01' },
  });
  toggl.rates.set(WEBSITE, { cents: 12_345, currency: 'EUR' });
  const description = 'Work #1 [Scrum] [Task]';
  toggl.addAll([
    { ...billable, description },
    { ...billable, description, start: '2026-09-02' },
  ]);
  const keyOf = async (more: object) =>
    bearer((await api.post('keys', { name: 'Test', level: 'write', ...more }, bearer(ADMIN_KEY))).data.key);
  const [plain, money] = [await keyOf({}), await keyOf({ money: true })];
  const query = { ...WEEK, amounts: true };

  const { data } = await api.get('entities/fibery:scrum/task/1', query, money);
  t.same(
    [centsIn([data.totals]), centsIn(data.by_day), centsIn([data.stored_totals])],
    [{ EUR: 12_345 }, { EUR: 12_345 }, { EUR: 24_690 }],
  );
  for (const path of ['entries', 'reports/summary']) {
    const [row] = parse<object>((await api.get(path, { ...query, format: 'csv' }, money)).text, { columns: true });
    t.has(row, { billable_amount_EUR: '123.45', billable_cents_EUR: '12345', unrated_seconds: '0' });
  }
  for (const path of ['entries', 'reports/summary', 'reports/aggregated', 'entities', 'entities/fibery:scrum/task/1']) {
    for (let times = 0; times < 2; times++) await api.get(path, query, money);
    t.equal((await api.get(path, query, plain)).error?.code, 'FORBIDDEN', path);
  }
});

test("a client's rate that a rename has cut off is not lost in silence", async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.add(billable);
  addRate(api, { hourlyCents: 100 });
  addRate(api, { client: 'Example Books', hourlyCents: 200 });
  t.same(centsIn([(await priced(api)).data.totals]), { EUR: 200 });
  toggl.projects[0]!.client = 'Example Media';
  clock.advance(3601);
  matchWholeLists(t, (await priced(api)).metadata, {
    complete: false,
    warnings: [/"Example Books" has a rate.*"Example Media"/],
  });
  addRate(api, { client: 'Example Media', hourlyCents: 200 });
  t.match((await priced(api)).metadata, { complete: true });
});

test("an export's amounts are its own column's", async (t) => {
  const report = async (...texts: string[]) => {
    const files = texts.map((text, index) => {
      const path = join(tempFolder(t), `${index}.csv`);
      writeFileSync(path, text);
      return path;
    });
    const { data, metadata } = await priced(await startApp(t, {}, { files }));
    return [centsIn([data.totals]), data.totals.unrated_seconds, metadata.complete];
  };
  const file = (heading: string, ...cells: string[]) =>
    [
      `Email;Billable;Start date;Start time;Duration;${heading}`,
      ...cells.map((cell, at) => `a@example.com;Yes;2026-10-06;0${at}:00:00;0:00:10;${cell}`),
    ].join('\n');

  t.same(await report(file('Amount (EUR)', '1.234,50', '0,5', '')), [{ EUR: 123_500 }, 10, true]);
  t.same(await report(file('Amount;Currency', '182;USD', '5000;jpy', '-;-')), [
    { USD: 18_200, JPY: 500_000 },
    10,
    true,
  ]);
  t.same(await report(file('Amount (EUR)', '12.345', '1.50')), [{ EUR: 1235 + 150 }, 0, true]);
  t.same(await report(file('Amount (EUR)', '12.345', '1,50')), [{ EUR: 1_234_500 + 150 }, 0, true]);
  t.same(await report(file('Amount (EUR)', '1', '?').replaceAll('Yes', 'No')), [{ EUR: 100 }, 0, false]);
  t.same(await report(file('Amount ()', '7', '£2.00')), [{ XXX: 700, GBP: 200 }, 0, true]);
  t.same(await report(file('Amount (EUR)', '1', '#VALUE!')), [{ EUR: 100 }, 10, false]);
  t.same(await report(file('Amount (EUR)', '1', '2'), file('Amount (EUR)', '1', '3')), [{ EUR: 100 }, 10, false]);
});

test('a second rename does not hide the rate that the first cut off', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.add(billable);
  addRate(api, { client: 'Example Books', hourlyCents: 200 });
  addRate(api, { kind: 'cost', client: 'Example Media', hourlyCents: 100 });
  for (const client of ['Example Books', 'Example Media', 'Example Group']) {
    toggl.projects[0]!.client = client;
    clock.advance(3601);
    await priced(api);
  }
  addRate(api, { kind: 'cost', client: 'Example Group', hourlyCents: 100 });
  const { complete, warnings } = (await priced(api)).metadata;
  t.equal(complete, false);
  t.match(warnings.join(), /"Example Books" has a rate.*"Example Group"/);
});
