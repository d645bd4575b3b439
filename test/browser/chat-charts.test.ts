import { test, type Test } from 'tap';
import { DIMENSIONS } from '../../src/core/dimensions.js';
import { BEN } from '../fakes/toggl-data.js';
import { planTasks, task } from '../features/dashboard/plans.js';
import { hold } from '../features/dashboard/slow-toggl.js';
import { setUp, startApp, syncOnly, type Env } from '../support/app.js';
import { testClock } from '../support/clock.js';
import { connectTo } from '../surfaces/mcp/clients.js';
import { openChat } from './chat.js';
import { barriersIn } from './chromium.js';

const [REPORT, ENTITY] = ['get_time_report', 'get_entity_time'];
const WEEK = { period: 'last-week' };
const FEATURE = { ...WEEK, entity: 'fibery:scrum/task/1' };
const MARKUP = '<img src=x onerror=alert(1)></script>';

/** From the answer's own hours, and not through the view's formatter. */
const hoursOf = ({ duration_hours: hours }: any) => hours.toLocaleString('en-US', { minimumFractionDigits: 2 });

const demo = async (t: Test, env: Env = {}) => connectTo(t, await startApp(t, env, { demo: true, clock: testClock() }));

/** Task 1 has 2 hours of its own last week, 1.5 on its child, and 1 in the week before, against an estimate of 4. */
async function smallTeam(t: Test, title = 'Search') {
  const { api, toggl, clock, env } = await setUp(t);
  planTasks(api, { 1: { title, estimateSeconds: 14_400 }, 2: { title: 'Index', parent: task(1) } });
  toggl.addAll([
    { start: '2026-09-29', seconds: 3600, description: 'Plan #1 [Scrum] [Task]' },
    { start: '2026-10-05', seconds: 7200, description: 'Plan #1 [Scrum] [Task]' },
    { user: BEN, start: '2026-10-06', seconds: 5400, description: 'Build #2 [Scrum] [Task]' },
  ]);
  await syncOnly(t, env, clock, { start_date: '2026-09-28', end_date: '2026-10-07' });
  return { toggl, clock, assistant: await connectTo(t, api) };
}

test("in every grouping, each figure is the answer's own, and nothing is loaded from outside", async (t) => {
  const assistant = await demo(t);
  const chat = await openChat(t, assistant);
  const times = ['day', 'week', 'month'];

  for (const group_by of [...DIMENSIONS.filter((name) => !times.includes(name)), 'user,type', 'day,tag']) {
    const { data } = await chat.ask(REPORT, { ...WEEK, group_by });
    t.equal((await chat.figures())['Total hours'], hoursOf(data.totals), group_by);
    t.strictSame(
      (await chat.bars()).map(([, hours]) => hours),
      data.rows.map(hoursOf),
      group_by,
    );
  }
  t.match(await chat.text(), 'only once in the total');

  for (const unit of times) {
    const input = { period: unit === 'day' ? 'last-week' : 'last-60-days', order: 'natural' };
    const { data } = await assistant.call(REPORT, { ...input, group_by: unit });
    for (const group_by of [unit, `${unit},user`, `project,${unit}`]) {
      const { data: split } = await chat.ask(REPORT, { ...input, group_by });
      const columns = (await chat.columns()).filter(([, total]) => total !== '0.00');
      t.strictSame(
        columns.map(([, total]) => total),
        data.rows.map(hoursOf),
        group_by,
      );
      const cells = columns.flatMap((column) => column.slice(2)).filter((cell) => cell !== '–');
      t.strictSame(cells.sort(), group_by === unit ? [] : split.rows.map(hoursOf).sort(), group_by);
    }
  }

  await chat.view.locator('.column').first().hover();
  t.match(await chat.view.locator('.tip').innerText(), (await chat.columns())[0]![1]!);
  t.strictSame([chat.errors, chat.requests], [[], []]);
});

