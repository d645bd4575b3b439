import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test, type Test } from 'tap';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { BEN } from '../../fakes/toggl-data.js';
import { setUp, startApp, tempFolder, type TestApp } from '../../support/app.js';
import { testClock, WEEK } from '../../support/clock.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';

const OLD = { at: '2026-08-01T00:00:00Z' };
const summary = (api: TestApp, query: object, headers = {}) =>
  api.get('reports/summary', { group_by: 'user', ...query }, headers);
const secondsOf = async (api: TestApp, query: object, headers = {}) =>
  (await summary(api, query, headers)).data.totals.duration_seconds;

/** Each row is a person, a client, a project, tags, a day of October and minutes. */
function fromExport(t: Test, rows: [string, string, string, string, number, number][]) {
  const lines = rows.map(([name, client, project, tags, day, minutes], index) => {
    const start = `2026-10-${String(day).padStart(2, '0')},0${index}:00:00`;
    return `${name},p${name.length}@example.com,${client},${project},"${tags}",Layout,${start},00:${minutes}:00`;
  });
  const file = join(tempFolder(t), 'hours.csv');
  writeFileSync(
    file,
    ['User,Email,Client,Project,Tags,Description,Start date,Start time,Duration', ...lines].join('\n'),
  );
  return startApp(t, {}, { files: [file], clock: testClock() });
}

async function withFeature(t: Test, env = {}) {
  const world = await setUpFibery(t, {
    FIBERY_PARENT_FIELDS: 'Task.Story',
    FIBERY_ESTIMATE_FIELD: 'Story.Estimate',
    ...env,
  });
  const story = world.fibery.add('Scrum/Story', { id: 1, title: 'Café menu', Estimate: '1' }, OLD);
  world.fibery.add('Scrum/Task', { id: 2, title: 'Menu photos', Story: story }, OLD);
  world.fibery.add('Scrum/Task', { id: 3, title: 'Secret plan' }, OLD);
  world.toggl.add({ start: '2026-10-06', seconds: 600, description: '#1 [Scrum] [Story]' });
  world.toggl.add({ start: '2026-10-07', seconds: 1800, description: '#2 [Scrum] [Task]', user: BEN });
  world.toggl.add({ start: '2026-09-01', seconds: 3600, description: '#2 [Scrum] [Task]', user: BEN });
  world.toggl.add({ start: '2026-09-02', seconds: 60, description: '#3 [Scrum] [Task]', tagIds: [31] });
  return world;
}

test('a person is found by a name or a part of one, and a doubtful name is refused', async (t) => {
  const api = await fromExport(t, [
    ['Zoë Sample', '', '', '', 6, 10],
    ['Ana Example', '', '', '', 6, 20],
    ['Søren Danaher', '', '', '', 6, 30],
    ['Dana Example Jr', '', '', '', 6, 40],
  ]);
  for (const [name, minutes] of [
    ['ZOE', 10],
    ['ana', 20],
    ['soren', 30],
    ['dana', 40],
    ['naher', 30],
  ] as const) {
    t.equal(await secondsOf(api, { user_id: name }), minutes * 60, name);
  }
  t.equal((await summary(api, { user_id: 'zoe' })).metadata.resolved.user.name, 'Zoë Sample');
  t.match(
    (await summary(api, { user_id: 'example' })).error.message,
    /several people.*"Ana Example".*"Dana Example Jr"/,
  );
  t.match((await summary(api, { user_id: 'Sorne' })).error, {
    code: 'USER_NOT_FOUND',
    message: /mean "Søren Danaher"\?/,
  });
});

