import { test, type Test } from 'tap';
import { ADMIN_KEY, bearer, postForm } from '../access/visitor.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { setUp, startApp, type Env } from '../../support/app.js';
import { matchWholeLists } from '../../support/patterns.js';
import { planTasks, task } from './plans.js';
import { figuresOf, linksOf, linkTo, rowsOf, settled, textOf } from './reading.js';

const HOUR = 3600;

async function smallTeam(t: Test, env: Env = {}) {
  const { api, toggl, clock } = await setUp(t, { env });
  planTasks(api, {
    1: { title: 'Checkout', estimateSeconds: 10 * HOUR },
    2: { title: 'Payment form', parent: task(1), state: 'Shipped', done: true },
  });
  toggl.addAll([
    { user: ANA, start: '2026-09-29', seconds: 5 * HOUR, description: 'Old #1 [Scrum] [Task]' },
    { user: ANA, start: '2026-10-05', seconds: 2 * HOUR, description: 'Plan #1 [Scrum] [Task] [Shop]', billable: true },
    { user: BEN, start: '2026-10-06', seconds: 4 * HOUR, description: 'Form #2 [Scrum] [Task] [Shop]' },
    { user: BEN, start: '2026-10-09', seconds: 1.5 * HOUR, description: 'Payment * call' },
  ]);
  const page = async (url: string, headers = {}) => (await settled(api, url, headers)).text;
  return { api, toggl, clock, page };
}

test('the overview gives totals against the previous period, a table behind the chart, and the rankings', async (t) => {
  const html = await (await smallTeam(t)).page('/?period=last-week');
  t.same(figuresOf(html), {
    'Total hours': '7.50 up 50%',
    Matched: '80% down 20 pt',
    People: '2 up 1',
    Entities: '2 up 1',
  });
  const rows = rowsOf(html);
  for (const row of [
    'day Total Ben Example Ana Example',
    'Mon 5 Oct 2.00 – 2.00',
    'Ben Example 5.50 73%',
    'Payment * call 1.50 20%',
  ]) {
    t.ok(rows.includes(row), row);
  }
  t.match(
    rows.find((row) => row.startsWith('Checkout')),
    /Open All time 11\.00 of 10 h 2\.00$/,
  );
});

test("a running week's change leaves out today, and its total does not", async (t) => {
  const { page, toggl, clock } = await smallTeam(t);
  clock.set('2026-10-14T12:00:00Z');
  toggl.addAll([
    { start: '2026-10-12', seconds: 3 * HOUR },
    { start: '2026-10-14', seconds: HOUR },
  ]);
  const html = await page('/');
  t.equal(figuresOf(html)['Total hours'], '4.00 down 50%');
  t.match(textOf(html), '12 – 13 Oct 2026 against 5 – 6 Oct 2026');
});

test('a matched filter narrows every part of the page', async (t) => {
  const { page } = await smallTeam(t);
  const unmatched = await page('/?period=last-week&matched=false');
  t.has(figuresOf(unmatched), { 'Total hours': '1.50', Matched: '0%', Entities: '0' });
  t.notMatch(unmatched, 'Checkout');
  t.notMatch(await page('/?period=last-week&matched=true'), 'Payment * call');
});

test('links keep the period and the filters', async (t) => {
  const html = await (await smallTeam(t)).page('/?period=2026-10&billable=true&by=project&tag=');
  t.equal(linkTo(html, 'Previous period'), '/?billable=true&by=project&start_date=2026-09-01&end_date=2026-09-30');
  t.equal(linkTo(html, 'Next period'), undefined, 'there is none into the future');
  t.equal(linkTo(html, 'Ana Example'), '/people/101?period=2026-10&billable=true');
  t.equal(linkTo(html, 'Checkout'), '/entities/fibery:scrum/task/1?period=2026-10&billable=true');
  t.equal(linkTo(html, 'Remove the filter: Only Billable'), '/?period=2026-10&by=project');
  t.equal(
    linkTo(html, 'Totals as CSV'),
    '/downloads/report.csv?billable=true&start_date=2026-10-01&end_date=2026-10-31',
  );
});

test("an entity's page counts its children, and sets every stored day against the estimate", async (t) => {
  const { page } = await smallTeam(t);
  await page('/?period=last-week');
  const html = await page('/entities/fibery:scrum/task/1?period=last-week');
  t.same(figuresOf(html), {
    'Total hours': '6.00',
    'Without children': '2.00',
    People: '2',
    Entries: '2',
    Used: '11.00 h 110%',
    Over: '1.00 h',
    'Ran out': '6 Oct 2026',
  });
  t.match(textOf(html), '11.00 of 10 estimated hours 1.00 over');
  t.match(
    rowsOf(html).find((row) => row.startsWith('Payment form')),
    /Shipped 4\.00$/,
  );
  t.ok(rowsOf(html).includes('Ben Example 4.00 67%'));
  t.notMatch(textOf(html), 'include_descendants');
  t.equal(linkTo(html, 'Open in Fibery'), 'https://plans.example/1');
});

test('an entity is reached whatever its database and type are called', async (t) => {
  const { api, toggl } = await setUp(t);
  const names = ['R&D / Ops?', '..', '100% sure', 'Büro'];
  toggl.addAll(names.map((name) => ({ start: '2026-10-06', description: `Odd #7 [${name}] [Task]` })));
  const links = linksOf((await settled(api, '/entities?period=last-week')).text).filter(({ name }) => name === 'Odd');
  t.equal(links.length, names.length);
  for (const { href } of links) {
    const { pathname, search } = new URL(href, 'http://localhost');
    t.equal(figuresOf((await settled(api, pathname + search)).text)['Total hours'], '1.00', href);
  }
});

