import { readFileSync } from 'node:fs';
import { test } from 'tap';
import { setUpTodoist } from '../../engine/catalog/todoist/set-up.js';
import { hoursByKey, WRITES } from '../../engine/catalog/fibery/set-up.js';
import { fakeTodoist } from '../../fakes/todoist.js';
import { ANA } from '../../fakes/toggl-data.js';
import { setUp, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { hasWholeLists } from '../../support/patterns.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { publish } from '../embeds/publish.js';
import { integration, setUpApp } from '../fibery-app/fibery-side.js';
import { withReceiver } from '../webhooks/receiver.js';
import { HOUR, setUpReview, standing, task } from './set-up.js';

const assign = (api: TestApp, { id }: { id: number }, target: object, headers = {}) =>
  api.post('assignments', { entry_ids: [String(id)], ...target }, headers);

test('an assigned entry leaves the project of its reference, and does not lend its words to the entity', async (t) => {
  const { api, toggl } = await setUp(t);
  const add = (description: string, seconds: number, day: number) =>
    toggl.add({ description, seconds, start: `2026-10-0${day}` });
  add('Design #2 [Scrum] [Task] [Lantern]', 1, 5);
  add('Still open', 2, 5);
  const [slip, lunch] = [
    add('Dispute #1 [Scrum] [Task] [Harbour]', 4, 6),
    add('Lunch #1 [Scrum] [Task] [Harbour]', 8, 7),
  ];
  await standing(api);
  await assign(api, slip, { entity: task(2) });
  await assign(api, lunch, { overhead: 'Breaks' });

  const report = async (query: object) => (await api.get('reports/summary', { ...WEEK, ...query })).data;
  hasWholeLists(t, (await report({ group_by: 'project' })).rows, [
    { project: null, duration_seconds: 14 },
    { project: 'Lantern' },
  ]);
  t.equal((await report({ project: 'Harbour' })).totals.duration_seconds, 0);
  t.has((await report({ entity: task(2) })).rows[0].entity, { label: 'Design', project: 'Lantern' });
  t.notMatch((await api.get('reports/aggregated', WEEK)).text, 'Harbour');
  t.equal((await api.get('review', WEEK)).data.items[0].suggestions[0].entity.title, 'Design');
  t.notMatch((await (await publish(api, { widget: 'entities', ...WEEK })).json()).text, 'Dispute');
});

test('kept answers and embeds follow an assignment and its undoing at once', async (t) => {
  const { api, track } = await setUpReview(t);
  const [entry] = [track('Odds and ends', 100), track('Other odds', 20)];
  const embed = await publish(api, { widget: 'total', ...WEEK, overhead: false });
  const seconds = async () => [
    (await api.get('reports/summary', { ...WEEK, group_by: 'user', overhead: false })).data.totals.duration_seconds,
    (await api.get('review', WEEK)).data.totals.unreviewed_seconds,
    Number(/"duration_seconds":(\d+)/.exec((await embed.json()).text)![1]),
  ];
  for (let round = 0; round < 3; round++) await seconds();
  const { id } = (await assign(api, entry, { overhead: 'Admin' })).data;
  t.same(await seconds(), [20, 20, 20]);
  await api.delete(`assignments/${id}`);
  t.same(await seconds(), [120, 120, 120]);
});

test('an assignment holds through webhook events, and an undo then finds the link of the new description', async (t) => {
  const { api, toggl, send, update, clock } = await withReceiver(t);
  const entry = toggl.add({ start: '2026-10-06', description: 'Odds and ends', seconds: 100 });
  await standing(api);
  const { id } = (await assign(api, entry, { overhead: 'Admin' })).data;
  clock.advance(5);
  await send(update(entry.id, { description: 'Fix #1 [Scrum] [Task]', seconds: 200, start: '2026-10-08' }));
  t.same(await standing(api), { 'hand Admin': 200 });
  await api.delete(`assignments/${id}`);
  t.same(await standing(api), { [`reference ${task(1)}`]: 200 });
});

for (const isCovered of [false, true]) {
  test(`an assignment ${isCovered ? 'under a later one ' : ''}keeps its entity when another database takes the name`, async (t) => {
    const { api, fibery, clock, track } = await setUpReview(t);
    const entry = track('Odds and ends');
    await standing(api);
    await assign(api, entry, { entity: task(2) });
    const later = isCovered && (await assign(api, entry, { overhead: 'Admin' })).data;

    clock.advance(24 * HOUR);
    fibery.renameDatabase('Scrum/Task', 'Scrum/Old');
    fibery.schema.addDatabase('Scrum/Task');
    fibery.add('Scrum/Task', { id: 2, title: 'Order chairs' });
    clock.advance(72 * HOUR);
    track('Chairs #2 [Scrum] [Task]', HOUR, '2026-10-16T01:00');
    await hoursByKey(api);
    if (later) await api.delete(`assignments/${later.id}`);
    t.same(await standing(api), { 'hand fibery:scrum/old/2': 100 });
    t.equal((await hoursByKey(api))[task(2)], 1);
  });
}

test('an assignment to a short id during an outage ends up on the entity', async (t) => {
  const { api, fibery, clock, track } = await setUpReview(t);
  const entry = track('Odds and ends');
  await standing(api);
  fibery.intercept(() => ({ status: 401 }));
  t.match((await assign(api, entry, { entity: '#2 [Task]' })).metadata.warnings.join(), 'Fibery');
  fibery.intercept();
  clock.advance(2 * HOUR);
  t.same(await standing(api), { [`hand ${task(2)}`]: 100 });
});

test('write-back moves the hours with an assignment, and back', async (t) => {
  const { api, track } = await setUpReview(t, WRITES);
  const entry = track('Redesign the checkout #1 [Scrum] [Task]', HOUR);
  const written = async () =>
    (await api.post('writeback', { apply: true })).data.changes.map((one: any) => `${one.key} ${one.hours}`).sort();
  await written();
  const { id } = (await assign(api, entry, { entity: task(2) })).data;
  t.same(await written(), [`${task(1)} 0`, `${task(2)} 1`]);
  await api.delete(`assignments/${id}`);
  t.same(await written(), [`${task(1)} 1`, `${task(2)} 0`]);
});

test("while Fibery's titles cannot be read, assigned hours are written to Todoist, and to Fibery afterwards", async (t) => {
  const todoist = await fakeTodoist(t);
  const { api, fibery, clock, track } = await setUpReview(t, { ...WRITES, ...todoist.env });
  const venue = todoist.addTask({ content: 'Book the venue', added_at: '2026-10-01T00:00:00Z' });
  const key = `todoist:${venue.id}`;
  track('Book the venue', HOUR);
  // A title could take a description with a number from the reference in it, but not from an assignment.
  const [numbered, plain] = [track('Review PR #3', 2 * HOUR), track('Odds and ends', 4 * HOUR)];
  fibery.broken.add('Scrum/Task');
  await standing(api);
  await assign(api, numbered, { entity: key });
  await assign(api, plain, { entity: task(2) });

  const written = async () =>
    (await api.post('writeback', { apply: true })).data.changes
      .map((one: any) => `${one.key} ${one.hours} ${one.status}`)
      .sort();
  t.strictSame(await written(), [`${task(2)} 4 failed`, `${key} 3 written`]);
  t.match(todoist.commentsOn(venue.id)[0]?.content, 'Tracked time: 3.00 h');
  fibery.broken.clear();
  clock.advance(2 * HOUR);
  t.strictSame(await written(), [`${task(2)} 4 written`]);
});

test("the Fibery app's delta carries an assignment and its undoing", async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  const entry = toggl.add({ start: '2026-10-06', description: 'Odds and ends' });
  const fibery = integration(api, clock);
  const entityAfterSync = async () => {
    clock.advance(60);
    await fibery.sync();
    t.strictSame(fibery.copy, await fibery.freshCopy());
    return [...fibery.rows('timeEntry'), ...fibery.rows('weeklyTotal')].map((row) => row.entityId);
  };
  await fibery.sync();
  const { id } = (await assign(api, entry, { entity: task(2) }, bearer(ADMIN_KEY))).data;
  t.same(await entityAfterSync(), [task(2), task(2)]);
  await api.delete(`assignments/${id}`, bearer(ADMIN_KEY));
  t.same(await entityAfterSync(), [null, null]);
});

