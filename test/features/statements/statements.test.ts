import ExcelJS from 'exceljs';
import { test, type Test } from 'tap';
import { addRate, OLD_APP } from '../../engine/reports/money/set-up.js';
import { BEN } from '../../fakes/toggl-data.js';
import { hasWholeLists } from '../../support/patterns.js';
import { ADMIN, billing, BOOKS, HOUR, keyFor, postForm, SEPTEMBER, WITH_KEY } from '../closings/set-up.js';
import { planTasks, task } from '../dashboard/plans.js';

const ASKED = { ...SEPTEMBER, client: BOOKS };
const MINUTE = 60;

/** 88 minutes for the client, of which 10 are not billable, at a euro a minute. */
async function month(t: Test, env = {}) {
  const world = await billing(t, { env });
  const { api, bill } = world;
  planTasks(api, {
    1: { title: 'Shop' },
    2: { title: 'Basket', parent: task(1) },
    3: { title: '=Coupons <b>', parent: task(2) },
  });
  addRate(api, { kind: 'cost', hourlyCents: 4321, currency: 'USD' });
  bill({ description: '#3 [Scrum] [Task]', seconds: 4 * MINUTE });
  bill({ description: '#3 [Scrum] [Task]', seconds: 4 * MINUTE, user: BEN });
  bill({ description: '#3 [Scrum] [Task]', seconds: 20 * MINUTE, start: '2026-09-11' });
  const basket = bill({ description: '#2 [Scrum] [Task]', seconds: 50 * MINUTE });
  bill({ description: 'Lunch', seconds: 10 * MINUTE, billable: false });
  bill({ description: 'For another client', projectId: OLD_APP });
  return { ...world, basket };
}

async function sheetsOf(bytes: Buffer) {
  const { worksheets } = await new ExcelJS.Workbook().xlsx.load(bytes as never);
  return worksheets.map((sheet) => sheet.getSheetValues().flatMap((row: any) => [row.slice(1)])) as any[][][];
}

test('work is listed by title at the chosen level, with the totals of a report and no cost', async (t) => {
  const { api } = await month(t);
  const linesAt = async (level: string) =>
    (await api.get('statements', { ...ASKED, level })).data.lines.map(
      (line: any) => `${line.title} ${line.duration_seconds / MINUTE}`,
    );
  t.same(await linesAt('entity'), ['Basket 50', '=Coupons <b> 28', 'Other work 10']);
  t.same(await linesAt('parent'), ['Shop 50', 'Basket 28', 'Other work 10']);
  t.same(await linesAt('root'), ['Shop 78', 'Other work 10']);

  const full = { client: 'example books', amounts: true, entries: true };
  const { data, text } = await api.get('statements', full);
  const { totals } = (await api.get('reports/summary', { ...ASKED, amounts: true })).data;
  t.has(data, { client: BOOKS, totals: { duration_seconds: totals.duration_seconds } });
  t.same(data.totals.amounts, [{ currency: 'EUR', billable_cents: totals.amounts[0].billable_cents }]);
  t.same(data.notes, ['Of the exact time, 0:10:00 is not billable.']);
  const page = (await api.get('/statements', full)).text;
  t.match(page, /=Coupons &lt;b>.*€78\.00/);
  for (const shown of [text, page]) t.notMatch(shown, /cost|USD|\$|another client|@example/i);
  t.notMatch((await api.get('statements', { ...ASKED, entries: true })).text, /amounts|unrated/);
});

test('on the Free plan, where nothing is marked billable, a client is not told that the work is free', async (t) => {
  const { api, bill, later } = await billing(t);
  bill({ description: 'Design', billable: false });
  const asked = { ...ASKED, entries: true };
  t.notMatch((await api.get('/statements', asked)).text, 'not billable');
  const [, listed] = await sheetsOf((await api.get('statements', { ...asked, format: 'xlsx' })).bytes);
  t.same(listed![0], ['Day', 'Person', 'Work', 'Description', 'Exact time', 'Hours']);

  await api.post('rates', { amount: 80, currency: 'EUR', include_non_billable: true, start_date: '2026-09-10' });
  bill({ description: 'Pitch', billable: false, start: '2026-09-01', seconds: 10 * MINUTE });
  later();
  await api.post('closings', SEPTEMBER);
  for (const input of [asked, { ...asked, amounts: true }, { closing: 1, entries: true }]) {
    const { data, text } = await api.get('statements', input);
    t.same(
      data.entries.map(({ billable }: any) => billable),
      [false, true],
    );
    t.same(data.notes, ['Of the exact time, 0:10:00 is not billable.']);
    t.equal(text.includes('8000'), 'amounts' in input);
  }
});

