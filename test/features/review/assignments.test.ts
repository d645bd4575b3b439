import { join } from 'node:path';
import { test } from 'tap';
import { writeBackup } from '../../../src/features/backup/write-backup.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { tempFolder } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { hasWholeLists } from '../../support/patterns.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { HOUR, setUpReview, standing, task } from './set-up.js';

test('an assignment beats a reference and an exact rule, and undoing it brings back what was before', async (t) => {
  const { api, track, assign } = await setUpReview(t);
  const [one] = [track('Fix #1 [Scrum] [Task]', 100), track('Fix #1 [Scrum] [Task]', 20)];
  await standing(api);

  const first = await assign([one], { entity: '#2 [Scrum] [Task]' });
  hasWholeLists(t, first.data, { entry_ids: [String(one.id)], entity: { key: task(2) }, duration_seconds: 100 });
  await api.post('links', { pattern: 'Fix #1 [Scrum] [Task]', entity: task(3) });
  t.same(await standing(api), { [`hand ${task(2)}`]: 100, [`rule ${task(3)}`]: 20 });

  const second = await assign([one], { overhead: 'Meetings' });
  t.same(await standing(api), { 'hand Meetings': 100, [`rule ${task(3)}`]: 20 });
  const listed = (await api.get('assignments')).data.map((row: any) => [row.id, row.duration_seconds]);
  t.same(Object.fromEntries(listed), { [first.data.id]: 0, [second.data.id]: 100 }, 'no second counts twice');

  await api.delete(`assignments/${second.data.id}`);
  t.same(await standing(api), { [`hand ${task(2)}`]: 100, [`rule ${task(3)}`]: 20 });
  await api.delete(`assignments/${first.data.id}`);
  t.same(await standing(api), { [`rule ${task(3)}`]: 120 });
  t.equal((await api.delete(`assignments/${first.data.id}`)).status, 404);
});

test('an assignment survives refetches, edits, relinking, a rename, an absence and a backup', async (t) => {
  const { api, toggl, fibery, clock, track, assign, restart } = await setUpReview(t);
  const entry = track('Odds and ends');
  await standing(api);
  await assign([entry], { entity: task(2) });
  const refetched = async (app = api) => {
    clock.advance(2 * HOUR);
    await app.post('sync', { ...WEEK, force: true });
    return standing(app);
  };

  toggl.edit(entry.id, { description: 'Now #1 [Scrum] [Task]', seconds: 250, start: '2026-10-08' });
  t.same(await refetched(), { [`hand ${task(2)}`]: 250 });
  t.same(await standing(await restart({ HOURBRIDGE_BARE_IDS: 'false' })), { [`hand ${task(2)}`]: 250 });

  toggl.edit(entry.id, { seconds: null });
  t.same(await refetched(), {}, 'the timer runs again');
  toggl.edit(entry.id, { seconds: 400 });
  t.same(await refetched(), { [`hand ${task(2)}`]: 400 });

  const copy = writeBackup(api.app.db, join(tempFolder(t), 'copy.db'), false).path;
  t.same(await refetched(await restart({ HOURBRIDGE_DB: copy })), { [`hand ${task(2)}`]: 400 });

  fibery.renameDatabase('Scrum/Task', 'Scrum/Ticket');
  t.same(await refetched(), { 'hand fibery:scrum/ticket/2': 400 });
  t.same(
    toggl.requests.filter(({ method, path }) => method !== 'GET' && !path.startsWith('/reports')),
    [],
    'Toggl is not changed',
  );
});

test('bad input assigns nothing', async (t) => {
  const { api, track, assign } = await setUpReview(t);
  const entry = track('Odds and ends');
  await standing(api);
  const refusals: [{ id: number }[], object, string, RegExp][] = [
    [[entry], {}, 'INVALID_PARAMS', /either entity or overhead/],
    [[entry], { entity: task(1), overhead: 'Meetings' }, 'INVALID_PARAMS', /either entity or overhead/],
    [[entry], { overhead: 'true' }, 'INVALID_PARAMS', /must be a name/],
    [[], { entity: task(1) }, 'INVALID_PARAMS', /must not be empty/],
    [[entry, { id: 404 }], { entity: task(1) }, 'NOT_FOUND', /404/],
    [[entry], { entity: task(99) }, 'NOT_FOUND', /task\/99 was not found/],
  ];
  for (const [entries, target, code, message] of refusals)
    t.match((await assign(entries, target)).error, { code, message });
  t.same(await standing(api), { 'null null': 100 });
});

test('overhead is a dimension and a filter, stays unmatched, and is no longer a problem', async (t) => {
  const { api, track, assign } = await setUpReview(t);
  track('Stand-up Monday', 1);
  track('Stand-up about #1 [Scrum] [Task]', 2);
  track('Something else', 4);
  const retro = track('Retro', 8);
  await api.post('links', { pattern: 'Stand-up*', overhead: 'Meetings' });
  await assign([retro], { overhead: ' meetings ' });
  t.same(await standing(api), { 'rule Meetings': 1, [`reference ${task(1)}`]: 2, 'null null': 4, 'hand Meetings': 8 });

  const seconds = async (filter: object) =>
    (await api.get('reports/summary', { ...WEEK, ...filter })).data.totals.duration_seconds;
  const filters = [
    { matched: false },
    { overhead: 'MEETINGS' },
    { overhead: true },
    { matched: false, overhead: false },
  ];
  t.same(await Promise.all(filters.map(seconds)), [13, 9, 9, 4]);
  const { unmatched } = (await api.get('reports/attention', WEEK)).data;
  t.same(
    unmatched.map((row: any) => row.description),
    ['Something else'],
  );
  t.same((await api.get('review', WEEK)).data.totals, {
    duration_seconds: 15,
    linked_seconds: 2,
    overhead_seconds: 9,
    unreviewed_seconds: 4,
  });
});

test("a write key for one person reviews, assigns, lists and undoes that person's entries only", async (t) => {
  const { api, toggl, assign } = await setUpReview(t, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  const [anas, bens] = [ANA, BEN].map((user) => toggl.add({ user, start: '2026-10-06', description: 'Call' }));
  const admin = bearer(ADMIN_KEY);
  const keyOf = async (level: string) =>
    bearer((await api.post('keys', { name: level, level, user_id: BEN }, admin)).data.key);
  const [ben, reader] = [await keyOf('write'), await keyOf('read')];

  t.same(
    (await api.get('review', WEEK, ben)).data.items.map((item: any) => item.entry_ids),
    [[String(bens!.id)]],
  );
  const target = { entity: task(1) };
  t.equal((await assign([bens!], target, reader)).status, 403);
  t.equal((await assign([bens!, anas!], target, ben)).status, 403);
  t.equal((await assign([{ id: 404 }], target, ben)).status, 403, "as if it were someone else's");

  const both = await assign([anas!, bens!], target, admin);
  const own = await assign([bens!], { overhead: 'Calls' }, ben);
  t.same(
    (await api.get('assignments', {}, ben)).data.map((row: any) => row.id),
    [own.data.id],
  );
  t.equal((await api.delete(`assignments/${both.data.id}`, ben)).status, 404);
  t.equal((await api.delete(`assignments/${own.data.id}`, ben)).status, 200);
});