test('after an upgrade, a key for one person is offered shared Todoist tasks and never private ones', async (t) => {
  const env = { HOURBRIDGE_API_KEY: ADMIN_KEY, HOURBRIDGE_HISTORY_START: '2026-10-01' };
  const { api, toggl, todoist, clock } = await setUpTodoist(t, { env });
  todoist.addTask({ content: 'Book the dentist', project_id: todoist.addProject('Home').id });
  todoist.addTask({ content: 'Book the venue', project_id: todoist.addProject('Offsite', { is_shared: true }).id });
  toggl.add({ start: '2026-10-06', description: 'Booking' });
  await api.get('review', WEEK, bearer(ADMIN_KEY));
  const ana = bearer(
    (await api.post('keys', { name: 'Ana', level: 'write', user_id: ANA }, bearer(ADMIN_KEY))).data.key,
  );

  // What release 0.1.0 stored, and then the part of the migration that deals with it.
  const migration = readFileSync(new URL('../../../migrations/014-assignments.sql', import.meta.url), 'utf8');
  api.app.db.run(`UPDATE candidates SET context = '{}'`);
  api.app.db.run('UPDATE todoist_projects SET is_shared = 0');
  for (const statement of migration.match(/^UPDATE .*/gm)!) api.app.db.run(statement);
  api.app.db.run(`UPDATE meta SET value = value + 1 WHERE name = 'candidates-version'`);

  const offered = async () =>
    (await api.get('review/work', { ...WEEK, search: 'book' }, ana)).data.map(({ title }: any) => title);
  t.same(await offered(), []);
  clock.advance(2 * HOUR);
  t.same(await offered(), ['Book the venue']);
});