test("a statement is dated in the team's time zone", async (t) => {
  const { api, bill, clock } = await billing(t, { env: { HOURBRIDGE_TIMEZONE: 'Pacific/Auckland' } });
  bill();
  clock.advance((Date.parse('2026-10-31T20:00:00Z') - clock.now()) / 1000);
  t.match((await api.get('/statements', ASKED)).text, 'As tracked on 1 Nov 2026');
});

test('a mistyped id does not give its title a second line', async (t) => {
  const { api, bill } = await month(t);
  bill({ description: 'Basket #200 [Scrum] [Task]', seconds: MINUTE });
  hasWholeLists(t, (await api.get('statements', ASKED)).data.lines[0], {
    title: 'Basket',
    keys: ['fibery:scrum/task/2', 'fibery:scrum/task/200'],
    duration_seconds: 51 * MINUTE,
  });
});

test('rounding names its rule, keeps the exact time and the amounts, and does not depend on the level', async (t) => {
  const { api } = await month(t);
  const cases = [
    [{ round: 'up' }, 15 + 15 + 30 + 60 + 15, 'Each entry is rounded up to a multiple of 15 minutes.'],
    [{ round: 'nearest' }, 15 + 45 + 15, 'Each entry is rounded to the nearest 15 minutes.'],
    [
      { round: 'up', round_per: 'day', round_minutes: 10 },
      10 + 20 + 50 + 10,
      "Each day's time on each piece of work is rounded up to a multiple of 10 minutes.",
    ],
    [
      { round: 'nearest', round_per: 'day', round_minutes: 16 },
      16 + 16 + 48 + 16,
      "Each day's time on each piece of work is rounded to the nearest 16 minutes.",
    ],
  ] as const;
  for (const [rule, minutes, note] of cases) {
    for (const level of ['entity', 'root']) {
      const { lines, totals, notes } = (await api.get('statements', { ...ASKED, ...rule, level, amounts: true })).data;
      hasWholeLists(t, totals, {
        rounded_seconds: minutes * MINUTE,
        duration_seconds: 88 * MINUTE,
        amounts: [{ billable_cents: 7800 }],
      });
      t.equal(
        lines.reduce((sum: number, line: any) => sum + line.rounded_seconds, 0),
        totals.rounded_seconds,
      );
      t.same(notes.slice(0, 2), [note, 'Amounts are for the exact time. Rounding changes the hours only.']);
    }
  }
  t.match((await api.get('statements', { ...ASKED, round_minutes: 5 })).error.message, /go with round/);
  t.match((await api.get('statements', { ...ASKED, round: 'up', round_minutes: 0 })).error.message, /from 1 to 480/);
  t.match((await api.get('statements', SEPTEMBER)).error.message, /client is required/);
});

test('the workbook has numbers that sum, text that stays text, and the notes', async (t) => {
  const { api } = await month(t);
  const { bytes, headers } = await api.get('statements', {
    ...ASKED,
    amounts: true,
    entries: true,
    round: 'up',
    format: 'xlsx',
  });
  t.match(headers['content-disposition'], 'hourbridge_statement-example-books_2026-09-01_2026-09-30.xlsx');
  const [rows = [], entries = []] = await sheetsOf(bytes);
  const rowOf = (first: string) => rows.find(([cell]) => cell === first)!;
  t.same(rowOf('Work'), ['Work', 'Exact time', 'Exact hours', 'Rounded hours', 'Amount (EUR)']);
  t.same(rowOf('=Coupons <b>').slice(2), [28 / 60, 1, 28]);
  t.same(rowOf('Total').slice(2), [88 / 60, 2.25, 78]);
  t.ok(rowOf('Each entry is rounded up to a multiple of 15 minutes.'));
  t.equal(entries.length, 6);
});

