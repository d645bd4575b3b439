import { deepStrictEqual, ok } from 'node:assert/strict';
import fc from 'fast-check';
import tap, { test, type Test } from 'tap';
import { addDays } from '../../src/core/days.js';
import { seeded } from '../../src/engine/sources/demo/random.js';
import { fakeFibery } from '../fakes/fibery.js';
import { fakeTodoist } from '../fakes/todoist.js';
import { BEN, PROJECTS } from '../fakes/toggl-data.js';
import { publish } from '../features/embeds/publish.js';
import { fakeToggl, startApp, togglEnv, type TestApp } from '../support/app.js';
import { NOW, testClock } from '../support/clock.js';

const SEED = 20_261_012;
const RUNS = Number(process.env.PROPERTY_RUNS ?? 4);
/** One TTL and a minute before the time at which the answers are compared. */
const EARLIER = '2026-10-12T06:59:00Z';
const LATER_EDITS = '2026-10-12T07:30:00Z';
const FEATURE = 'fibery:scrum/feature/1';

interface Answer {
  data?: unknown;
  error?: unknown;
  metadata?: { complete?: boolean };
}

const get = (path: string, query: Record<string, unknown>) => (api: TestApp) => api.get(path, query);
const summary = (period: string, group_by: string, more = {}) => get('reports/summary', { period, group_by, ...more });

const QUESTIONS: Record<string, (api: TestApp) => Promise<Answer>> = {
  'last week by person and entity': summary('last-week', 'user,entity'),
  'last week by root': summary('last-week', 'root'),
  'a month by project, client and tag': summary('2026-06', 'toggl_project,client,tag'),
  'a month of last year by entity': summary('2025-09', 'entity'),
  'this year by month and type': summary('this-year', 'month,type'),
  'all time by root and entity': summary('all-time', 'root,entity'),
  "one person's unmatched time": summary('all-time', 'month', { user_id: BEN, matched: false }),
  'a feature with its descendants': summary('2026-07', 'entity', { entity: FEATURE, include_descendants: true }),
  'a feature last week': get(`entities/${FEATURE}`, { period: 'last-week' }),
  'a task over all time': get('entities/fibery:scrum/task/1', { period: 'all-time' }),
  'attention last week': get('reports/attention', { period: 'last-week' }),
  'attention last year': get('reports/attention', { period: '2025-09' }),
  'the digest': get('digest', {}),
  "last week's entries": get('entries', { period: 'last-week' }),
  'the aggregated report': get('reports/aggregated', { start_date: '2026-09-01', end_date: '2026-10-11' }),
  'the plan of write-back': (api) => api.post('writeback'),
  async "Todoist tasks' hours"(api) {
    const { data, metadata } = await api.post('tools/todoist_tasks', { action: 'list' });
    return { data, metadata: { complete: /the whole history/.test(data?.tracked_note), ...metadata } };
  },
  async "a feature's embed"(api) {
    return (await publish(api, { widget: 'entity', entity: FEATURE })).json();
  },
};
const NAMES = Object.keys(QUESTIONS);

/**
 * Sixteen months of work on a tree of Fibery entities and on Todoist tasks, named by reference, bare id and title.
 * Half of it is idle in the last weeks, so that only a look back finds it.
 */
