import { test, type Test } from 'tap';
import { isReport, PLAN_402 } from '../../fakes/toggl.js';
import { setUp, startApp, syncOnly } from '../../support/app.js';
import { figuresOf, linkTo, refreshOf, rowsOf, settled, textOf } from './reading.js';
import { hold } from './slow-toggl.js';

const LAST_WEEK = '/?period=last-week';

async function twoWeeks(t: Test) {
  const { api, toggl, clock, env } = await setUp(t);
  toggl.addAll(
    ['2026-09-29', '2026-10-05', '2026-10-10'].map((start) => ({ start, description: 'Work #1 [Scrum] [Task]' })),
  );
  await api.get('users');
  const page = async (url: string) => (await api.request({ url })).text;
  const sync = (dates: Parameters<typeof syncOnly>[3]) => syncOnly(t, env, clock, dates);
  return { api, toggl, clock, sync, page, finalPage: async (url: string) => (await settled(api, url)).text };
}

test('a period and the one before share one request, and further pages cost none once the history is known', async (t) => {
  const { toggl, page, finalPage } = await twoWeeks(t);
  const html = await finalPage(LAST_WEEK);
  t.equal(figuresOf(html)['Total hours'], '2.00 up 100%');
  t.match(textOf(html), 'Fetched from Toggl just now');
  t.equal(toggl.reportRequests().length, 1);

  await finalPage('/?period=all-time');
  const spent = toggl.requests.length;
  for (const path of ['/', '/people', '/people/101', '/entities/fibery:scrum/task/1', '/attention', '/entries']) {
    await page(`${path}?period=last-week`);
  }
  t.equal(toggl.requests.length, spent);
});

test('while Toggl is slow the page shows progress and no total, and then fills in', async (t) => {
  const { toggl, page, finalPage } = await twoWeeks(t);
  const release = hold(toggl);
  const loading = await page(LAST_WEEK);
  t.match(textOf(loading), /\b0 of 7 days/);
  t.same(figuresOf(loading), {});

  release();
  t.equal(figuresOf(await finalPage(refreshOf(loading)!))['Total hours'], '2.00 up 100%');
  t.equal(toggl.reportRequests().length, 1);
});

test('the very first page waits for the Toggl profile, and does not ask for it again once that has failed', async (t) => {
  const { api, toggl } = await setUp(t);
  const release = hold(toggl, () => true);
  const { text } = await api.get('/');
  t.match(textOf(text), 'Fetching from Toggl');

  release({ status: 500 });
  await api.app.sharedTasks.idle();
  const spent = toggl.requests.length;
  t.match(await settled(api, refreshOf(text)!), { status: 502, text: /HTTP 500/ });
  t.equal(toggl.requests.length, spent);
});

test('figures from some of the days say so, and are compared with nothing', async (t) => {
  const { api, toggl, sync, page } = await twoWeeks(t);
  await sync({ start_date: '2026-09-28', end_date: '2026-10-07' });
  const release = hold(toggl);
  const loading = await page(LAST_WEEK);
  t.match(textOf(loading), /\b3 of 7 days/);
  t.same(figuresOf(loading), {
    'Total hours so far': '1.00',
    'Matched so far': '100%',
    'People so far': '1',
    'Entities so far': '1',
  });
  t.ok(rowsOf(loading).includes('Sat 10 Oct not fetched –'));

  release({ status: 500 });
  await api.app.sharedTasks.idle();
  const partial = await page(refreshOf(loading)!);
  t.match(textOf(partial), /Some days are missing.*HTTP 500.*Total hours so far/);
  t.match(await api.request({ url: linkTo(partial, 'Totals as CSV')! }), { status: 502, text: /could not be fetched/ });
});

test('a whole period is not compared with a part of the one before', async (t) => {
  const { toggl, sync, finalPage } = await twoWeeks(t);
  await sync({ start_date: '2026-09-29', end_date: '2026-10-11' });
  toggl.intercept(() => PLAN_402);
  const html = await finalPage(LAST_WEEK);
  t.equal(figuresOf(html)['Total hours'], '2.00');
  t.match(textOf(html), /No comparison: 28 Sept? – 4 Oct 2026 could not be fetched/);
});

test('a fetch that fails between two polls ends the polling, and only a person starts another', async (t) => {
  const { api, toggl, page, finalPage } = await twoWeeks(t);
  const release = hold(toggl);
  const loading = await page(LAST_WEEK);
  release({ status: 500 });
  await api.app.sharedTasks.idle();
  t.equal(toggl.reportRequests().length, 4, 'one try and its three retries');

  const failed = await page(refreshOf(loading)!);
  t.match(textOf(failed), /This period could not be fetched.*HTTP 500/);
  t.equal(refreshOf(failed), undefined);
  t.equal(toggl.reportRequests().length, 4);

  toggl.intercept();
  t.equal(figuresOf(await finalPage(linkTo(failed, 'Try again')!))['Total hours'], '2.00 up 100%');
});

test('old figures are shown as old when Toggl fails, at the cost of one attempt a page', async (t) => {
  const { api, toggl, clock, finalPage } = await twoWeeks(t);
  await finalPage(LAST_WEEK);
  clock.advance(2 * 3600);
  toggl.intercept((request, proceed) => (isReport(request) ? PLAN_402 : proceed()));
  const html = await finalPage(LAST_WEEK);
  t.match(textOf(html), /Fetched from Toggl 2 hours ago.*These are the last known figures/);
  t.equal(figuresOf(html)['Total hours'], '2.00 up 100%');
  await api.app.sharedTasks.idle();
  t.equal(toggl.reportRequests().length, 2);
});

test('polling has an end', async (t) => {
  const { toggl, page } = await twoWeeks(t);
  const release = hold(toggl);
  t.ok(refreshOf(await page(`${LAST_WEEK}&poll=199`)));
  t.equal(refreshOf(await page(`${LAST_WEEK}&poll=200`)), undefined);
  release();
});

test('an empty period offers a way on, and the demo says what it is', async (t) => {
  const empty = await (await twoWeeks(t)).finalPage('/?period=last-week&tag=none');
  t.equal(linkTo(empty, 'Clear the filters'), LAST_WEEK);
  t.notMatch(empty, 'Demo');
  t.match(
    textOf((await (await startApp(t, {}, { demo: true })).get('/')).text),
    /Demo: an invented team.*Invented data/,
  );
});
