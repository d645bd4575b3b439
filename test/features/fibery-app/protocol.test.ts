import { test } from 'tap';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { ANA, BEN, CHO, DEE } from '../../fakes/toggl-data.js';
import { startApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';
import { accountWith, APP_ENV, DESIGN, integration, setUpApp, SYNC, TYPES } from './fibery-side.js';

const account = accountWith(ADMIN_KEY);

/** For each type of field: its subtypes, and what a value must look like. */
const RULES: Record<string, [subTypes: string[], fits: (value: any, subType?: string) => boolean]> = {
  id: [[], (value) => typeof value === 'string' && value !== ''],
  number: [['integer'], (value, subType) => (subType ? Number.isInteger(value) : Number.isFinite(value))],
  date: [['day'], (value, subType) => (subType ? /^[\d-]{10}$/ : /T.*(Z|[+-]\d\d:\d\d)$/).test(value)],
  text: [
    ['url', 'email', 'boolean'],
    (value, subType) =>
      subType === 'boolean' ? typeof value === 'boolean' : typeof value === 'string' && value.length <= 1000,
  ],
  'array[text]': [['multi-select'], (value) => value.every((item: unknown) => typeof item === 'string')],
};

test('the descriptor, the logo and the removal of an account need no key', async (t) => {
  const { api } = await setUpApp(t);
  const { body } = await api.get('/fibery');
  t.strictSame((await api.get('/fibery/')).body, body);
  hasWholeLists(t, body, { sources: [], responsibleFor: { dataSynchronization: true, automations: true } });
  hasWholeLists(t, body.authentication, [
    {
      id: 'key',
      fields: [
        { id: 'key', type: 'password' },
        { id: 'toggl_token', type: 'password', optional: true },
      ],
    },
    {
      id: 'oauth2',
      fields: [
        { id: 'callback_uri', type: 'oauth' },
        { id: 'toggl_token', optional: true },
      ],
    },
  ]);
  hasWholeLists(t, body.actions, [{ action: 'start-timer' }, { action: 'stop-timer' }]);
  t.match(await api.get('/fibery/logo'), { status: 200, headers: { 'content-type': 'image/svg+xml' }, text: /^<svg/ });
  t.equal((await api.delete('/fibery/api/v1/account')).status, 200);
});

test("every choice of types gives a schema that keeps Fibery's rules", async (t) => {
  const { api } = await setUpApp(t);
  const faults: string[] = [];
  for (let choice = 1; choice < 2 ** TYPES.length; choice++) {
    const types = TYPES.filter((_, index) => choice & (1 << index));
    const { body: schema } = await api.post(`${SYNC}/schema`, { types, account, filter: {} });
    t.strictSame(Object.keys(schema), types);
    const names: string[] = [];
    for (const type of types) {
      const { id, name, __syncAction: action } = schema[type];
      if (id?.type !== 'id' || name?.type !== 'text' || action?.type !== 'text') faults.push(`${type} lacks a field`);
      for (const { name, type: kind, subType, relation } of Object.values<any>(schema[type])) {
        if (!RULES[kind] || (subType && !RULES[kind][0].includes(subType))) faults.push(`${name} has no such type`);
        names.push(`${type}: ${name}`);
        if (!relation) continue;
        const { targetType, targetFieldId } = relation;
        const hasTarget =
          relation.kind === 'native' ? targetType === 'fibery/user' : schema[targetType]?.[targetFieldId];
        if (!hasTarget) faults.push(`${name} points at nothing`);
        names.push(`${type}: ${relation.name}`, `${targetType}: ${relation.targetName}`);
      }
    }
    faults.push(...names.filter((name, index) => names.indexOf(name) < index || /: (Public Id|Type)$/.test(name)));
  }
  t.strictSame(faults, []);
});

test('rows fit the schema, relations find their rows, and every type adds up to the report', async (t) => {
  const clock = testClock();
  const api = await startApp(t, APP_ENV, { demo: true, clock });
  const fibery = integration(api, clock);
  await fibery.sync();
  const { body: schema } = await api.post(`${SYNC}/schema`, { types: TYPES, account });

  const faults = TYPES.flatMap((type) =>
    fibery.rows(type).flatMap((row) =>
      Object.entries<any>(schema[type]).flatMap(([id, { type: kind, subType, relation }]) => {
        if (id === '__syncAction' || (row[id] === null && id !== 'name')) return [];
        const isLinked = !relation || relation.kind === 'native' || fibery.copy[relation.targetType]![row[id]];
        return RULES[kind]![1](row[id], subType) && isLinked ? [] : `${type} ${row.id}: ${id} is ${row[id]}`;
      }),
    ),
  );
  t.strictSame(faults, []);

  const range = { period: 'all-time' };
  const report = async (more = {}) =>
    (await api.get('reports/summary', { ...range, ...more }, bearer(ADMIN_KEY))).data.totals.duration_seconds;
  const sum = (rows: any[], field = 'seconds') => rows.reduce((total, row) => total + row[field], 0);
  const roots = fibery.rows('entity').filter(({ parentId }) => parentId === null);
  t.ok(roots.length < fibery.rows('entity').length, 'some entities have parents');
  t.equal(sum(fibery.rows('timeEntry')), await report());
  t.equal(sum(fibery.rows('weeklyTotal')), await report());
  t.equal(sum(fibery.rows('entity')), await report({ matched: true }));
  t.equal(sum(roots, 'totalSeconds'), await report({ matched: true }));
});

test('rows have stable ids, and a week that the start date cuts short says so', async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  toggl.users[0]!.email = 'Ana@Example.com';
  toggl.add({ start: '2026-10-05', description: DESIGN });
  const { id } = toggl.add({ start: '2026-10-07', seconds: 5400, description: DESIGN, projectId: 2001, tagIds: [31] });
  toggl.add({ user: BEN, start: '2026-10-12T00:10', seconds: 60, description: `Line\nbreak ${'x'.repeat(2000)}` });
  const fibery = integration(api, clock, { filter: { startDate: '2026-10-06T00:00:00.000Z' } });
  await fibery.sync();

  const key = 'fibery:scrum/task/456';
  const reference = { key, database: 'Scrum', type: 'Task', publicId: '456' };
  t.has(fibery.copy.person![ANA], { name: 'Ana Example', userEmail: 'ana@example.com', active: true });
  t.has(fibery.copy.person![DEE], { active: false });
  hasWholeLists(t, fibery.rows('entity'), [
    { id: key, name: 'Design UI', ...reference, project: 'Moneyball', hours: 1.5 },
  ]);
  hasWholeLists(t, fibery.rows('weeklyTotal'), [
    { id: `2026-10-05/${ANA}/${key}`, name: '2026-W41 (from 2026-10-06) · Ana Example · Design UI', ...reference },
    { id: `2026-10-12/${BEN}/unmatched`, name: '2026-W42 · Ben Example · Unmatched time', entityId: null, seconds: 60 },
  ]);
  hasWholeLists(t, fibery.copy.timeEntry![id], {
    start: '2026-10-07T09:00:00+02:00',
    client: 'Example Books',
    tags: ['design'],
  });
  t.match(fibery.rows('timeEntry')[1].name, /^Line break x{988}…$/);
});

