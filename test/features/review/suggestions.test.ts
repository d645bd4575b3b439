import { test } from 'tap';
import { setUpTodoist } from '../../engine/catalog/todoist/set-up.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import type { TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { setUpReview, standing, task } from './set-up.js';

const itemsOf = async (api: TestApp, headers = {}) => (await api.get('review', WEEK, headers)).data.items;
const keysOf = (item: any) => item.suggestions.map(({ entity }: any) => entity.key);

test("items are one person's entries of one description, largest first, and a suggestion links nothing", async (t) => {
  const { api, toggl } = await setUpReview(t);
  const add = (user: number, description: string, seconds: number, start = '2026-10-06') =>
    String(toggl.add({ user, description, seconds, start }).id);
  const ids = [add(ANA, 'checkout redesing', 100), add(ANA, 'checkout redesing', 100, '2026-10-07')];
  const bens = add(BEN, 'checkout redesing', 300);

  const items = await itemsOf(api);
  t.same(
    items.map((item: any) => [item.user.id, item.entry_ids, item.duration_seconds, keysOf(item)[0]]),
    [
      [String(BEN), [bens], 300, task(1)],
      [String(ANA), ids, 200, task(1)],
    ],
  );
  t.same(items[0].suggestions[0].reasons, ['its title is similar']);
  t.same(await standing(api), { 'null null': 500 });
  const { unmatched } = (await api.get('reports/attention', WEEK)).data;
  t.same(
    unmatched[0].candidates.map(({ key }: any) => key),
    keysOf(items[0]),
    'attention ranks alike',
  );
  const split = (await api.get('review', { ...WEEK, entry_ids: ids })).data.items;
  t.same(
    split.map((item: any) => item.entry_ids),
    ids.map((id) => [id]),
  );
});

test('each signal alone finds the work, and says why', async (t) => {
  const cases: [string, (made: Awaited<ReturnType<typeof setUpReview>>) => unknown, string, number, RegExp][] = [
    ['own work', ({ track }) => track('#2 [Scrum] [Task]', 100, '2026-10-05'), '', 2, /^you worked on it on Monday$/],
    [
      'linked descriptions, from weeks that nobody has asked about',
      ({ toggl }) => toggl.add({ user: BEN, start: '2026-09-08', description: 'Zwischenspeicher #3 [Scrum] [Task]' }),
      'Zwischenspeichers',
      3,
      /"Zwischenspeicher" was linked to it/,
    ],
    [
      'a script with no spaces',
      ({ fibery }) => fibery.add('Scrum/Task', { title: '請求書の翻訳を確認' }, { at: '2026-08-03' }),
      '請求書の翻訳',
      4,
      /title/,
    ],
    [
      'assignees',
      ({ fibery }) => fibery.add('Scrum/Task', { title: 'Audit', assignees: ['Ana'] }, { at: '2026-08-03' }),
      '',
      4,
      /assigned to you/,
    ],
    [
      'new work',
      ({ fibery }) => fibery.add('Scrum/Task', { title: 'Audit' }, { at: '2026-10-06' }),
      '',
      4,
      /it is new/,
    ],
  ];
  for (const [name, prepare, description, id, reason] of cases) {
    const made = await setUpReview(t);
    prepare(made);
    made.track(description);
    const [best] = (await itemsOf(made.api))[0].suggestions;
    t.equal(best.entity.key, task(id), name);
    t.match(best.reasons[0], reason);
  }
});

test('untouched work that was written down next to your own comes after it', async (t) => {
  const { api, track } = await setUpReview(t);
  track('#1 [Scrum] [Task]', 100, '2026-10-05');
  track('');
  const [item] = await itemsOf(api);
  t.same(keysOf(item), [task(1), task(2), task(3)]);
  t.match(item.suggestions[1].reasons[0], /around the same time as "Redesign the checkout"/);
});

test('the work that has had most of your time comes before what you touched last', async (t) => {
  const { api, track } = await setUpReview(t);
  track('#1 [Scrum] [Task]', 60, '2026-10-06');
  track('#3 [Scrum] [Task]', 6000, '2026-10-05');
  track('');
  t.same(keysOf((await itemsOf(api))[0]).slice(0, 2), [task(3), task(1)]);
});

test("a backlog from one day goes on after the team's last begun work, and later work does not", async (t) => {
  const { api, toggl, fibery, track } = await setUpReview(t);
  fibery.add('Scrum/Task', { title: 'Audit' }, { at: '2026-08-04' });
  toggl.add({ user: BEN, start: '2026-09-01', description: '#2 [Scrum] [Task]' });
  track('');
  const [item] = await itemsOf(api);
  t.same(keysOf(item), [task(3)]);
  t.same(item.suggestions[0].reasons, [
    'it was added on the same day as "Translate the invoices", which has been started',
  ]);
});