test('a page of rows says that it is one, and its missing days are never drawn as idle', async (t) => {
  const assistant = await demo(t, { HOURBRIDGE_TOOL_RESULT_CHARS: '10000' });
  const chat = await openChat(t, assistant);
  const input = { period: 'last-month', group_by: 'day,user' };
  const first = await chat.ask(REPORT, input);
  t.match(await chat.text(), first.metadata.warnings[0]);

  const { data } = await chat.ask(REPORT, { ...input, limit: 3, cursor: first.metadata.next_cursor });
  t.match(await chat.text(), `holds 3 of ${data.total_rows} rows`);
  t.equal((await chat.figures())['Total hours'], hoursOf(data.totals));
  t.strictSame([await chat.columns(), (await chat.bars()).map(([, hours]) => hours)], [[], data.rows.map(hoursOf)]);

  const { root } = (await assistant.call(REPORT, { period: 'last-month', group_by: 'root', matched: true })).data
    .rows[0];
  const cut = await chat.ask(ENTITY, { period: 'last-month', entity: root.key, include_descendants: true });
  t.ok(cut.metadata.truncated);
  t.match(await chat.text(), 'only some of the days or people');
  t.equal((await chat.figures())['With children'], hoursOf(cut.data.totals_with_descendants));
  t.strictSame(await chat.columns(), []);
});

test("an entity's estimate is set against all its time, and its lists count its children", async (t) => {
  const chat = await openChat(t, (await smallTeam(t)).assistant);
  await chat.ask(ENTITY, { ...FEATURE, include_descendants: true });
  t.strictSame(await chat.figures(), { 'With children': '3.50', 'Without children': '2.00', Entries: '2' });
  t.match(await chat.text(), /4\.50 of 4 estimated hours\s+0\.50 over/);
  t.strictSame((await chat.columns()).slice(0, 3), [
    ['Mon 5 Oct', '2.00'],
    ['Tue 6 Oct', '1.50'],
    ['Wed 7 Oct', '0.00'],
  ]);
  t.strictSame((await chat.bars()).at(-1), ['Index', '1.50']);

  await chat.ask(ENTITY, FEATURE);
  t.notMatch(await chat.text(), 'include_descendants');
  t.strictSame((await chat.columns())[1], ['Tue 6 Oct', '1.50'], 'the children count without being asked for');
  t.strictSame((await chat.bars()).slice(0, 2), [
    ['Ana Example', '2.00'],
    ['Ben Example', '1.50'],
  ]);

  await chat.ask(REPORT, { ...WEEK, user_id: 'ben', entity: 'inde' });
  t.match(await chat.text(), /Person\s+Ben Example\s+Entity\s+Index/, 'names are shown as they were understood');
});

test('missing days, old figures, no time, a failure and a cancelled call each say so', async (t) => {
  const { assistant, toggl, clock } = await smallTeam(t);
  const chat = await openChat(t, assistant);
  const fetched = { start_date: '2026-10-05', end_date: '2026-10-07' };
  await chat.ask(REPORT, { ...fetched, search: 'nothing like it', tag: null });
  t.match(await chat.text(), /Search\s+nothing like it\s+No description .*\s+No time was found/);

  hold(toggl)({ status: 400 });
  const partial = await chat.ask(REPORT, { ...WEEK, group_by: 'day', allow_partial: true });
  t.match(await chat.text(), 'These figures are incomplete.');
  t.match(await chat.text(), partial.metadata.warnings[0]);
  t.equal((await chat.figures())['Total hours so far'], '3.50');
  t.strictSame((await chat.columns())[3], ['Thu 8 Oct', 'not fetched']);
  await chat.ask(ENTITY, { ...FEATURE, allow_partial: true });
  t.match(await chat.text(), 'At least 4.50 of 4 estimated hours');
  await chat.ask(REPORT, { period: '2026-08', allow_partial: true });
  t.match(await chat.text(), 'No time in the days fetched so far');

  clock.advance(3 * 86_400_000);
  t.ok((await chat.ask(REPORT, fetched)).metadata.stale);
  t.match(await chat.text(), 'may be out of date');

  const { error } = await chat.ask(REPORT, { period: 'whenever' });
  t.match(await chat.text(), error.message);
  t.strictSame(await chat.figures(), {});
  await chat.show({}, { isError: true, content: [{ type: 'text', text: 'The connection was lost.' }] });
  t.match(await chat.text(), 'The connection was lost.');
  await chat.show({}, { content: [], structuredContent: { status: 'success', data: {}, metadata: {} } });
  t.match(await chat.text(), 'cannot be drawn');
  await chat.send('sendToolCancelled', {});
  await chat.view.getByText('The call was cancelled.').waitFor();
});