test('a title means the same whatever was asked before, and a doubtful one is refused', async (t) => {
  const { api, track } = await withFeature(t);
  track('Café menu #100 [Scrum] [Story]');
  t.match((await summary(api, { ...WEEK, entity: 'menu' })).error.message, /several.*story\/1 \("Café menu".*task\/2/);
  t.has(await summary(api, { ...WEEK, entity: 'secret' }), {
    data: { totals: { entries: 0 } },
    metadata: { resolved: { entity: { key: 'fibery:scrum/task/3' } } },
  });
  t.equal(await secondsOf(api, { ...WEEK, entity: 'CAFE MENU', include_descendants: true }), 2400);
  t.match((await summary(api, { entity: 'Menu fotos' })).error.message, /Did you mean fibery:scrum\/task\/2/);
});

test('a one-person key learns nothing of others by names, and is warned of its own mistakes', async (t) => {
  const admin = { authorization: 'Bearer an-invented-admin-key' };
  const { api } = await withFeature(t, { HOURBRIDGE_API_KEY: 'an-invented-admin-key' });
  await api.get('entities', {}, admin);
  const { key } = (await api.post('keys', { name: 'Ben', level: 'read', user_id: 'ben@example.com' }, admin)).data;
  const asBen = { authorization: `Bearer ${key}` };
  const said = async (query: object, path = 'reports/summary') => {
    const { error, metadata } = await api.get(path, { ...WEEK, ...query }, asBen);
    return String(error?.message ?? metadata.warnings).replaceAll(String(Object.values(query)[0]), 'X');
  };
  t.equal(await secondsOf(api, { ...WEEK, user_id: 'example' }, asBen), 1800, 'a shared surname is their own');
  for (const [filter, others, nobodys] of [
    ['user_id', 'Ana Example', 'Nobody Here'],
    ['entity', 'Secret plan', 'Secret pact'],
    ['entity', 'fibery:scrum/task/3', 'fibery:scrum/task/99'],
    ['tag', 'design', 'desist'],
  ] as const) {
    t.not(await said({ [filter]: others }), '', filter);
    t.equal(await said({ [filter]: others }), await said({ [filter]: nobodys }), filter);
  }
  t.match(await said({ search: 'secret' }, 'entities'), /^No tracked work has the words "X"\.$/);
  t.match(await said({ assignee: 'ana' }, 'entities'), /no assignees/);
});

test('a lone start date, a date and a weekday are ranges', async (t) => {
  const { api } = await setUp(t);
  for (const [query, start, end] of [
    [{ start_date: '2026-10-06' }, '2026-10-06', '2026-10-12'],
    [{ start_date: '2026-10-14' }, '2026-10-14', '2026-10-14'],
    [{ period: '2026-10-06' }, '2026-10-06', '2026-10-06'],
    [{ period: 'November' }, '2025-11-01', '2025-11-30'],
    [{ period: 'october' }, '2026-10-01', '2026-10-31'],
    [{ period: 'March 2024' }, '2024-03-01', '2024-03-31'],
    [{ period: '2026-Q3' }, '2026-07-01', '2026-09-30'],
    [{ period: '2025' }, '2025-01-01', '2025-12-31'],
    [{ period: 'Tuesday' }, '2026-10-06', '2026-10-06'],
    [{ period: 'monday' }, '2026-10-12', '2026-10-12'],
    [{ period: 'last monday' }, '2026-10-05', '2026-10-05'],
  ] as const) {
    t.has((await summary(api, query)).metadata, { start_date: start, end_date: end }, JSON.stringify(query));
  }
});

test('a comparison has the rows of both periods, and counts finished days only', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2026-09-11', seconds: 1000, description: 'Gone #1 [A] [B]' });
  toggl.add({ start: '2026-09-12', seconds: 9000, description: 'Later #2 [A] [B]' });
  toggl.add({ start: '2026-10-11', seconds: 1100, description: 'New #3 [A] [B]' });
  toggl.add({ start: '2026-10-12', seconds: 500, description: 'New #3 [A] [B]' });
  const query = { period: 'this-month', compare: 'previous', group_by: 'entity' };
  const { data, metadata } = await summary(api, query);
  const figures = (now: number, finished: number, before: number) => ({
    duration_seconds: now,
    finished_days: { duration_seconds: finished },
    previous: { duration_seconds: before },
  });
  hasWholeLists(t, data, {
    rows: [
      { entity: { label: 'New' }, ...figures(1600, 1100, 0) },
      { entity: { label: 'Gone' }, ...figures(0, 0, 1000) },
    ],
    totals: figures(1600, 1100, 1000),
    comparison: { previous: { start_date: '2026-09-01', end_date: '2026-09-11' }, change_percent: 10 },
  });
  matchWholeLists(t, metadata.warnings, [/finished days only/]);
  t.match(
    (await summary(api, { ...query, format: 'csv' })).text,
    /entries,previous_hours,previous_seconds,finished_days_hours/,
  );
  t.match((await api.get('digest', { period: 'this-month', format: 'md' })).text, /↑ 10%/);
  t.match((await api.get('/', { period: 'this-month' })).text, /\b10%/);

  const today = await summary(api, { period: 'today', compare: 'previous' });
  t.equal(today.data.totals.previous, undefined);
  matchWholeLists(t, today.metadata.warnings, [/no comparison, because no day of the period is over/]);
});