test("the period's other unlinked descriptions speak for work, whatever the filter, but not to a key for one person", async (t) => {
  const { api, toggl } = await setUpReview(t, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  toggl.add({ user: ANA, start: '2026-10-05', description: 'search speed' });
  toggl.add({ user: BEN, start: '2026-10-06', description: 'bugs' });
  const admin = bearer(ADMIN_KEY);
  const [item] = (await api.get('review', { ...WEEK, user_id: BEN }, admin)).data.items;
  t.same(keysOf(item), [task(3)]);
  t.same(item.suggestions[0].reasons, ['"search speed" was tracked on Monday, and is like its title']);

  const { key } = (await api.post('keys', { name: 'Ben', level: 'write', user_id: BEN }, admin)).data;
  t.same(keysOf((await itemsOf(api, bearer(key)))[0]), []);
});

test('suggestions follow an assignment, its undoing, an edit and a deletion on an earlier day', async (t) => {
  const { api, toggl, clock, track, assign } = await setUpReview(t);
  const earlier = track('zzz', 100, '2026-10-02');
  track('');
  const first = async () => keysOf((await itemsOf(api))[0])[0];
  const afterRefetch = () => (clock.advance(3601), first());
  t.equal(await first(), undefined);
  const { id } = (await assign([earlier], { entity: task(2) })).data;
  t.equal(await first(), task(2));
  await api.delete(`assignments/${id}`);
  t.equal(await first(), undefined);
  toggl.edit(earlier.id, { description: '#3 [Scrum] [Task]' });
  t.equal(await afterRefetch(), task(3));
  toggl.remove(earlier.id);
  t.equal(await afterRefetch(), undefined);
});

test('work that was not open around that day is not suggested', async (t) => {
  const { api, fibery, track } = await setUpReview(t);
  fibery.add('Scrum/Task', { title: 'Migrate the servers' }, { at: '2026-10-11' });
  track('server migration');
  t.notOk(keysOf((await itemsOf(api))[0]).includes(task(4)));
  t.has((await api.get('review/work', { ...WEEK, search: 'migrate' })).data[0], { key: task(4) }, 'but is found');
});

test("a key for one person learns nothing from others' time, and titles only if it may assign", async (t) => {
  const { api, toggl } = await setUpReview(t, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  toggl.add({ user: ANA, start: '2026-10-05', description: 'secret lawsuit #3 [Scrum] [Task]' });
  toggl.add({ user: BEN, start: '2026-10-06', description: 'lawsuit, invoices' });
  const admin = bearer(ADMIN_KEY);
  const seenBy = async (level: string) => {
    const { key } = (await api.post('keys', { name: level, level, user_id: BEN }, admin)).data;
    return (await itemsOf(api, bearer(key)))[0];
  };
  t.match(JSON.stringify(await itemsOf(api, admin)), 'secret lawsuit');
  t.same(keysOf(await seenBy('write')), [task(2)]);
  t.same(keysOf(await seenBy('read')), []);
});

test("a Todoist project speaks for its tasks, and a private one is not offered to a colleague's key", async (t) => {
  const { api, toggl, todoist } = await setUpTodoist(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  const shared = todoist.addTask({
    content: 'Fonts',
    project_id: todoist.addProject('Website', { is_shared: true }).id,
  });
  const own = todoist.addTask({ content: 'See the dentist', project_id: todoist.addProject('Home').id });
  toggl.add({ user: BEN, start: '2026-10-06', description: 'dentist', projectId: 2001 });
  const admin = bearer(ADMIN_KEY);
  t.same(keysOf((await itemsOf(api, admin))[0]).sort(), [`todoist:${shared.id}`, `todoist:${own.id}`].sort());

  const { key } = (await api.post('keys', { name: 'Ben', level: 'write', user_id: BEN }, admin)).data;
  const [item] = await itemsOf(api, bearer(key));
  t.same(keysOf(item), [`todoist:${shared.id}`]);
  t.same(item.suggestions[0].reasons, ['it is part of "Website"']);
  t.same((await api.get('review/work', { ...WEEK, search: 'dentist' }, bearer(key))).data, []);
});

test("the replay hides a week's references from its own suggestions", async (t) => {
  const { api, track } = await setUpReview(t);
  track('zzz #1 [Scrum] [Task]', 1, '2026-09-29');
  track('zzz #1 [Scrum] [Task]', 2, '2026-09-30');
  track('zzz #1 [Scrum] [Task]', 4, '2026-10-05');
  track('invoice translation #2 [Scrum] [Task]', 8, '2026-10-06');
  track('#1 [Scrum] [Task]', 16, '2026-10-07');
  t.has((await api.get('review/evaluation', { period: 'last-30-days' })).data, {
    weeks: 2,
    described: { duration_seconds: 15, first_seconds: 12, top_three_seconds: 12 },
    undescribed: { duration_seconds: 16, first_seconds: 16 },
  });
});

test('only the wording makes a suggestion confident, however lately its work was done', async (t) => {
  const { api, track } = await setUpReview(t);
  for (const day of ['05', '06']) track('#1 [Scrum] [Task]', 1, `2026-10-${day}`);
  track('Odds and ends #1 [Scrum] [Task]', 1, '2026-10-05');
  const descriptions = ['Checkout desk rota', 'checkout redesign', 'Odds and ends'];
  for (const [at, description] of descriptions.entries()) track(description, 100 - at, '2026-10-06');
  t.same(
    (await itemsOf(api)).map(({ suggestions: [first] }: any) => [first.entity.key, first.confidence >= 0.8]),
    [false, true, true].map((isConfident) => [task(1), isConfident]),
  );
});
