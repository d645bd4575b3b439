import { test, type Test } from 'tap';
import { z } from 'zod';
import { LOCAL_ADMIN } from '../../../src/core/callers.js';
import { sumOf } from '../../../src/core/collections.js';
import { callTool } from '../../../src/surfaces/operations/tools/tools.js';
import { contextFor, type Operation } from '../../../src/surfaces/operations/operation.js';
import { randomEntries, team } from '../../fakes/toggl-data.js';
import { setUp, startApp, type Env } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { matchWholeLists } from '../../support/patterns.js';
import { connectTo, type Assistant } from './clients.js';

const LIMIT = 60_000;
const SMALL = { HOURBRIDGE_TOOL_RESULT_CHARS: '10000' };

async function busyWeek(t: Test, people: number, perDay: number, env?: Env) {
  const { api, toggl } = await setUp(t, { env, toggl: { users: team(people) } });
  toggl.addAll(randomEntries(toggl.users, { from: WEEK.start_date, days: 7, perDay }));
  return { api, toggl, seconds: toggl.secondsBetween(WEEK.start_date, WEEK.end_date), ...(await connectTo(t, api)) };
}

async function allPages(call: Assistant['call'], name: string, args: object) {
  const pages = [];
  let cursor: string | undefined;
  do {
    const page = await call(name, { ...args, cursor });
    pages.push(page);
    cursor = page.metadata.next_cursor ?? page.data.next_cursor;
  } while (cursor);
  return pages;
}

test('a week for 200 people stays within the limit, with whole totals and a way to the rest', async (t) => {
  const { api, call, seconds } = await busyWeek(t, 200, 5);
  const full = (await api.get('reports/aggregated', WEEK)).data;

  const { data, metadata, size } = await call('get_toggl_aggregated_data', WEEK);
  t.ok(size < LIMIT && size > LIMIT * 0.97, `${size} characters`);
  t.match(data.statistics, { total_users: 200, total_duration_seconds: seconds });
  t.strictSame(data.statistics, full.statistics);
  const listed = Object.keys(data.users);
  t.strictSame(listed, Object.keys(full.users).slice(0, listed.length));
  t.strictSame(
    listed.map((email) => data.users[email].statistics),
    listed.map((email) => full.users[email].statistics),
  );
  t.equal(metadata.truncated, true);
  t.match(metadata.warnings[0], new RegExp(`the ${200 - listed.length} people with the least time.*get_time_report`));

  const last = Object.keys(full.users).at(-1)!;
  t.strictSame(
    (await call('get_toggl_aggregated_data', { ...WEEK, user_id: last })).data.users[last],
    full.users[last],
  );
  const pages = await allPages(call, 'get_time_report', { ...WEEK, group_by: 'user' });
  t.equal(
    sumOf(
      pages.flatMap((page) => page.data.rows),
      (row: any) => row.duration_seconds,
    ),
    seconds,
  );
  t.notOk((await call('get_workspace_users')).metadata.truncated, '200 people fit');

  const plain = await api.post('tools/get_toggl_aggregated_data', WEEK);
  t.ok(plain.text.length < LIMIT);
  t.equal(Object.keys(plain.data.users).length, 200, 'as plain JSON, which has no second form, everyone fits');
});

test('when everyone fits, each keeps their longest rows and is told how many are missing', async (t) => {
  const { api, call } = await busyWeek(t, 12, 5);
  const full = (await api.get('reports/aggregated', WEEK)).data;
  const { data, metadata, size } = await call('get_toggl_aggregated_data', WEEK);
  const durations = ({ matched_entities, unmatched_activities }: any): number[] =>
    [...matched_entities, ...unmatched_activities].map((row) => row.duration_seconds).sort((a, b) => b - a);

  t.ok(size < LIMIT);
  for (const [email, person] of Object.entries<any>(full.users)) {
    t.strictSame(durations(data.users[email]), durations(person).slice(0, -data.users[email].omitted_rows));
  }
  const omitted = sumOf(Object.values<any>(data.users), (person) => person.omitted_rows);
  t.match(metadata.warnings[0], `shortest rows, ${omitted} rows of`);
});

test('cursors continue exactly where each cut was, and cutting costs no request even with no cache', async (t) => {
  const { api, call, toggl, seconds } = await busyWeek(t, 8, 5, { HOURBRIDGE_CACHE_TTL_SECONDS: '0' });
  for (const [name, route, list] of [
    ['get_time_report', 'reports/summary', 'rows'],
    ['list_time_entries', 'entries', 'entries'],
  ] as const) {
    const full = (await api.get(route, { ...WEEK, limit: 10_000 })).data[list];
    const before = toggl.reportRequests().length;
    const pages = await allPages(call, name, WEEK);

    t.ok(pages.length > 2);
    t.equal(toggl.reportRequests().length - before, pages.length);
    t.strictSame(
      pages.flatMap(({ data }) => data[list]),
      full,
    );
    t.ok(pages.every(({ size, data }) => size < LIMIT && data.totals.duration_seconds === seconds));
    t.match(pages[0].metadata.warnings[0], `only ${pages[0].data[list].length} rows of ${full.length}`);
    t.equal(pages[0].metadata.next_cursor, pages[0].data.next_cursor);
  }
});

