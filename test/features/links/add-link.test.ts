import { test, type Test } from 'tap';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { setUp, startApp, tempFolder, type TestApp } from '../../support/app.js';
import { matchWholeLists } from '../../support/patterns.js';
import { postForm } from '../access/visitor.js';
import { textOf } from '../dashboard/reading.js';

const HOUR = 3600;
const OPS = 'fibery:ops/task/12';
const time = (entries: number, hours: number) => ({ entries, duration_hours: hours, duration_seconds: hours * HOUR });

async function supportDesk(t: Test, env = {}) {
  const made = await setUp(t, { env });
  made.toggl.addAll([
    { start: '2025-02-03', seconds: HOUR, description: 'Support call' },
    { start: '2026-10-05', seconds: 2 * HOUR, description: 'support  CALL' },
    { start: '2026-10-06', seconds: 4 * HOUR, description: 'Support mail' },
    { start: '2026-10-07', seconds: 8 * HOUR, description: 'Support fix #7 [Scrum] [Bug]' },
    { start: '2026-10-08', seconds: 16 * HOUR, description: 'Support rota #12 [Ops] [Task]' },
    { start: '2026-10-09', seconds: HOUR / 2, description: 'Lunch' },
  ]);
  const add = (pattern: string, entity = OPS, more = {}) => made.api.post('links', { pattern, entity, ...more });
  return { ...made, add };
}

const hoursOn = async (api: TestApp, entity: string) =>
  (await api.get('reports/summary', { period: 'all-time', entity })).data.totals.duration_hours;

test('a rule takes what changes owner in the whole history, though nothing was fetched before', async (t) => {
  const { api, add } = await supportDesk(t);
  const { data, metadata } = await add('Support*');
  t.has(data, { id: '1', dry_run: false, moved: time(3, 7), moved_from_others: time(0, 0), overruled: time(1, 8) });
  t.has(metadata, { complete: true, history: { start_date: '2025-02-03' } });
  t.equal(await hoursOn(api, OPS), 16 + 7);
  t.has((await add('Support*')).data.moved, time(0, 0), 'the same rule again takes nothing');
});

test('a more specific rule keeps its entries, and an exact rule takes them from a reference', async (t) => {
  const { api, add } = await supportDesk(t);
  await add('Support m*', '#3 [Ops] [Task]');
  t.has((await add('Support*')).data, { moved: time(2, 3), overruled: time(2, 12) });
  t.has((await add('Support fix #7 [Scrum] [Bug]')).data, { moved: time(1, 8), moved_from_others: time(1, 8) });
  t.equal(await hoursOn(api, OPS), 16 + 3 + 8);
});

test('a glob takes time from a title match', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { FIBERY_MATCH_DATABASES: 'Scrum/Task' });
  fibery.add('Scrum/Task', { title: 'Support call' });
  fibery.add('Scrum/Task', { title: 'Help desk' });
  track('Support call', HOUR, '2026-10-12');
  const { data } = await api.post('links', { pattern: 'Support*', entity: '#2 [Scrum] [Task]', dry_run: true });
  t.has(data, { entity: { title: 'Help desk' }, moved: time(1, 1), moved_from_others: time(1, 1) });
});

test('a dry run gives the count of the real one and changes no table', async (t) => {
  const { api, add } = await supportDesk(t);
  await add('Support*');
  // Any question rolls up the months that have changed.
  await hoursOn(api, OPS);
  const { db } = api.app;
  const dump = () =>
    db
      .column<string>("SELECT name FROM sqlite_schema WHERE type = 'table'")
      .map((name) => db.all(`SELECT * FROM "${name}"`));
  const before = dump();

  const dry = await add('support*', '#99 [Ops] [Task]', { dry_run: true });
  t.has(dry.data, { id: null, created_at: null, dry_run: true, moved: time(3, 7), moved_from_others: time(3, 7) });
  matchWholeLists(t, dry.metadata.warnings, [/would replace rule 1/]);
  t.strictSame(dump(), before);

  const real = await add('support*', '#99 [Ops] [Task]');
  t.strictSame({ ...real.data, id: null, created_at: null, dry_run: true }, dry.data);
});

test('time before the start of the history is not counted', async (t) => {
  const { api, add } = await supportDesk(t, { HOURBRIDGE_HISTORY_START: '2026-01-01' });
  await api.get('reports/summary', { period: '2025-02' });
  t.has((await add('Support call')).data.moved, time(1, 2));
});

test('with Toggl down the rule is saved, and the count says that it is incomplete', async (t) => {
  const { api, toggl, add } = await supportDesk(t, { TOGGL_WINDOW_DAYS: '1', HOURBRIDGE_WAIT_SECONDS: '2' });
  await api.get('reports/summary', { period: 'last-week' });
  toggl.failNext({ status: 503 }, { times: Infinity });
  const { data, metadata } = await add('Support call');
  t.has(data, { id: '1', moved: time(1, 2) });
  matchWholeLists(t, metadata, { complete: false, warnings: [/incomplete/] });

  const page = await postForm(api, '/attention/links', { description: 'Support mail', entity: OPS });
  t.match(textOf(page.text), /took 1 entry \(4\.00 h\) of those known so far.*incomplete/);
  t.equal((await api.get('links')).data.length, 2);
});

test('a rule is saved when Toggl has never answered, and when there is no token', async (t) => {
  const { api, toggl } = await supportDesk(t, { HOURBRIDGE_WAIT_SECONDS: '2' });
  toggl.failNext({ status: 503 }, { times: Infinity });
  for (const app of [api, await startApp(t, { HOURBRIDGE_DB: `${tempFolder(t)}/hours.db` })]) {
    t.has((await app.post('links', { pattern: 'Support*', entity: OPS })).body, {
      data: { id: '1', moved: time(0, 0) },
      metadata: { complete: false },
    });
  }
});
