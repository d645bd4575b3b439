import fc from 'fast-check';
import { test } from 'tap';
import { DIMENSIONS } from '../../../src/core/dimensions.js';
import { weekName } from '../../../src/core/periods.js';
import { ANA, BEN, randomEntries, team, type FakeEntry } from '../../fakes/toggl-data.js';
import { setUp, startApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';

const RANGE = { start_date: '2026-09-20', end_date: '2026-10-11' };
const sum = (items: any[], field: string) => items.reduce((total, item) => total + item[field], 0);

test('the aggregated report has the documented shape', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2026-10-05', seconds: 9000, description: 'Sketch #456 [Scrum] [Task] [Old]' });
  toggl.add({ start: '2026-10-06', seconds: 18_000, description: 'Design UI #456 [scrum] [task] [Moneyball]' });
  toggl.add({ start: '2026-10-07', seconds: 3600, description: 'Team meeting' });
  t.strictSame((await api.get('reports/aggregated', WEEK)).body, {
    status: 'success',
    error: null,
    data: {
      users: {
        'ana@example.com': {
          user_email: 'ana@example.com',
          matched_entities: [
            {
              entity_database: 'Scrum',
              entity_type: 'Task',
              entity_id: '456',
              entity_project: 'Moneyball',
              entity_key: 'fibery:scrum/task/456',
              matched_by: 'reference',
              description: 'Design UI',
              duration_hours: 7.5,
              duration_seconds: 27_000,
            },
          ],
          unmatched_activities: [{ description: 'Team meeting', duration_hours: 1, duration_seconds: 3600 }],
          statistics: {
            total_duration_hours: 8.5,
            matched_duration_hours: 7.5,
            unmatched_duration_hours: 1,
            total_duration_seconds: 30_600,
          },
        },
      },
      statistics: {
        total_users: 1,
        total_duration_hours: 8.5,
        total_matched_duration_hours: 7.5,
        total_unmatched_duration_hours: 1,
        total_duration_seconds: 30_600,
      },
    },
    metadata: {
      source: 'api',
      entries_fetched: 3,
      ...WEEK,
      fetched_at: '2026-10-12T08:00:00Z',
      complete: true,
      stale: false,
      missing_days: [],
      warnings: [],
    },
  });
  t.has((await api.get('reports/summary', WEEK)).data.rows[0], {
    user: { id: '101', email: 'ana@example.com', name: 'Ana Example' },
    entity: { key: 'fibery:scrum/task/456', label: 'Design UI', project: 'Moneyball', found: null },
    entries: 2,
  });
});

test('seconds are summed first and rounded once', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(
    Array.from({ length: 100 }, (_, index) => ({ start: '2026-10-05', seconds: 17, description: `Note ${index}` })),
  );
  t.equal((await api.get('reports/aggregated', WEEK)).data.statistics.total_duration_hours, 0.47);
  t.equal((await api.get('reports/summary', { ...WEEK, group_by: 'description' })).data.totals.duration_hours, 0.47);
});

test('two accounts with one email are one person in the aggregated report', async (t) => {
  const users = team().map((user) => (user.id === BEN ? { ...user, email: 'ana@example.com' } : user));
  const { api, toggl } = await setUp(t, { toggl: { users } });
  toggl.addAll([ANA, BEN].map((user) => ({ user, start: '2026-10-05', description: '#1 [A] [B]' })));
  const { data } = await api.get('reports/aggregated', { ...WEEK, user_id: 'ANA@example.com' });
  hasWholeLists(t, data.users['ana@example.com'], {
    matched_entities: [{ duration_seconds: 7200 }],
    statistics: { total_duration_seconds: 7200 },
  });
});