test('long lists go on, and their totals cover every row', async (t) => {
  const { page } = await smallTeam(t);
  const first = await page('/entries?period=last-week&limit=2');
  t.match(textOf(first), '3 entries 7.50 hours');
  matchWholeLists(t, rowsOf(await page(linkTo(first, 'Older')!)).slice(1), [/Plan #1/]);

  const people = await page('/people?period=last-week&limit=1');
  t.match(textOf(people), '3 people 7.50 hours');
  matchWholeLists(t, rowsOf(await page(linkTo(people, 'Show more')!)).slice(1), [
    /^Ben Example 5.50 73%/,
    /^Ana Example 2.00 27%/,
    /^Cho Example 0.00 0%/,
    /^Total 7.50 100%/,
  ]);
});

test('a bad address gets an error page that names the cause, and a malformed one costs no request', async (t) => {
  const { api, toggl } = await smallTeam(t);
  async function check(url: string, expected: number, cause: string) {
    const { status, headers, text } = await settled(api, url, { accept: 'text/html' });
    matchWholeLists(t, [status, headers['content-type'], textOf(text)], [expected, /html/, cause], url);
  }
  await check('/?perod=today', 400, 'Unknown parameter perod');
  await check('/?period=someday', 400, '"someday" is not a period');
  await check('/people?start_date=2026-02-30&end_date=2026-03-01', 400, 'must be a real date');
  await check('/?tag=a&tag=b', 400, 'tag is given more than once');
  await check('/?by=colour', 400, 'by: must be one of');
  await check('/people/101?user_id=102', 400, 'user_id cannot be given here');
  await check('/downloads/report.csv?billable=maybe', 400, 'must be true or false');
  await check('/no-such-page', 404, 'Nothing here');
  await check('/people/%zz', 400, 'malformed');
  t.same(toggl.requests, []);
  await check('/people/999', 404, 'No such person');
  await check('/entities/fibery:scrum/task/99', 404, 'No entry refers to');
  await check('/entries?period=last-week&cursor=x', 400, 'cursor');
});

test('without a Toggl token the page says how to set one', async (t) => {
  const { status, text } = await (await startApp(t, {})).get('/');
  t.equal(status, 503);
  t.match(text, /Not set up yet.*TOGGL_API_TOKEN/);
});

test('pages cannot be framed, run no inline code, and load only our own assets', async (t) => {
  const { api } = await smallTeam(t);
  const { headers, text } = await settled(api, '/?period=last-week');
  t.match(headers['content-security-policy'], /default-src 'none'.*frame-ancestors 'none'/);
  t.notMatch(headers['content-security-policy'], /unsafe|\*|http/);
  t.equal(headers['referrer-policy'], 'same-origin', 'so that a form sends its Origin');
  t.notMatch(text, /<style| style=| on\w+=/);
  const assets = [...text.matchAll(/(?:src|<link [^>]*href)="([^"]*)"/g)].map(([, url]) => url!);
  t.equal(new Set(assets).size, 3);
  for (const url of assets)
    t.match(await api.request({ url }), { status: 200, headers: { 'cache-control': /immutable/ } });
});

test('an unmatched activity is linked by its exact description, and the link can be undone', async (t) => {
  const { api, page } = await smallTeam(t);
  const link = (entity: string) =>
    postForm(api, '/attention/links?period=last-week', { description: 'Payment * call', entity });
  const matched = async () => figuresOf(await page('/?period=last-week')).Matched;

  t.match(await link('not a reference'), { status: 400, text: /role="alert".*value="not a reference"/ });
  const linked = await page(String((await link('#2 [Scrum] [Task]')).headers.location));
  t.match(textOf(linked), 'Payment * call now counts towards Payment form');
  t.match(textOf(linked), 'The rule took 1 entry (1.50 h) over the whole history.');
  matchWholeLists(t, (await api.get('links')).data, [{ kind: 'exact' }]);
  t.match(await matched(), /^100%/);

  await postForm(api, /action="([^"]*remove[^"]*)"/.exec(linked)![1]!, {});
  t.match(await matched(), /^80%/);
  t.match(
    textOf((await link('#99 [Scrum] [Task]')).text),
    'was not found',
    'a doubtful link is not passed over in silence',
  );
});

test('sharing publishes the view that was on show', async (t) => {
  const { api, page } = await smallTeam(t);
  const share = linkTo(await page('/people/102?period=last-week'), 'Share')!;
  t.match(await postForm(api, share, { widget: 'entity', title: 'Kept' }), {
    status: 400,
    text: /needs entity.*value="Kept"/,
  });
  await postForm(api, share, { widget: 'total', title: '', expires_in_days: '7' });
  await postForm(api, '/share?entity=fibery:scrum/task/1', { widget: 'entity' });
  matchWholeLists(t, (await api.get('embeds')).data, [
    { widget: 'total', query: { period: 'last-week', user_id: '102' }, expires_at: '2026-10-19T08:00:00Z' },
    { widget: 'entity', query: { period: 'this-week' }, expires_at: null },
  ]);
});

test('a key is offered only what it may do', async (t) => {
  const { api, page } = await smallTeam(t, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  async function offered(input: object) {
    const { key } = (await api.post('keys', { name: 'Test', ...input }, bearer(ADMIN_KEY))).data;
    const html = await page('/attention?period=last-week', bearer(key));
    const links = ['People', 'Digest', 'Embeds', 'Share'].filter((name) => linkTo(html, name));
    return html.includes('Link to this entity') ? [...links, 'Link'] : links;
  }
  t.same(await offered({ level: 'write' }), ['People', 'Digest', 'Embeds', 'Share', 'Link']);
  t.same(await offered({ level: 'read' }), ['People', 'Digest']);
  t.same(await offered({ level: 'write', user_id: BEN }), ['Digest']);
});
