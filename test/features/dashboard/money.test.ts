import { test, type Test } from 'tap';
import { addRate, OLD_APP, WEBSITE } from '../../engine/reports/money/set-up.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { setUp } from '../../support/app.js';
import { planTasks, task } from './plans.js';
import { figuresOf, linksOf, linkTo, refreshOf, rowsOf, settled, textOf } from './reading.js';
import { hold } from './slow-toggl.js';

const ASKED = '?period=last-week&amounts=true';

/** Toggl bills the website at €100, and has no rate for the old app. */
async function billing(t: Test) {
  const { api, toggl } = await setUp(t);
  toggl.rates.set(WEBSITE, { cents: 100_00, currency: 'EUR' });
  planTasks(api, { 1: {}, 2: { parent: task(1) } });
  toggl.addAll([
    { user: ANA, start: '2026-10-05', description: '#1 [Scrum] [Task]', projectId: WEBSITE, billable: true },
    { user: BEN, start: '2026-10-06', description: '#2 [Scrum] [Task]', projectId: WEBSITE, billable: true },
    { user: BEN, start: '2026-10-07', description: 'Call', projectId: OLD_APP, billable: true, seconds: 1800 },
  ]);
  return { api, toggl, page: async (url: string) => (await settled(api, url)).text };
}

test('a page shows money only when asked, and its links, forms and downloads then keep asking', async (t) => {
  const { api, page } = await billing(t);
  for (const path of ['/', `/people/${BEN}`, '/entities', '/entities/fibery:scrum/task/1', '/entries']) {
    const plain = await page(`${path}?period=last-week`);
    t.notMatch(plain, '€', path);
    t.equal(linkTo(plain, 'Show amounts'), path + ASKED);

    const html = await page(path + ASKED);
    t.match(html, /€[12]00\.00/, path);
    t.equal(linkTo(html, 'Hide amounts'), `${path}?period=last-week`);
    t.match(html, /<form class="fields"[^>]*><input[^>]*"period"[^>]*><input type="hidden" name="amounts"/);
    t.match((await api.request({ url: linkTo(html, 'Every entry as CSV')! })).text, 'billable_amount_EUR');
  }
  for (const { href } of linksOf(await page(`/${ASKED}`)).filter((link) => /^\/\w+\?/.test(link.href)))
    t.equal((await api.request({ url: href })).status, 200, href);
  t.notMatch(linkTo(await page(`/people${ASKED}`), 'Totals as CSV'), 'amounts', 'a page without the switch');
});

test('unrated time is named, and a margin needs every rate and shared currencies', async (t) => {
  const { api, page } = await billing(t);
  const overview = () => page(`/${ASKED}`);
  t.has(figuresOf(await overview()), { Billable: '€200.00 0.50 h unrated', Cost: undefined });
  t.match(textOf(await overview()), '0.50 billable hours are unrated, and are in no amount. For cost and margin');

  addRate(api, { kind: 'cost', hourlyCents: 40_00 });
  t.has(figuresOf(await overview()), { Cost: '€100.00', Margin: '–' });
  t.match(textOf(await overview()), 'no margin while some time lacks a rate');
  t.match(rowsOf(await overview()).join('\n'), /^Example Books .* 2\.00 €200\.00 €80\.00 €120\.00$/m);

  addRate(api, { hourlyCents: 50_00, currency: 'USD' });
  t.has(figuresOf(await overview()), { Billable: '€200.00 $25.00', Margin: '–' });
  t.match(textOf(await overview()), 'not in the same currencies');

  addRate(api, { kind: 'cost', hourlyCents: 60_00, currency: 'USD', projectId: OLD_APP });
  t.has(figuresOf(await overview()), { Cost: '€80.00 $30.00', Margin: '€120.00 -$5.00' });
});

test("the tree's amounts add up as its hours do", async (t) => {
  const { api, page } = await billing(t);
  addRate(api, { hourlyCents: 50_00 });
  const amounts = async (query: string) =>
    rowsOf(await page(`/entities${ASKED}&${query}`))
      .slice(1)
      .map((row) => `${row.split(' ')[0]} ${row.split(' ').at(-1)}`);
  t.same(await amounts('open=all'), [
    'Task €200.00',
    'Without €100.00',
    'Task €100.00',
    'Still €25.00',
    'Total €225.00',
  ]);
  t.same(await amounts('q=Task 2'), ['Task €100.00', 'Other €100.00', 'Still €25.00', 'Total €225.00']);
});

test('amounts that have yet to arrive are marked and waited for, while the hours stand', async (t) => {
  const { api, toggl, page } = await billing(t);
  await page('/?period=last-week');
  api.app.db.run('UPDATE entries SET amount_cents = NULL, currency = NULL, is_priced = 0');
  api.app.db.run('UPDATE days SET priced_at = NULL');
  const release = hold(toggl);
  const { text } = await api.request({ url: `/${ASKED}` });
  t.has(figuresOf(text), { 'Total hours': '2.50', 'Billable so far': '2.50 h unrated' });
  t.match(textOf(text), 'The amounts are incomplete.');
  release();
  t.has(figuresOf(await page(refreshOf(text)!)), { Billable: '€200.00 0.50 h unrated' });
});