const FILTERS: [Record<string, unknown>, (entry: FakeEntry) => boolean][] = [
  [{ user_id: BEN }, (entry) => entry.userId === BEN],
  [{ entity: '#7 [Scrum] [Task]' }, (entry) => /#7 \[scrum\] \[task\]/i.test(entry.description)],
  [{ database: 'SCRUM' }, (entry) => /\[scrum\]/i.test(entry.description)],
  [{ type: 'bug' }, (entry) => entry.description.includes('[Bug]')],
  [{ project: 'moneyball' }, (entry) => entry.description.includes('[Moneyball]')],
  [{ toggl_project: 'old app' }, (entry) => entry.projectId === 2002],
  [{ client: 'Example Books' }, (entry) => entry.projectId === 2001],
  [{ tag: 'Urgent' }, (entry) => entry.tagIds.includes(32)],
  [{ billable: false }, (entry) => !entry.billable],
  [{ matched: true }, (entry) => entry.description.includes('#')],
  [{ search: 'AGAIN' }, (entry) => entry.description.includes('again')],
];

test('under any filters, every grouping but tag sums to the naive total, and so does every other report', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-15', days: 30, perDay: 10 }));
  const all = toggl.between(RANGE.start_date, RANGE.end_date);
  t.ok(
    FILTERS.every(([, keeps]) => all.some(keeps) && !all.every(keeps)),
    'each filter keeps some entries and drops some',
  );

  const groupings = fc.shuffledSubarray([...DIMENSIONS], { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(groupings, fc.subarray(FILTERS, { maxLength: 3 }), async (groupBy, filters) => {
    const query = Object.assign({ ...RANGE }, ...filters.map(([filter]) => filter));
    const truth = all.filter((entry) => filters.every(([, keeps]) => keeps(entry)));
    const { rows, totals } = (await api.get('reports/summary', { ...query, group_by: groupBy.join() })).data;
    const { statistics } = (await api.get('reports/aggregated', query)).data;
    const { entries } = (await api.get('entries', { ...query, limit: 10_000 })).data;
    const sums = [totals.duration_seconds, statistics.total_duration_seconds, sum(entries, 'duration_seconds')];
    if (!groupBy.includes('tag')) sums.push(sum(rows, 'duration_seconds'));
    const distinct = new Set(rows.map((row: any) => JSON.stringify(groupBy.map((name) => row[name]))));
    return (
      sums.every((seconds) => seconds === sum(truth, 'seconds')) &&
      totals.entries === truth.length &&
      distinct.size === rows.length &&
      rows.every((row: any, index: number) => index === 0 || rows[index - 1].duration_seconds >= row.duration_seconds)
    );
  });
  await t.resolves(fc.assert(property, { seed: 1, numRuns: 300 }));
});

test('an entry with two tags is in both rows and once in the totals', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2026-10-05', seconds: 100, tagIds: [31, 32] });
  toggl.add({ start: '2026-10-05', seconds: 10 });
  const { rows, totals } = (await api.get('reports/summary', { ...WEEK, group_by: 'tag' })).data;
  t.strictSame(
    rows.map((row: any) => [row.tag, row.duration_seconds]),
    [
      ['design', 100],
      ['urgent', 100],
      [null, 10],
    ],
  );
  t.has(totals, { duration_seconds: 110, entries: 2 });
});

test('weeks follow the Toggl profile, and are named as periods are', async (t) => {
  for (const weekStart of [0, 1, 5]) {
    const { api, toggl } = await setUp(t, { toggl: { weekStart } });
    toggl.addAll(randomEntries(team(1), { from: '2026-12-15', days: 30, perDay: 1 }));
    const { rows } = (
      await api.get('reports/summary', { start_date: '2026-12-15', end_date: '2027-01-13', group_by: 'day,week' })
    ).data;
    t.equal(rows.length, 30);
    t.strictSame(
      rows.map((row: any) => row.week),
      rows.map((row: any) => weekName(row.day, weekStart)),
    );
  }
});

test('search takes its text literally, in any script', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(['100% done', 'Проверка', "it's_a"].map((description) => ({ start: '2026-10-05', description })));
  for (const search of ['%', 'пРОВ', "'s_"])
    t.equal((await api.get('entries', { ...WEEK, search })).data.totals.entries, 1, search);
});

test('pages add up to the whole list, each with the whole totals', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 3 }));
  toggl.addAll(Array.from({ length: 20 }, () => ({ start: '2026-10-06' })));
  for (const [path, list, order] of [
    ['reports/summary', 'rows', 'longest'],
    ['entries', 'entries', 'oldest'],
    ['entries', 'entries', 'newest'],
  ] as const) {
    const whole = (await api.get(path, { ...WEEK, order, limit: 10_000 })).data;
    const seen = [];
    for (let page: any; page?.next_cursor !== null;) {
      page = (await api.get(path, { ...WEEK, order, limit: 7, ...(page && { cursor: page.next_cursor }) })).data;
      t.strictSame(page.totals, whole.totals);
      seen.push(...page[list]);
    }
    t.strictSame(seen, whole[list]);
  }
});

