import { test } from 'tap';
import { sumOf } from '../../../src/core/collections.js';
import { BEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { setUp, startApp } from '../../support/app.js';
import { testClock, WEEK } from '../../support/clock.js';
import { parseXml, publish } from './publish.js';

const secondsOf = (rows: any[]) => sumOf(rows, (row) => row.duration_seconds);

test("with 200 people, every list keeps to its limit and still adds up to Toggl's total", async (t) => {
  const { api, toggl } = await setUp(t, { toggl: { users: team(200) } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-04', days: 9, perDay: 1 }));
  const truth = toggl.secondsBetween(WEEK.start_date, WEEK.end_date);

  for (const [widget, limit, last] of [
    ['people', 12, '189 more people'],
    ['people', 200, /Example/],
    ['entities', 12, 'Unmatched time'],
    ['entities', 2, 'Unmatched time'],
  ] as const) {
    const { data } = await (await publish(api, { widget, limit, ...WEEK })).json();
    t.equal(data.totals.duration_seconds, truth);
    t.equal(secondsOf(data.rows), truth);
    t.equal(data.rows.length, limit);
    t.match(data.rows.at(-1).name, last);
  }
});

test('every form shows the same filtered total', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2026-10-06', seconds: 9000, user: BEN, description: 'Fix #4 [Scrum] [Bug]' });
  toggl.add({ start: '2026-10-06', seconds: 3600, description: 'Fix #4 [Scrum] [Bug]' });
  for (const widget of ['total', 'people', 'entities', 'timeline', 'entity']) {
    const embed = await publish(api, { widget, ...WEEK, user_id: BEN, entity: 'fibery:scrum/bug/4' });
    for (const { status, text } of await embed.everyForm()) {
      t.equal(status, 200);
      t.match(text, /2\.50\b|"duration_hours":2\.5\b/);
      t.match(text, / · filtered|"filtered":true/);
    }
  }
});

test('a relative period moves with the calendar', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { HOURBRIDGE_TIMEZONE: 'UTC' } });
  toggl.add({ start: '2026-10-12', seconds: 60 });
  toggl.add({ start: '2026-10-13', seconds: 120 });
  clock.set('2026-10-12T23:59:59Z');
  const embed = await publish(api, { widget: 'total', period: 'today' });
  t.equal((await embed.json()).data.totals.duration_seconds, 60);
  clock.advance(1);
  await embed.refresh();
  t.equal((await embed.json()).data.totals.duration_seconds, 120);
});

test('a timeline goes by day, week or month, and covers its range exactly', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2025-01-01', days: 640, perDay: 1 }));
  for (const [start, unit, count, firstEnd] of [
    ['2026-09-01', 'day', 30, '2026-09-01'],
    ['2026-07-01', 'week', 14, '2026-07-05'],
    ['2025-02-10', 'month', 20, '2025-02-28'],
  ] as const) {
    const { data } = await (
      await publish(api, { widget: 'timeline', start_date: start, end_date: '2026-09-30' })
    ).json();
    t.has(data, { unit, buckets: { 0: { start_date: start, end_date: firstEnd } } });
    t.equal(data.buckets.length, count);
    t.equal(secondsOf(data.buckets), toggl.secondsBetween(start, '2026-09-30'));
    t.equal(data.buckets[0].duration_seconds, toggl.secondsBetween(start, firstEnd));
  }
});

test("an entity's progress counts its descendants, names its range, and owns up to time outside it", async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  const [{ root, duration_seconds: seconds }] = (
    await api.get('reports/summary', { period: '2026-09', group_by: 'root', database: 'Product' })
  ).data.rows;
  const report = (await api.get(`entities/${root.key}`, { period: '2026-09' })).data;
  t.ok(report.totals.duration_seconds < seconds, 'most of its time is on its descendants');

  const whole = await publish(api, { widget: 'entity', entity: root.key, period: '2026-09' });
  t.has((await whole.json()).data, {
    title: root.title,
    totals: { duration_seconds: seconds },
    estimate_hours: 420,
    percent_of_estimate: Math.floor(seconds / 3600 / 4.2),
    has_other_time: true,
  });
  t.has((await (await publish(api, { widget: 'entity', entity: root.key })).json()).data, {
    period: 'all-time',
    totals: { duration_seconds: report.stored_totals.duration_seconds },
    has_other_time: false,
  });
  const [page, image] = await whole.everyForm();
  for (const form of [page, image]) t.match(form!.text, /Counts 1\s?–\s?30 Sept? 2026, with subtasks/);

  const { day } = (await api.get(`entities/${root.key}`, { period: '2026-09', include_descendants: true })).data
    .by_day[0];
  const part = await publish(api, { widget: 'entity', entity: root.key, start_date: day, end_date: day });
  t.match(part.warnings.at(-1), /count [\d.]+ of the [\d.]+ hours/);
  for (const { text } of await part.everyForm()) {
    t.match(text, /more time than is counted here|"has_other_time":true| · partial/);
    t.match(text, />Demo<|"source":"demo"| · demo/);
    t.notMatch(text, 'example.com', "no assignee's address, and no link to the planner");
  }
});

test('a period with no time says so', async (t) => {
  const { api } = await setUp(t);
  for (const widget of ['total', 'people', 'entities', 'timeline']) {
    const [page, image, json, badge] = await (await publish(api, { widget })).everyForm();
    t.match(page!.text, 'No time tracked in this period');
    t.match(parseXml(image!.text).text, 'No time tracked in this period');
    t.equal(json!.data.totals.duration_seconds, 0);
    t.match(parseXml(badge!.text).text, '0.00 h · this week');
  }
});