async function startWorld(t: Test) {
  const clock = testClock('2026-10-12T06:00:00Z');
  const { now } = clock;
  const toggl = await fakeToggl(t, { now, maxPageSize: 40, quota: 10_000 });
  const [fibery, todoist] = [await fakeFibery(t, { now }), await fakeTodoist(t, { now })];
  const longAgo = { at: '2025-05-01T00:00:00Z' };
  const feature = fibery.add('Scrum/Feature', { id: 1, title: 'Gift cards' }, longAgo);
  const stories = ['Buy a card', 'Redeem a card'].map((title, index) =>
    fibery.add('Scrum/Story', { id: 11 + index, title, Estimate: 20, 'Part Of': feature }, longAgo),
  );
  const titles = ['Draw the card', 'Take the payment', 'Check the balance', 'Print the receipt', 'Expire old cards'];
  const tasks = titles.map((title, index) =>
    fibery.add('Scrum/Task', { id: index + 1, title, Estimate: 5, state: 'Open', Story: stories[index % 2] }, longAgo),
  );
  fibery.edit(tasks[1]!, { state: 'Done' }, { at: '2026-10-08T10:00:00Z' });
  fibery.edit(tasks[4]!, { state: 'Done' }, { at: '2025-12-01T10:00:00Z' });
  const accounts = todoist.addTask({ content: 'Close the accounts', minutes: 120 });
  const receipts = todoist.addTask({ content: 'Collect the receipts', parent_id: accounts.id, minutes: 30 });
  todoist.addTask({ content: 'Renew the lease', minutes: 60, completed: '2025-09-15T10:00:00Z' });

  const always = ['#1 [Scrum] [Task]', '#2', 'Check the balance', `#${accounts.id} [Todoist]`, 'Team meeting', '#99'];
  const earlier = ['#4', 'Expire old cards', '#12 [Scrum] [Story]', 'Collect the receipts', 'Renew the lease'];
  const random = seeded(SEED);
  const entries = toggl.addAll(
    Array.from({ length: 320 }, (_, index) => {
      const isRecent = index % 8 === 0;
      return {
        user: random.pick(toggl.users).id,
        start: addDays('2026-10-11', -(isRecent ? random.between(0, 13) : random.between(45, 480))),
        seconds: random.between(600, 9000),
        description: random.pick(isRecent ? always : [...always, ...earlier]),
        projectId: random.pick(PROJECTS).id,
        tagIds: random.pick([[], [31], [31, 32]]),
        at: 'stop' as const,
      };
    }),
  );
  const old = entries.filter((_, index) => index % 8 !== 0);

  const EDITS = {
    'an old entry is deleted': () => toggl.remove(old[0]!.id),
    'an old entry gets another description': () => toggl.edit(old[1]!.id, { description: `#${receipts.id} [Todoist]` }),
    'an old entry moves into last week': () => toggl.edit(old[2]!.id, { start: '2026-10-07' }),
    'an entry is added before the first': () => toggl.add({ start: '2025-03-03', description: '#1 [Scrum] [Task]' }),
    'a tag is renamed': () => (toggl.tags[0]!.name = 'visual'),
    'a project is renamed': () => (toggl.projects[0]!.name = 'Shop'),
    'an idle task leaves the tree': () => fibery.edit(tasks[3]!, { Story: null }),
    'a task gets another title': () => fibery.edit(tasks[2]!, { title: 'Team meeting' }),
    'an estimate grows': () => fibery.edit(tasks[0]!, { Estimate: 500 }),
    'a subtask is set free': () => todoist.editTask(receipts.id, { parent_id: null }),
  } satisfies Record<Edit, () => unknown>;

  const settings = {
    ...fibery.env,
    ...todoist.env,
    FIBERY_HOURS_FIELD: 'Tracked Hours',
    FIBERY_ESTIMATE_FIELD: 'Estimate',
  };
  return {
    clock,
    edit: (name: Edit) => void EDITS[name](),
    open: () => startApp(t, togglEnv(t, toggl, { ...settings, LOG_LEVEL: 'silent' }), { clock }),
  };
}

const EDIT_NAMES = [
  'an old entry is deleted',
  'an old entry gets another description',
  'an old entry moves into last week',
  'an entry is added before the first',
  'a tag is renamed',
  'a project is renamed',
  'an idle task leaves the tree',
  'a task gets another title',
  'an estimate grows',
  'a subtask is set free',
] as const;
type Edit = (typeof EDIT_NAMES)[number];

/** Each fake has a port of its own, which shows in the addresses of its entities. */
const withoutPorts = (data: unknown): unknown => JSON.parse(JSON.stringify(data).replace(/127\.0\.0\.1:\d+/g, 'fake'));

async function ask(api: TestApp, name: string) {
  const answer = await QUESTIONS[name]!(api);
  await api.app.sharedTasks.idle();
  // Nothing fails and the quota is ample, so an answer that is not complete would only be a way out of the comparison.
  ok(answer.metadata?.complete, `${name} is not complete: ${JSON.stringify(answer.error ?? answer.metadata)}`);
  return withoutPorts(answer.data);
}

if (process.env.PROPERTY_RUNS) tap.setTimeout(0);

test('every complete answer is the same, whatever was asked before', { timeout: 0 }, async (t) => {
  // The measure is each question by itself, on a database that has seen nothing else.
  const cold = new Map<string, unknown>();
  const edited = await startWorld(t);
  edited.clock.set(LATER_EDITS);
  EDIT_NAMES.forEach(edited.edit);
  edited.clock.set(NOW);
  for (const name of NAMES) {
    const api = await edited.open();
    cold.set(name, await ask(api, name));
    await api.close();
  }
  const overEstimate = (cold.get('attention last week') as any).over_estimate;
  t.ok(overEstimate.length >= 2, 'the questions reach all-time figures');

  const property = fc.asyncProperty(
    fc.shuffledSubarray(NAMES),
    fc.subarray([...EDIT_NAMES]),
    fc.shuffledSubarray(NAMES, { minLength: NAMES.length }),
    async (before, early, order) => {
      const world = await startWorld(t);
      const api = await world.open();
      early.forEach(world.edit);
      world.clock.set(EARLIER);
      for (const name of before) await ask(api, name);
      world.clock.set(LATER_EDITS);
      EDIT_NAMES.filter((name) => !early.includes(name)).forEach(world.edit);
      world.clock.set(NOW);
      for (const name of order) deepStrictEqual(await ask(api, name), cold.get(name), `${name} differs`);
      await api.close();
    },
  );
  const nothingBefore: [string[], Edit[], string[]] = [[], [], NAMES.toReversed()];
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: RUNS, examples: [nothingBefore], endOnFailure: true }));
});