test('a statement from a closing is its record, and needs no request', async (t) => {
  const { api, toggl, basket, later } = await month(t);
  const options = { client: BOOKS, amounts: true, entries: true, level: 'parent' };
  const { lines, totals, entries } = (await api.get('statements', { ...SEPTEMBER, ...options })).data;
  await api.post('closings', SEPTEMBER);
  toggl.remove(basket.id);
  later();
  const asked = toggl.requests.length;
  t.has((await api.get('statements', { closing: 1, ...options })).data, { closing: '1', lines, totals, entries });
  t.equal((await api.get('statements', { closing: 1, client: BOOKS, billable: true })).data.totals.entries, 4);
  t.equal(
    (await api.get('/statements', { closing: 1, client: BOOKS, period: 'today', round_minutes: 15 })).status,
    200,
  );
  t.equal(toggl.requests.length, asked);
  const problem = async (query: object) => (await api.get('statements', { closing: 1, ...query })).error.message;
  t.match(await problem({}), /client is required: closing 1 has "Example Books"/);
  t.match(await problem({ client: 'Example Boks' }), /recorded no client.*Example Books/);
  t.match(await problem(ASKED), /period cannot be given with closing/);
});

test('a link shows the statement as it was shared, with no key, until it expires or is revoked', async (t) => {
  const { api, toggl, basket, later, clock } = await month(t, WITH_KEY);
  const share = async (input: object, headers = ADMIN) => api.post('statements/links', { ...ASKED, ...input }, headers);
  const writer = await keyFor(api, { level: 'write' });
  t.equal((await share({ amounts: true }, writer)).status, 403);
  const [priced, plain] = [(await share({ amounts: true, expires_in_days: 1 })).data, (await share({}, writer)).data];
  const open = (url: string, query = {}) => api.get(new URL(url).pathname, query);
  t.equal(plain.expires_at, '2026-11-11T08:00:00Z');
  toggl.remove(basket.id);
  later();

  const asked = toggl.requests.length;
  t.match((await open(priced.url)).text, /Basket.*€78\.00/);
  t.notMatch((await open(plain.url, { amounts: true, entries: true })).text, /€|Lunch|Ben|<nav/);
  t.match(JSON.stringify(await sheetsOf((await open(priced.xlsx_url)).bytes)), /Basket/);
  t.equal(toggl.requests.length, asked);
  const token = plain.url.split('/').at(-1);
  t.notMatch(JSON.stringify([api.app.db.all('SELECT * FROM statement_links'), api.logs]), token);

  clock.advance(24 * HOUR);
  t.same(
    (await api.get('statements/links', {}, writer)).data.map((link: any) => link.expired),
    [false, true],
  );
  await api.delete(`statements/links/${plain.id}`, writer);
  for (const url of [priced.url, priced.xlsx_url, plain.url])
    t.match(await open(url), { status: 404, text: /no longer works/ });
});

test('a statement in doubt says so wherever it goes, and is not shared', async (t) => {
  const { api, toggl, later } = await month(t);
  t.match((await postForm(api, '/statements/links', ASKED)).text, /Your link is ready.*\/statement\/[\da-f]{40}/s);
  t.match((await api.get('/statements')).text, 'action="/statements/links/1/revoke"');
  t.match((await api.post('statements/links', { ...ASKED, client: 'Nobody' })).error.message, /is empty/);
  later();
  toggl.failNext({ status: 500 }, { times: 100 });
  t.match((await api.get('/statements', ASKED)).text, /<article.*may be out of date/s);
  const file = await api.get('/statements/download', ASKED);
  t.match(file.headers['content-disposition'], '_stale.xlsx');
  t.match(JSON.stringify(await sheetsOf(file.bytes)), 'may be out of date');
  t.match((await api.post('statements/links', ASKED)).error.message, /Nothing was shared.*stale/);
});

test('a key for one person gets a statement of their own time, and cannot share', async (t) => {
  const { api } = await month(t, WITH_KEY);
  await api.post('closings', { ...SEPTEMBER, user_id: 'Ana' }, ADMIN);
  const ben = await keyFor(api, { level: 'write', user_id: 'ben@example.com' });
  t.equal((await api.get('statements', ASKED, ben)).data.totals.duration_seconds, 4 * MINUTE);
  t.notMatch((await api.get('/statements', { ...ASKED, entries: true }, ben)).text, /Ana |ana@|Sample Ferries/);
  t.equal((await api.get('statements', { ...ASKED, amounts: true }, ben)).status, 403);
  t.equal((await api.post('statements/links', ASKED, ben)).status, 403);
});