test('a list of people that is cut can be continued', async (t) => {
  const { api, call } = await busyWeek(t, 150, 0, SMALL);
  const pages = await allPages(call, 'get_workspace_users', {});
  t.ok(pages.length > 1 && pages.every(({ size }) => size < 10_000));
  t.strictSame(
    pages.flatMap(({ data }) => data),
    (await api.get('users')).data,
  );
  t.equal((await call('get_workspace_users', { cursor: 'nonsense' })).error.code, 'INVALID_PARAMS');
});

test('one enormous description is shortened, and costs no row', async (t) => {
  const { call, toggl } = await busyWeek(t, 1, 0);
  toggl.add({ start: '2026-10-05', seconds: 50_000, description: `${'"\u0001😀'.repeat(50_000)} #7 [Dev] [Bug]` });
  toggl.add({ start: '2026-10-06', seconds: 60, description: 'Short' });
  for (const [name, more] of Object.entries({
    get_toggl_aggregated_data: {},
    get_time_report: { group_by: 'entity,parent,root,description' },
    list_time_entries: {},
    get_attention_report: {},
    get_entity_time: { entity: 'fibery:dev/bug/7' },
  })) {
    const { size, metadata, result } = await call(name, { ...WEEK, ...more });
    t.ok(size < LIMIT, name);
    matchWholeLists(t, metadata.warnings, [/long texts? is replaced by …/]);
    if (name !== 'get_entity_time') t.match(result.content[0].text, '"Short"');
  }
});

test('years of missing days do not defeat the limit', async (t) => {
  const { call, toggl } = await busyWeek(t, 1, 1);
  await call('get_time_report', WEEK);
  toggl.failNext({ status: 403 }, { times: Infinity });
  const years = { start_date: '2017-01-01', end_date: WEEK.end_date, allow_partial: true };
  const { size, data, metadata } = await call('get_time_report', { ...years, group_by: 'day' });
  t.ok(size < LIMIT);
  t.equal(data.rows.length, 7);
  t.equal(metadata.complete, false);
  t.match(metadata.warnings.at(-1), 'metadata.missing_days');
});

test('a report of several lists has each cut, with its totals whole', async (t) => {
  const { api, call, toggl } = await busyWeek(t, 90, 0, SMALL);
  for (const { id } of toggl.users)
    toggl.add({ user: id, start: '2026-10-05', seconds: id, description: '#7 [A] [B]' });
  const full = (await api.get('entities/fibery:a/b/7', WEEK)).data;
  const { data, metadata, size } = await call('get_entity_time', { ...WEEK, entity: '#7 [A] [B]' });
  t.ok(size < 10_000);
  const kept = full.by_user.slice(0, data.by_user.length);
  t.strictSame(data, { ...full, by_user: kept, by_user_with_descendants: kept });
  t.match(metadata.warnings[0], new RegExp(`last ${90 - data.by_user.length} of 90 items in data.by_user.*get_time_`));
});

test('a tool that says nothing about size is kept within the limit too', async (t) => {
  const { app } = await startApp(t, SMALL);
  const items = Array.from({ length: 300 }, (_, index) => ({ index, text: 'x'.repeat(100) }));
  const list: Operation = {
    name: 'list',
    title: '',
    description: '',
    access: 'read',
    input: z.object({}),
    output: z.unknown(),
    run: () => ({ data: { items, next_cursor: '300' } }),
  };
  const call = (tool: Operation): Promise<any> =>
    callTool(tool, {}, contextFor(app, LOCAL_ADMIN), (answer) => JSON.stringify(answer).length);

  const { data, metadata } = await call(list);
  t.ok(data.items.length > 50 && data.items.length < 100);
  t.strictSame(data.items, items.slice(0, data.items.length));
  t.equal(data.next_cursor, null, 'a cursor that would skip rows is withheld');
  t.match(metadata.warnings[0], `the last ${300 - data.items.length} of 300 items in data.items. To see the rest`);

  const changes = { where: 'outside', destructive: false, idempotent: false } as const;
  t.match((await call({ ...list, changes })).metadata.warnings[0], 'The call was carried out in full');

  const uncuttable = { ...list, run: () => ({ data: Object.fromEntries(items.entries()) }) };
  await t.rejects(call(uncuttable), { code: 'PAYLOAD_TOO_LARGE' });
  t.match(await call({ ...uncuttable, changes }), { status: 'success', data: null });
});
