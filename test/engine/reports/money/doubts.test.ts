import { test } from 'tap';
import { toMarkdown } from '../../../../src/engine/reports/exports/readable.js';
import { renderTable } from '../../../../src/surfaces/cli/table.js';
import { ANA, BEN, MEMBER_TOKEN } from '../../../fakes/toggl-data.js';
import { ADMIN_KEY, bearer } from '../../../features/access/visitor.js';
import { setUp } from '../../../support/app.js';
import { WEEK } from '../../../support/clock.js';
import { matchWholeLists } from '../../../support/patterns.js';
import { addRate, centsIn, INTERNAL, OLD_APP, priced, WEBSITE } from './set-up.js';

const billable = { start: '2026-10-06', billable: true, projectId: WEBSITE };

test('on the Free plan, where nothing is marked billable, a rate can bill all its time', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll([WEBSITE, OLD_APP, INTERNAL].map((projectId) => ({ start: '2026-10-06', projectId, billable: false })));
  const set = (rate: object) => api.post('rates', { currency: 'EUR', ...rate });
  const answer = async () => {
    const { data, metadata } = await priced(api);
    return [centsIn([data.totals]), metadata.warnings.join().includes('--include-non-billable')];
  };
  t.same(await answer(), [{}, false]);
  await set({ amount: 10 });
  t.same(await answer(), [{}, true]);
  await set({ amount: 10, include_non_billable: true, start_date: '2026-10-07' });
  t.same(await answer(), [{}, false], 'not before its first day');
  await set({ amount: 10, include_non_billable: true });
  t.same(await answer(), [{ EUR: 30_00 }, false]);
  await set({ amount: 25, client: 'Example Books' });
  await set({ amount: 0, toggl_project: 'Internal' });
  t.same(await answer(), [{ EUR: 35_00 }, false], 'the most specific rate still wins');
  t.equal((await set({ amount: 1, kind: 'cost', include_non_billable: true })).status, 400);
});

test('a later rate without the flag ends the billing of unmarked time, and says so', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(['2026-10-06', '2026-10-07'].map((start) => ({ start, projectId: WEBSITE, billable: false })));
  const set = async (rate: object) => (await api.post('rates', { currency: 'EUR', ...rate })).metadata.warnings;
  const cents = async () => centsIn([(await priced(api)).data.totals]);
  await set({ amount: 10, include_non_billable: true });
  matchWholeLists(t, await set({ amount: 20, start_date: '2026-10-07' }), [/^Rate 1 billed time that is not marked/]);
  t.same(await cents(), { EUR: 10_00 });
  await set({ amount: 20, start_date: '2026-10-07', include_non_billable: true });
  t.same(await cents(), { EUR: 30_00 });
  t.same(await set({ amount: 30, client: 'Example Books' }), []);
  t.same(await cents(), { EUR: 60_00 });
});

test('a renamed client stays in doubt while an old project has its old name, and after a second rename', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  toggl.projects[1]!.client = 'Example Books';
  toggl.addAll([billable, { ...billable, start: '2026-03-02', projectId: OLD_APP }]);
  addRate(api, { hourlyCents: 100 });
  addRate(api, { client: 'Example Books', hourlyCents: 200 });
  await priced(api, { period: '2026-03-02' });
  t.equal((await priced(api)).metadata.complete, true);
  for (const name of ['Example Meida', 'Example Media']) {
    toggl.projects[0]!.client = toggl.projects[1]!.client = name;
    clock.advance(3601);
    matchWholeLists(t, (await priced(api)).metadata, {
      complete: false,
      warnings: [new RegExp(`"Example Books" has.*${name}`)],
    });
  }
});

test("a one-person key hears nothing of the rates of other people's clients", async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  toggl.addAll([
    { ...billable, user: ANA },
    { ...billable, user: BEN, projectId: INTERNAL },
  ]);
  addRate(api, { client: 'Example Books', hourlyCents: 200 });
  const ask = async (key: string) => (await api.get('entries', { ...WEEK, amounts: true }, bearer(key))).metadata;
  await ask(ADMIN_KEY);
  toggl.projects[0]!.client = 'Example Media';
  clock.advance(3601);
  const { key } = (await api.post('keys', { name: 'Ben', money: true, user_id: BEN }, bearer(ADMIN_KEY))).data;
  t.equal((await ask(ADMIN_KEY)).complete, false);
  t.hasStrict(await ask(key), { complete: true });
  t.same((await ask(key)).warnings, []);
});

test("our rate is no sure stand-in for an amount that a member's token may not be shown", async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { TOGGL_API_TOKEN: MEMBER_TOKEN } });
  toggl.add({ ...billable, user: BEN });
  addRate(api, { hourlyCents: 100 });
  matchWholeLists(t, (await priced(api, { user_id: BEN })).metadata, {
    complete: false,
    warnings: [/admin/, /may be hiding/],
  });
  toggl.rates.set(WEBSITE, { cents: 6000, currency: 'EUR' });
  clock.advance(3601);
  t.equal((await priced(api, { user_id: BEN })).metadata.complete, true);
});

test("a currency is any text that Toggl allows, and stays text in a table's total", async (t) => {
  const table = { headings: ['Billable'], rows: [], footer: ['1.00 [A](B)|\u001B[2J'] };
  t.notMatch(renderTable(table), '\u001B[2J');
  t.match(toMarkdown(table), String.raw`**1.00 \[A\](B)\|`);
});