test('a comparison and a compact table are drawn alike, even from the text alone', async (t) => {
  const { assistant } = await smallTeam(t);
  const chat = await openChat(t, assistant);
  for (const compact of [false, true]) {
    const input = { ...WEEK, group_by: 'entity', compare: 'previous', compact };
    await chat.show(input, { content: (await assistant.call(REPORT, input)).result.content });
    t.strictSame(await chat.figures(), { 'Total hours': '3.50', Entries: '2' });
    t.match(await chat.text(), /1\.00 in 28 Sept? – 4 Oct 2026 → 3\.50 in 5 – 11 Oct 2026 up 250%/);
    t.strictSame(await chat.bars(), [
      ['Search', '2.00'],
      ['Index', '1.50'],
    ]);
    t.strictSame(await chat.view.locator('td.before').allInnerTexts(), ['1.00', '0.00']);
  }
});

test('in a running period, only the finished days stand beside the period before', async (t) => {
  const { assistant, toggl, clock } = await smallTeam(t);
  clock.set('2026-10-13T12:00:00Z');
  toggl.addAll([
    { start: '2026-10-12', seconds: 3600, description: 'Plan #1 [Scrum] [Task]' },
    { start: '2026-10-13', seconds: 10_800, description: 'Plan #1 [Scrum] [Task]' },
  ]);
  const chat = await openChat(t, assistant);
  for (const compact of [false, true]) {
    const input = { period: 'this-week', compare: 'previous', compact };
    await chat.ask(REPORT, { ...input, group_by: 'entity' });
    t.match(await chat.text(), 'Finished days only: 2.00 in 5 Oct 2026 → 1.00 in 12 Oct 2026 down 50%');
    t.strictSame(await chat.bars(), [['Search', '4.00']]);
    t.strictSame(await chat.view.locator('td.finished-days, td.before').allInnerTexts(), ['2.00 → 1.00']);

    await chat.ask(REPORT, { ...input, group_by: 'day,tag' });
    t.strictSame(
      (await chat.bars()).map(([, hours]) => hours),
      ['3.00', '1.00'],
    );
    t.strictSame(await chat.view.locator('td.finished-days').allInnerTexts(), ['0.00 → 0.00', '2.00 → 1.00']);
  }
});

test("the chat's theme beats the system's, users' text stays text, and the view fits and passes axe", async (t) => {
  const title = `${MARKUP} ${'W'.repeat(120)}`;
  const { assistant } = await smallTeam(t, title);
  const looks = [
    { theme: 'dark', colorScheme: 'light', width: 320 },
    { theme: 'light', colorScheme: 'dark', width: 760 },
  ] as const;
  const BACKGROUNDS = { light: 'rgb(255, 255, 255)', dark: 'rgb(24, 27, 36)' };
  for (const { theme, colorScheme, width } of looks) {
    const chat = await openChat(t, assistant, theme, { colorScheme, viewport: { width, height: 900 } });
    const background = 'getComputedStyle(document.body).backgroundColor';
    for (const [tool, input] of [
      [ENTITY, { ...FEATURE, include_descendants: true }],
      [REPORT, { ...WEEK, group_by: 'day,entity' }],
      [REPORT, { ...WEEK, compare: 'previous' }],
    ] as const) {
      await chat.ask(tool, input);
      t.match(await chat.text(), MARKUP);
      t.equal(await chat.view.evaluate(background), BACKGROUNDS[theme]);
      t.ok(await chat.view.evaluate('document.documentElement.scrollWidth <= innerWidth'), 'it fits the width');
      await chat.waitUntil('Math.abs(document.body.offsetHeight - innerHeight) <= 1');
      t.strictSame(await barriersIn(chat.view), []);
    }
    await chat.send('setHostContext', { theme: colorScheme });
    await chat.waitUntil(`${background} === '${BACKGROUNDS[colorScheme]}'`);
    t.strictSame([chat.errors, chat.requests], [[], []]);
  }
});
