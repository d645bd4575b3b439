import { test, type Test } from 'tap';
import { sumOf } from '../../../src/core/collections.js';
import { linesOf, rollUp, treeOf } from '../../../src/features/dashboard/entity-tree.js';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { filterInput } from '../../../src/surfaces/operations/inputs.js';
import { BEN } from '../../fakes/toggl-data.js';
import { isReport, PLAN_402 } from '../../fakes/toggl.js';
import { setUp } from '../../support/app.js';
import { planTasks, task } from './plans.js';
import { figuresOf, linkTo, rowsOf, settled, textOf } from './reading.js';

const HOUR = 3600;
const PAGE = '/entities?period=last-week';

/** Shop > Checkout > Café form, and Blog. Last week has 10 hours, of which 1 is unmatched. */
async function team(t: Test) {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_HISTORY_START: '2026-09-01' } });
  planTasks(api, {
    1: { title: 'Shop', estimateSeconds: 100 * HOUR },
    2: { title: 'Checkout', parent: task(1), estimateSeconds: 10 * HOUR },
    3: { title: 'Café form', parent: task(2), state: 'Shipped', done: true },
    4: { title: 'Blog', estimateSeconds: 2 * HOUR },
  });
  toggl.addAll([
    { start: '2026-09-02', seconds: 5 * HOUR, description: 'Old #3 [Scrum] [Task]' },
    { start: '2026-10-05', seconds: 2 * HOUR, description: 'Plan #2 [Scrum] [Task]', billable: true },
    { start: '2026-10-06', seconds: 4 * HOUR, description: 'Build #3 [Scrum] [Task]', user: BEN },
    { start: '2026-10-07', seconds: 3 * HOUR, description: 'Write #4 [Scrum] [Task]' },
    { start: '2026-10-08', seconds: HOUR, description: 'Call' },
  ]);
  return { api, toggl, page: async (url = PAGE) => (await settled(api, url.replace(/#.*/, ''))).text };
}

/** Each row as its name and its figures, without the reference, the state and what only a phone shows. */
const tableOf = (html: string) =>
  rowsOf(html.replace(/<span class="note.*?<\/div><\/div><\/div>|<td class="wide-only state">.*?<\/td>/g, '')).slice(1);

test('the tree rolls time up, shares it out once, and sets all-time hours against estimates', async (t) => {
  const { page } = await team(t);
  const [shop, checkout] = ['Shop 6.00 60% 11.00 100 h', 'Checkout 6.00 11.00 10 h 1.00'];
  const rest = ['Blog 3.00 30% 3.00 2 h 1.00', 'Still to review 1.00 10%', 'Total 10.00 100%'];
  const closed = await page();
  t.strictSame(tableOf(closed), [shop, ...rest]);
  const opened = await page(linkTo(closed, 'Open Shop'));
  t.strictSame(tableOf(opened), [shop, checkout, ...rest]);
  const deep = await page(linkTo(opened, 'Open Checkout'));
  t.strictSame(tableOf(deep), [shop, checkout, 'Without children 2.00', 'Café form 4.00 9.00', ...rest]);
  t.strictSame(tableOf(await page(linkTo(closed, 'Open all'))), tableOf(deep));
  t.strictSame(tableOf(await page(linkTo(deep, 'Close Shop'))), tableOf(closed));
  t.strictSame(tableOf(await page(linkTo(closed, 'List'))), [
    'Café form 4.00 40% 9.00',
    rest[0],
    'Checkout 2.00 20% 11.00 10 h 1.00',
    ...rest.slice(1),
  ]);
  t.strictSame(tableOf(await page(`${PAGE}&limit=1`)), [shop, '1 more 3.00 30%', ...rest.slice(1)]);
  t.match(textOf(await page('/entities/fibery:scrum/task/1?period=last-week')), 'All time 11.00 of 10 h 6.00');
});

test("under every kind of filter, the top rows add up to the overview's total", async (t) => {
  const { page } = await team(t);
  const filters = [
    'search=plan',
    'state=shipped',
    'done=false',
    'type=task',
    'matched=true',
    'matched=false',
    'billable=true',
    'user_id=ben',
    'entity=checkout',
    'entity=checkout&include_descendants=true',
    'exclude_tag=x',
  ];
  for (const filter of filters) {
    const total = figuresOf(await page(`/?period=last-week&${filter}`))['Total hours']!.split(' ')[0];
    const rows = tableOf(await page(`${PAGE}&open=all&${filter}`));
    t.equal(rows.pop(), `Total ${total} 100%`, filter);
    t.equal(
      sumOf(rows, (row) => Number(/([\d.]+) \d+%/.exec(row)?.[1] ?? 0)),
      Number(total),
      filter,
    );
  }
});

test("an estimate is set against everyone's time, whoever the page is about", async (t) => {
  const { page } = await team(t);
  t.ok(tableOf(await page(`${PAGE}&open=all&user_id=ben`)).includes('Checkout 4.00 11.00 10 h 1.00'));
  t.match(textOf(await page('/people/ana?period=last-week')), 'All time 11.00 of 10 h 2.00');
  t.match(
    textOf(await page('/entities/fibery:scrum/task/2?period=last-week&user_id=ben')),
    /11\.00 of 10 estimated hours 1\.00 over Everyone's/,
  );
});

test('search and order are kept in the address, and leave the total whole', async (t) => {
  const { api, page } = await team(t);
  const found = await page(`${PAGE}&q=CAFE&order=title`);
  t.strictSame(tableOf(found), [
    'Café form 4.00 40% 9.00',
    'Other entities 5.00 50%',
    'Still to review 1.00 10%',
    'Total 10.00 100%',
  ]);
  t.equal(linkTo(found, 'Last month'), '/entities?period=last-month&q=CAFE&order=title');
  t.equal(linkTo(found, 'Overview'), '/?period=last-week');
  t.match(textOf(await page(`${PAGE}&q=o`)), /4 entities found.*has 9\.00 hours/, 'a match under a match counts once');
  t.match(textOf(await page(`${PAGE}&q=chekout`)), /Did you mean "Checkout".*0 entities found/);
  for (const [order, first] of Object.entries({
    title: 'Blog',
    over_estimate: 'Blog',
    estimate: 'Shop',
    all_time: 'Shop',
  })) {
    t.match(tableOf(await page(`${PAGE}&order=${order}`))[0], first, order);
  }
  t.match(await api.request({ url: `${PAGE}&order=size` }), { status: 400, text: /order: must be one of/ });
  t.match(await api.request({ url: '/?q=shop' }), { status: 400, text: /Unknown parameter q/ });
});

test("all-time hours say when they are incomplete, and the period's stay whole", async (t) => {
  const { api, toggl, page } = await team(t);
  await api.get('reports/summary', { start_date: '2026-09-28', end_date: '2026-10-11' });
  toggl.intercept((request, proceed) => (isReport(request) ? PLAN_402 : proceed()));
  const html = await page();
  t.equal(tableOf(html)[0], 'Shop 6.00 60% ≥ 6.00 100 h');
  t.match(textOf(html), /All time so far.*Total 10\.00.*All-time hours are incomplete/);
  t.match(textOf(await page('/?period=last-week')), /≥ 6\.00 of 10 h.*All-time hours are incomplete/);
});

test('thousands of entities make a short page that loses no second', async (t) => {
  const entities: any[] = Array.from({ length: 12_000 }, (_, id) => ({
    key: `e${id}`,
    parent: id < 3 ? null : { key: `e${id % 3}` },
  }));
  const branches = rollUp(
    entities,
    entities.map((entity): any => ({ entity, duration_seconds: 1 })),
  );
  const tops = treeOf(branches, () => true);
  for (const open of ['all', branches.at(-1)] as const) {
    const lines = linesOf(tops, open, 250);
    t.ok(lines.length < 260);
    t.equal(
      sumOf(lines, (line) => (line.kind === 'entity' && line.isOpen ? 0 : line.rows.length)),
      12_000,
    );
  }
});

test('the filter menu has every filter, and a name shows as the person whom it means', async (t) => {
  const { page } = await team(t);
  const html = await page('/?period=last-week&user_id=ben');
  t.strictSame(
    Object.keys(filterInput).filter(
      (name) => !new RegExp(`<(select|input( type="checkbox")?) name="${name}"`).test(html),
    ),
    [],
  );
  t.match(html, '<option value="ben" selected>Ben Example');
  t.ok(linkTo(html, 'Remove the filter: Person Ben Example'));
  t.match(await page('/people/ben?period=last-week'), />Ben Example<\/h1>/);
});

test('references that an alias would mend are not also references to nothing', async (t) => {
  const { api, track } = await setUpFibery(t);
  for (const id of [1, 2, 3]) track(`Work #${id} [Olden] [Chore]`, HOUR);
  track('Typo #99 [Scrum] [Task]');
  for (const limit of [10, 1]) {
    const text = textOf((await settled(api, `/attention?period=last-week&limit=${limit}`)).text);
    t.match(text, /References to nothing 1 .* Typo Task #99 .*Unknown database names 1 .*3 references/);
    t.notMatch(text, 'Chore #');
  }
});