test('a cursor is refused once its rows have moved', async (t) => {
  const { api, toggl, clock } = await setUp(t);
  const [, , last] = toggl.addAll(
    [300, 200, 100].map((seconds) => ({ start: '2026-10-05', seconds, description: `Note ${seconds}` })),
  );
  const query = { ...WEEK, group_by: 'description', limit: 1 };
  const cursor = (await api.get('reports/summary', query)).data.next_cursor;
  toggl.edit(last!.id, { seconds: 999 });
  clock.advance(3600);
  t.match((await api.get('reports/summary', { ...query, cursor })).error, {
    code: 'INVALID_PARAMS',
    message: /rows have changed/,
  });
});

test('one entity has its total by person and by day, however it is named', async (t) => {
  const { api, toggl } = await setUp(t);
  const description = 'Design #456 [Scrum] [Task]';
  toggl.add({ start: '2026-10-07', seconds: 100, description });
  toggl.add({ start: '2026-10-06', seconds: 10, description, user: BEN });
  toggl.add({ start: '2026-10-06', seconds: 1, description: '#456 [Scrum] [Bug]' });
  const names = ['fibery:scrum/task/456', description, 'https://acme.fibery.io/Scrum/Task/456'];
  for (const name of [names[0], ...names.map(encodeURIComponent)]) {
    hasWholeLists(t, (await api.get(`entities/${name}`, WEEK)).data, {
      entity: { key: names[0], label: 'Design' },
      totals: { duration_seconds: 110 },
      by_user: [
        { user: { id: '101' }, duration_seconds: 100 },
        { user: { id: '102' }, duration_seconds: 10 },
      ],
      by_day: [
        { day: '2026-10-06', duration_seconds: 10 },
        { day: '2026-10-07', duration_seconds: 100 },
      ],
    });
  }
});

test('turning bare ids off relinks stored entries without a request', async (t) => {
  const { api, toggl, env, clock } = await setUp(t);
  toggl.add({ start: '2026-10-05', description: 'PR #482' });
  const matched = async (app: typeof api) =>
    (await app.get('reports/aggregated', WEEK)).data.statistics.total_matched_duration_hours;
  t.equal(await matched(api), 1);
  t.equal(await matched(await startApp(t, { ...env, HOURBRIDGE_BARE_IDS: 'false' }, { clock })), 0);
  t.equal(await matched(api), 1);
  t.equal(toggl.reportRequests().length, 1);
});

test('a kept answer is dropped when another process changes the data', async (t) => {
  const { api, toggl, env, clock } = await setUp(t);
  const entries = async () => (await api.get('reports/summary', WEEK)).data.totals.entries;
  t.strictSame([await entries(), await entries(), await entries()], [0, 0, 0]);
  toggl.add({ start: '2026-10-05' });
  await (await startApp(t, env, { clock })).post('sync', { ...WEEK, force: true });
  t.equal(await entries(), 1);
});

test('a kept answer for today ends at midnight', async (t) => {
  const { api, clock } = await setUp(t);
  clock.set('2026-10-12T21:59:50Z');
  const today = async () => (await api.get('reports/summary', { period: 'today' })).metadata.start_date;
  t.strictSame([await today(), await today()], ['2026-10-12', '2026-10-12']);
  clock.advance(10);
  t.equal(await today(), '2026-10-13');
});

test('a filter that names nothing is warned of', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ start: '2026-10-05', description: '#1 [Scrum] [Task]', projectId: 2001 });
  const warningsFor = async (filters: object) =>
    (await api.get('reports/summary', { ...WEEK, ...filters })).metadata.warnings;
  t.strictSame(
    await warningsFor({ client: 'example books', toggl_project: 'Website', database: 'scrum', type: 'Task' }),
    [],
  );
  for (const name of ['client', 'toggl_project', 'database', 'type'])
    matchWholeLists(t, await warningsFor({ [name]: 'Typo' }), [name]);
  matchWholeLists(t, await warningsFor({ entity: 'fibery:scurm/task/1' }), ['fibery:scurm/task/1']);
});

test('people are listed a page at a time on request', async (t) => {
  const { api } = await setUp(t);
  const first = await api.get('users', { limit: 3 });
  const second = await api.get('users', { limit: 3, cursor: first.metadata.next_cursor });
  t.strictSame([...first.data, ...second.data], (await api.get('users')).data);
  t.strictSame([second.data.length, second.metadata.next_cursor], [1, undefined]);
});