test('a filter that names nothing warns and suggests, and one that leaves out keeps what has no value', async (t) => {
  const api = await fromExport(t, [
    ['Ida', 'Example Books', 'Shop', 'billed, urgent', 6, 10],
    ['Ida', 'Sample Farms', 'App', '', 6, 20],
    ['Ida', '', '', '', 7, 40],
  ]);
  const warningsOf = async (query: object) => (await summary(api, query)).metadata.warnings;
  matchWholeLists(t, await warningsOf({ tag: 'biled' }), [/the tag "biled"\. Did you mean "billed"\?/]);
  matchWholeLists(t, await warningsOf({ exclude_client: 'books' }), [/Did you mean "Example Books"\?/]);
  matchWholeLists(t, await warningsOf({ toggl_project: 'Warehouse' }), [/known ones are "App", "Shop"/]);
  matchWholeLists(t, await warningsOf({ project: 'Apollo' }), [/the project "Apollo"/]);
  matchWholeLists(t, await warningsOf({ search: 'nowhere' }), [/No description/]);
  matchWholeLists(t, await warningsOf({ done: true }), [/Only Fibery or Todoist/]);
  t.strictSame(await warningsOf({ tag: 'BILLED', period: '2026-10-07' }), [], 'a right name with no time that day');

  t.equal(await secondsOf(api, { exclude_tag: 'Billed' }), 3600);
  t.equal(await secondsOf(api, { exclude_tag: 'paid, urgent' }), 3600);
  matchWholeLists(t, await warningsOf({ exclude_tag: 'paid,urgent' }), [/the tag "paid"/]);
  matchWholeLists(t, await warningsOf({ group_by: 'person,billable' }), [/no readable Billable/]);
  t.equal(await secondsOf(api, { exclude_client: 'sample farms' }), 3000);
  t.equal(await secondsOf(api, { exclude_toggl_project: 'shop' }), 3600);
});

test("two clients' projects of one name are two rows, and a filter that fits both says so", async (t) => {
  const api = await fromExport(t, [
    ['Ida', 'Example Books', 'Website', '', 6, 50],
    ['Ida', 'Sample Farms', 'Website', '', 6, 30],
  ]);
  const { rows } = (await summary(api, { group_by: 'toggl_project' })).data;
  hasWholeLists(t, rows, [
    { toggl_project: 'Website', client: 'Example Books', duration_seconds: 3000 },
    { toggl_project: 'Website', client: 'Sample Farms', duration_seconds: 1800 },
  ]);
  const both = await summary(api, { toggl_project: 'website' });
  matchWholeLists(t, both.metadata.warnings, [/fits 2 Toggl projects.*"Example Books".*"Sample Farms"/]);
  t.equal(await secondsOf(api, { toggl_project: rows[1].toggl_project_id }), 1800);
  t.strictSame((await summary(api, { toggl_project: 'website', client: 'Sample Farms' })).metadata.warnings, []);
  t.match((await summary(api, { group_by: 'toggl_project', format: 'md' })).text, /Website \| Sample Farms/);
  t.match((await api.get('/', { by: 'toggl_project' })).text, /Website \(Sample Farms\)/);
});

test('a parent says what lies below it, and gives people and days with descendants', async (t) => {
  const { api } = await withFeature(t);
  const entity = 'fibery:scrum/story/1';
  matchWholeLists(t, (await summary(api, { ...WEEK, entity })).metadata.warnings, [/has 0.5 more hours/]);
  t.strictSame((await summary(api, { ...WEEK, entity, include_descendants: false })).metadata.warnings, []);
  hasWholeLists(t, (await api.get(`entities/${entity}`, WEEK)).data, {
    by_user: [{ duration_seconds: 600 }],
    by_user_with_descendants: [{ duration_seconds: 1800 }, { duration_seconds: 600 }],
    by_day_with_descendants: [{ day: '2026-10-06' }, { day: '2026-10-07' }],
  });
});

test('work is found by words and by its estimate, with the hours of the period and of all time', async (t) => {
  const { api } = await withFeature(t);
  const keysOf = async (query: object) =>
    (await api.get('entities', { ...WEEK, ...query })).data.rows.map(({ entity }: any) => entity.key.slice(13));
  hasWholeLists(t, (await api.get('entities', { ...WEEK, over_estimate: true })).data.rows, [
    {
      entity: { title: 'Café menu' },
      totals: { duration_seconds: 600 },
      totals_with_descendants: { duration_seconds: 2400 },
      all_time: { duration_seconds: 600 },
      all_time_with_descendants: { duration_seconds: 6000 },
      over_hours: 0.67,
    },
  ]);
  t.strictSame(await keysOf({}), ['story/1', 'task/2', 'task/3']);
  t.strictSame(await keysOf({ search: 'MENU cafe' }), ['story/1']);
  t.strictSame(await keysOf({ type: 'task', order: 'title' }), ['task/2', 'task/3']);
  t.strictSame(await keysOf({ active: false }), ['task/3']);
  t.strictSame(await keysOf({ user_id: 'ben' }), ['story/1', 'task/2']);
  t.strictSame(await keysOf({ entity: 'menu photos' }), ['task/2']);
  t.strictSame(await keysOf({ tag: 'design' }), ['task/3']);
  const { next_cursor: cursor } = (await api.get('entities', { ...WEEK, limit: 2 })).data;
  t.strictSame(await keysOf({ cursor }), ['task/3']);
  matchWholeLists(t, (await api.get('entities', { type: 'Stroy' })).metadata.warnings, [/Did you mean "Story"/]);
});

