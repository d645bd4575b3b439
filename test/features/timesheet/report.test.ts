import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ExcelJS from 'exceljs';
import { test } from 'tap';
import { ANA, BEN, CHO, DEE, MEMBER_TOKEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { setUp, startApp, syncOnly, tempFolder } from '../../support/app.js';
import { testClock, WEEK } from '../../support/clock.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { HOUR, LAST_WEEK, sheetOf, smallTeam, week } from './set-up.js';

const WEEKEND = ['none_expected', 'none_expected'];

test('each short day is missing, from the first entry on, and active members with no time are listed', async (t) => {
  const { api } = await smallTeam(t);
  const { data, metadata, hours, statuses, days } = await sheetOf(api);
  t.strictSame(hours, { Ana: [32, 40, 10], Ben: [23, 40, 1], Cho: [0, 40, 0] });
  t.strictSame(Object.keys(data.people[0]), [
    'user',
    'duration_seconds',
    'expected_seconds',
    'missing_seconds',
    'days',
  ]);
  t.strictSame(statuses(ANA), ['met', 'missing', 'met', 'missing', 'met', ...WEEKEND]);
  t.strictSame(statuses(BEN), ['before_first_entry', 'before_first_entry', 'met', 'met', 'missing', ...WEEKEND]);
  t.strictSame(days(ANA)[1], {
    day: '2026-10-06',
    duration_seconds: 6 * HOUR,
    expected_seconds: 8 * HOUR,
    missing_seconds: 2 * HOUR,
    status: 'missing',
    day_off: null,
  });
  t.has(data.totals, { duration_seconds: 55 * HOUR, expected_seconds: 120 * HOUR, missing_seconds: 11 * HOUR });
  t.has(metadata, { complete: true, stale: false });

  const { data: tool } = await api.post('tools/get_timesheet', LAST_WEEK);
  t.strictSame(tool.people[0].missing_by_day, { '2026-10-06': 2 * HOUR, '2026-10-08': 8 * HOUR });
});

test('with no hours set nothing is expected, and it costs no more than a report', async (t) => {
  const { api, toggl } = await smallTeam(t, { HOURBRIDGE_WEEKLY_HOURS: undefined });
  t.strictSame((await sheetOf(api)).hours, { Ana: [32, 0, 0], Ben: [23, 0, 0], Cho: [0, 0, 0] });
  t.equal(toggl.reportRequests().length, 1);
});

test('the hours are those of the user,day report, and a filter makes nothing missing', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_WEEKLY_HOURS: '10' } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-28', days: 14, perDay: 2 }));
  const range = { start_date: '2026-09-30', end_date: '2026-10-11' };
  const whole = await sheetOf(api, range);
  for (const filter of [{}, { billable: true }, { matched: false }, { tag: 'design' }, { user_id: 'Ben' }]) {
    const { data } = await sheetOf(api, { ...range, ...filter });
    const { rows } = (await api.get('reports/summary', { ...range, ...filter, group_by: 'user,day' })).data;
    const cells = data.people.flatMap(({ user, days }: any) => days.map((day: any) => ({ user, ...day })));
    const listed = (all: any[]) =>
      all.flatMap((one) => (one.duration_seconds ? `${one.user.id} ${one.day} ${one.duration_seconds}` : [])).sort();
    t.ok(rows.length > 0);
    t.strictSame(listed(cells), listed(rows), JSON.stringify(filter));
    for (const { user, missing_seconds: missing } of data.people)
      t.equal(missing / HOUR, whole.hours[user.name.split(' ')[0]][2]);
  }
  const weekly = await sheetOf(api, { ...range, group_by: 'week' });
  t.strictSame([weekly.hours, weekly.days(ANA).map(({ day }) => day)], [whole.hours, ['2026-09-30', '2026-10-05']]);
});

test('a day is missing only once it is over where the person is', async (t) => {
  const { api, clock } = await smallTeam(t);
  // Tuesday morning in Berlin, and Monday evening for Ben in Los Angeles.
  clock.set('2026-10-13T05:00:00Z');
  const { hours, statuses } = await sheetOf(api, {});
  t.strictSame(
    [hours.Ana, hours.Ben],
    [
      [0, 40, 8],
      [0, 40, 0],
    ],
  );
  t.strictSame(statuses(ANA), ['missing', 'open', 'open', 'open', 'open', ...WEEKEND]);
});