test('the filters offer people and databases, and narrow every type', async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  toggl.add({ user: BEN, start: '2026-10-05', description: DESIGN });
  toggl.add({ user: BEN, start: '2026-10-05', seconds: 60, description: 'Ad #7 [Growth Team] [Idea]' });
  toggl.add({ user: BEN, start: '2026-10-05', description: 'Meeting' });
  toggl.add({ user: CHO, start: '2026-10-05', description: 'Ad #7 [growth_team] [Idea]' });
  const options = async (field: string) => (await api.post(`${SYNC}/datalist`, { account, field })).body.items;
  t.has(await options('people'), { 1: { title: 'Ben Example (ben@example.com)', value: String(BEN) }, length: 4 });
  matchWholeLists(t, await options('databases'), [{ value: 'growth-team' }, { title: 'Scrum', value: 'scrum' }]);

  const fibery = integration(api, clock, { filter: { people: [String(BEN)], databases: ['growth-team'] } });
  await fibery.sync();
  t.strictSame(Object.keys(fibery.copy.person!), [String(BEN)]);
  for (const type of TYPES.slice(1)) t.has(fibery.rows(type), { 0: { seconds: 60 }, length: 1 }, type);
});

test('the start date is optional, and a bad filter is named', async (t) => {
  const { api } = await setUpApp(t, { HOURBRIDGE_HISTORY_START: undefined });
  const { body: config } = await api.post(`${SYNC}/config`, { account });
  t.has(config.filters[0], {
    id: 'startDate',
    type: 'datebox',
    optional: true,
    title: 'Start date (the first entry if empty)',
  });
  hasWholeLists(t, config.types, [
    { default: true },
    { default: true },
    { default: true },
    { id: 'timeEntry', default: false },
  ]);
  t.has((await (await setUpApp(t)).api.post(`${SYNC}/config`)).body.filters[0], { optional: true });

  const check = (filter: unknown) => api.post(`${SYNC}/filter/validate`, { account, filter, types: TYPES });
  const startDate = '2026-10-01';
  for (const good of [startDate, `${startDate}T00:00:00.000Z`, { _min: `${startDate}T00:00:00` }]) {
    t.equal((await check({ startDate: good, people: null, databases: [], other: 1 })).status, 200);
  }
  for (const none of [null, { startDate: '' }]) t.equal((await check(none)).status, 200);
  for (const [filter, message] of [
    [{ startDate: '2026-02-30' }, /must be a real date/],
    [{ startDate: '2026-10-13' }, /after today/],
    [{ startDate: '2001-01-01' }, /the limit is 3660/],
    [{ startDate: 5 }, /startDate: must be a date/],
    [{ startDate, people: ['nobody@example.com'] }, /Nobody in the workspace/],
  ] as const) {
    t.match(await check(filter), { status: 400, body: { message } });
  }
});

test("every failure has Fibery's shape, and only a passing one says to try later", async (t) => {
  const { api, clock } = await setUpApp(t, { HOURBRIDGE_RATE_LIMIT_PER_MINUTE: '5' });
  const fibery = integration(api, clock);
  await api.post('sync', { period: 'last-30-days' }, bearer(ADMIN_KEY));
  const headers = { 'content-type': 'application/json' };
  const failures = [
    await fibery.ask('invoice'),
    await fibery.ask('weeklyTotal', { pass: 1, since: null, after: 5 }),
    await fibery.ask('person', { pass: 1, since: null, after: 5 }),
    await fibery.ask('person', { page: 2 }),
    await api.request({ method: 'POST', url: `${SYNC}/data`, payload: '{', headers }),
    await api.post(`${SYNC}/webhooks`),
  ];
  t.strictSame(
    failures.map(({ status, body }) => [status, ...Object.keys(body)].join()),
    [...Array<string>(5).fill('400,message'), '401,message'],
  );
  const { status, body } = await fibery.ask('person');
  t.equal(status, 429);
  t.match(body, { message: /Too many requests/, tryLater: true });
});