test('an embed keeps to the person and the work that its names meant', async (t) => {
  const { api } = await withFeature(t);
  const { data } = await api.post('embeds', { widget: 'entity', entity: 'cafe', user_id: 'ben' });
  t.has(data.query, { entity: 'fibery:scrum/story/1', user_id: 'ben@example.com' });
});

test('a loose fit is said aloud, and a number or an email is never taken for part of another', async (t) => {
  const { api, fibery, track } = await withFeature(t);
  for (const [id, title] of [
    [4, 'Sprint 14 review'],
    [5, 'Rapid export'],
    [6, 'C++ client'],
  ] as const) {
    fibery.add('Scrum/Task', { id, title }, OLD);
    track(`#${id} [Scrum] [Task]`);
  }
  for (const entity of ['Sprint 1', 'API', 'C# client']) t.equal((await summary(api, { entity })).status, 400, entity);
  t.equal((await summary(api, { user_id: 'en@example.com' })).error.code, 'USER_NOT_FOUND');
  for (const [query, meaning] of [
    [{ entity: 'rapid' }, /mean "Rapid export"/],
    [{ entity: 'Crash after #5' }, /mean #5/],
    [{ user_id: 'be' }, /mean "Ben Example"/],
  ] as const) {
    matchWholeLists(t, (await summary(api, query)).metadata.warnings, [meaning]);
  }
});

test('part of a week or a month is compared with the same part of the one before, row by row', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(['2026-09-02', '2026-09-29', '2026-10-06'].map((start, index) => ({ start, seconds: 10 ** index })));
  const compared = async (query: object) => (await summary(api, { ...query, compare: 'previous' })).data;
  hasWholeLists(t, await compared({ start_date: '2026-10-05', end_date: '2026-10-09', group_by: 'day' }), {
    comparison: { previous: { start_date: '2026-09-28', end_date: '2026-10-02' } },
    rows: [{ day: '2026-10-06', duration_seconds: 100, previous: { duration_seconds: 10 } }],
  });
  const month = await compared({ period: 'this-month', group_by: 'month' });
  hasWholeLists(t, month.rows, [{ month: '2026-10', duration_seconds: 100, previous: { duration_seconds: 1 } }]);
  t.strictSame(await compared({ start_date: '2026-10-01', group_by: 'month' }), month);
});

test("an estimate is set against everyone's time, also in a question about one person", async (t) => {
  const { api } = await withFeature(t);
  const query = { ...WEEK, user_id: 'ana' };
  const { data } = await api.get('entities', { ...query, over_estimate: true });
  hasWholeLists(t, data.rows, [{ all_time_with_descendants: { duration_seconds: 600 }, over_hours: 0.67 }]);
  hasWholeLists(t, (await api.get('reports/attention', query)).data.over_estimate, [{ over_hours: 0.67 }]);
});

test('advice on a filter goes to the author of an embed, and does not make its total look partial', async (t) => {
  const { api } = await withFeature(t);
  const input = { widget: 'total', ...WEEK, type: 'story', exclude_tag: 'billed' };
  const { data, metadata } = await api.post('embeds', input);
  t.match(metadata.warnings.join(), /the tag "billed".*other types below these has 0.5 more hours/);
  t.has((await api.get(new URL(data.data_url).pathname)).metadata, { complete: true });
});

test('the extra days of a longer month are not added to the last day of a shorter one', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(['2026-01-28', '2026-01-31'].map((start, index) => ({ start, seconds: 10 ** index })));
  const before = async (dimension: string) =>
    (await summary(api, { period: '2026-02', compare: 'previous', group_by: dimension })).data.rows.map(
      (row: any) => `${row[dimension]} ${row.previous.duration_seconds}`,
    );
  t.strictSame(await before('day'), ['2026-01-31 10', '2026-02-28 1']);
  t.strictSame(await before('month'), ['2026-02 11']);
});