test('a day that was last fetched before it ended is not missing', async (t) => {
  const { api, clock, toggl } = await smallTeam(t);
  await sheetOf(api, { user_id: ANA });
  clock.set('2026-10-13T12:00:00Z');
  toggl.intercept(() => ({ status: 410 }));
  const { hours, metadata } = await sheetOf(api, { user_id: ANA, allow_partial: true });
  t.strictSame([hours.Ana[2], metadata.stale], [0, true]);
});

test('days that are not fetched are never missing', async (t) => {
  const { api, toggl, env, clock } = await smallTeam(t);
  await syncOnly(t, env, clock, { start_date: '2026-10-05', end_date: '2026-10-06' });
  toggl.intercept(() => ({ status: 410 }));
  t.ok((await api.get('reports/timesheet', LAST_WEEK)).error, 'without allow_partial it fails');

  const { hours, statuses, metadata } = await sheetOf(api, { ...LAST_WEEK, allow_partial: true });
  t.strictSame([hours.Ana, metadata.complete], [[16, 40, 2], false]);
  t.strictSame(statuses(ANA).slice(0, 4), ['met', 'missing', 'not_fetched', 'not_fetched']);
  t.equal(statuses(BEN)[0], 'unknown');
  const { text, headers } = await api.get('reports/timesheet', { ...LAST_WEEK, allow_partial: true, format: 'csv' });
  t.match(headers['content-disposition'], '_partial.csv');
  t.match(text, 'Ana Example,16,40,2,10,6,,,,,,57600,144000,7200,');
});

test('a first entry long ago counts whether or not its day was stored', async (t) => {
  for (const isStored of [false, true]) {
    const { api, toggl } = await smallTeam(t);
    toggl.add({ user: BEN, start: '2026-03-02' });
    if (isStored) await api.get('reports/summary', { period: '2026-03' });
    t.strictSame((await sheetOf(api)).hours.Ben, [23, 40, 17]);
  }
});

test('an entry just before the period spares the search of the history', async (t) => {
  const { api, toggl } = await smallTeam(t);
  toggl.addAll([BEN, CHO].map((user) => ({ user, start: '2026-09-23' })));
  const { hours, metadata } = await sheetOf(api);
  t.strictSame([hours.Ben[2], hours.Cho[2], metadata.history], [17, 40, undefined]);
  t.ok(toggl.reportRequests().length <= 2);
});

test('while a first entry cannot be found, the answer says that it is incomplete', async (t) => {
  const { api, toggl } = await smallTeam(t);
  await api.post('sync', WEEK);
  toggl.intercept(() => ({ status: 410 }));
  const { hours, statuses, metadata } = await sheetOf(api);
  t.strictSame([hours.Ben[2], statuses(BEN)[0], metadata.complete], [1, 'unknown', false]);
  t.match(metadata.warnings.at(-1), 'entry of 2 people is not known yet');
  t.equal((await sheetOf(api, { ...LAST_WEEK, user_id: ANA })).metadata.complete, true);
});

test('nothing is missing after a former member left, and a reopened account is expected once', async (t) => {
  const users = team(5);
  Object.assign(users[4]!, { name: 'Old account', email: users[0]!.email, deactivated: true });
  const { api, toggl } = await smallTeam(t, {}, { users });
  toggl.addAll([...week(DEE, [8, 0, 8]), ...week(users[4]!.id, [0, 0, 0, 8])]);
  const { hours, statuses } = await sheetOf(api);
  t.strictSame(statuses(DEE).slice(0, 4), ['met', 'missing', 'met', 'after_last_entry']);
  t.strictSame(
    [hours.Ana, hours.Old],
    [
      [32, 40, 2],
      [8, 0, 0],
    ],
  );
});

test('whether a former member came back later is learnt from the days since, without the history', async (t) => {
  for (const [later, status] of [
    [[], 'after_last_entry'],
    [[{ user: DEE, start: '2026-10-12T01:00:00' }], 'missing'],
  ] as const) {
    const { api, toggl } = await smallTeam(t, {}, { users: team(4) });
    toggl.addAll([...week(DEE, [8, 8, 8]), ...later, { user: ANA, start: '2024-03-04' }]);
    const { statuses, metadata } = await sheetOf(api, { ...LAST_WEEK, user_id: DEE });
    t.strictSame([statuses(DEE)[3], metadata.complete], [status, true]);
    t.notOk(toggl.reportRequests().some(({ json }: any) => json.start_date < '2026-01-01'));
  }
});

test("the id of one of a person's accounts gives the row that the whole team's timesheet has", async (t) => {
  const users = team(5);
  const old = Object.assign(users[4]!, { email: users[0]!.email, deactivated: true });
  const { api, toggl } = await smallTeam(t, {}, { users });
  toggl.addAll(week(old.id, [0, 0, 0, 8]));
  await api.post('days-off', { start_date: '2026-10-06', user_id: old.email });
  const { data } = await sheetOf(api);
  for (const id of [ANA, old.id]) {
    const row = data.people.find(({ user }: any) => user.id === String(id));
    t.equal(row.missing_seconds, 0);
    t.strictSame((await sheetOf(api, { ...LAST_WEEK, user_id: id })).data.people, [row]);
    t.equal((await api.get('days-off', { user_id: id })).data.length, 1);
  }
});

test("a token that is not an admin's finds nobody else's time missing", async (t) => {
  const { api, env, clock } = await smallTeam(t);
  await api.get('users');
  const { hours, metadata } = await sheetOf(await startApp(t, { ...env, TOGGL_API_TOKEN: MEMBER_TOKEN }, { clock }));
  t.strictSame([hours.Ana[2], hours.Ben[2], metadata.complete], [0, 1, false]);
});

test('days that no export file covers are not missing', async (t) => {
  const files = [['2026-09-01', '2026-09-03'], ['2026-09-14']].map((days, index) => {
    const path = join(tempFolder(t), `${index}.csv`);
    const rows = days.map((day) => `Ana Example,ana@example.com,Work,${day},09:00:00,08:00:00`);
    writeFileSync(path, ['User,Email,Description,Start date,Start time,Duration', ...rows].join('\n'));
    return path;
  });
  const api = await startApp(t, { HOURBRIDGE_WEEKLY_HOURS: '40' }, { files, clock: testClock() });
  t.strictSame((await sheetOf(api, { period: '2026-09' })).hours, { Ana: [24, 176, 8] });
});

test('a key limited to one person sees that person only', async (t) => {
  const { api } = await smallTeam(t, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  const admin = bearer(ADMIN_KEY);
  for (const user_id of ['Ana', 'Ben']) {
    await api.post('schedules', { user_id, hours: '8,8,8,8,8', start_date: '2026-01-01' }, admin);
    await api.post('days-off', { user_id, start_date: '2026-12-01', name: `${user_id} away` }, admin);
  }
  await api.post('days-off', { start_date: '2026-12-25', name: 'Closed' }, admin);
  const ben = bearer(
    (await api.post('keys', { name: 'Ben', level: 'write', user_id: 'ben@example.com' }, admin)).data.key,
  );

  const { hours, data } = await sheetOf(api, LAST_WEEK, ben);
  t.strictSame([hours, data.totals.expected_seconds], [{ Ben: [23, 40, 1] }, 40 * HOUR]);
  t.strictSame(
    (await api.get('schedules', {}, ben)).data.map(({ user }: any) => user.name),
    ['Ben Example'],
  );
  t.strictSame(
    (await api.get('days-off', {}, ben)).data.map(({ name }: any) => name),
    ['Ben away', 'Closed'],
  );
  t.equal((await api.get('days-off', { user_id: ANA }, ben)).status, 403);
  t.equal((await api.post('days-off', { start_date: '2026-10-09' }, ben)).status, 403);
});

test('the files hold the grid, and a name stays text', async (t) => {
  const users = team();
  users[0]!.name = '=Ana';
  const { api } = await smallTeam(t, {}, { users });
  const [headings, first] = (await api.get('/downloads/timesheet.csv', LAST_WEEK)).text.split('\n');
  t.match(headings, 'user_name,duration_hours,expected_hours,missing_hours,2026-10-05,2026-10-06');
  t.equal(first, "101,ana@example.com,'=Ana,32,40,10,10,6,8,0,8,0,0,115200,144000,36000");
  const book = await new ExcelJS.Workbook().xlsx.load(
    (await api.get('/downloads/timesheet.xlsx', LAST_WEEK)).bytes as never,
  );
  t.strictSame((book.worksheets[0]!.getRow(2).values as unknown[]).slice(3, 9), ['=Ana', 32, 40, 10, 10, 6]);
});

test('the demo has expected hours, gaps and holidays, and its days to come are open', async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  t.notOk((await sheetOf(api, {})).statuses(101).includes('not_fetched'));
  const { data } = await sheetOf(api, { period: 'last-month' });
  const statuses = new Set(data.people.flatMap(({ days }: any) => days.map(({ status }: any) => status)));
  t.strictSame(
    ['met', 'missing', 'day_off'].filter((status) => !statuses.has(status)),
    [],
  );
});
