import { test } from 'tap';
import { addDays } from '../../../src/core/days.js';
import { seeded } from '../../../src/engine/sources/demo/random.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { fakeFibery } from '../../fakes/fibery.js';
import { ANA, BEN, CHO, randomEntries } from '../../fakes/toggl-data.js';
import { fakeToggl, startApp, togglEnv } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { accountWith, APP_ENV, integration, kindsOf } from './fibery-side.js';

const FILTERS = [{}, { people: [ANA, CHO] }, { databases: ['Scrum'] }, { startDate: '2026-10-07' }];
const ROUNDS = 20;

for (const seed of [1, 2, 3]) {
  test(`whatever changes, each copy equals a fresh full sync, and that adds up to Toggl (seed ${seed})`, async (t) => {
    const random = seeded(seed);
    const clock = testClock('2026-10-11T00:00:00Z');
    const toggl = await fakeToggl(t, { now: clock.now, quota: 100_000 });
    const planner = await fakeFibery(t, { now: clock.now });
    const env = { ...APP_ENV, ...planner.env, HOURBRIDGE_HISTORY_START: '2026-10-01' };
    const api = await startApp(t, togglEnv(t, toggl, env), { clock });

    const tasks = Array.from({ length: 8 }, (_, n) => planner.add('Scrum/Task', { title: `Step ${n}` }));
    toggl.addAll(randomEntries(toggl.users, { from: '2026-10-01', days: 8, perDay: 2, seed }));
    const entry = () => random.pick([...toggl.entries.keys()]);
    const day = () => addDays('2026-09-29', random.between(0, 11));
    const id = () => random.between(1, 12);
    const description = () =>
      random.pick([`Work #${id()} [Scrum] [Task]`, `Look at #${id()}`, `Step ${id()}`, 'Team meeting', 'Call']);
    const links: string[] = [];
    const changes = [
      () => toggl.add({ user: random.pick(toggl.users).id, start: day(), description: description() }),
      () => toggl.edit(entry(), { seconds: random.between(0, 9000) }),
      () => toggl.edit(entry(), { description: description() }),
      () => toggl.edit(entry(), { start: day() }),
      () => toggl.remove(entry()),
      () => (random.pick(toggl.users).name = `Renamed ${id()}`),
      () => planner.edit(random.pick(tasks), { title: `Step ${id()}` }),
      () => planner.edit(random.pick(tasks), { Parent: random.pick([null, ...tasks]) }),
      // A new entity gives a short reference its full form, or makes it ambiguous.
      () => planner.add(random.pick(['Scrum/Task', 'Scrum/Bug']), { title: 'New' }),
      async () => {
        const rule = { pattern: random.pick(['Team meeting', 'Call', 'Step*']), entity: `#${id()} [Scrum] [Task]` };
        links.push((await api.post('links', rule, bearer(ADMIN_KEY))).data.id);
      },
      () => api.delete(`links/${links.pop() ?? 0}`, bearer(ADMIN_KEY)),
    ];
    async function change(times: number) {
      for (let count = 0; count < times; count++) await random.pick<() => unknown>(changes)();
    }

    const copies = [0, 1, 2].map(() => integration(api, clock));
    const [whole, filtered, bens] = [copies[0]!, copies[1]!, copies[2]!];
    Object.assign(filtered, { stamps: 'start', skewMinutes: -10 });
    const { key } = api.app.access.createKey({ name: 'Ben', level: 'read', person: String(BEN) });
    Object.assign(bens, { account: accountWith(key), skewMinutes: 10 });
    const seen = new Set<string>();

    for (let round = 0; round < ROUNDS; round++) {
      if (random.chance(0.15)) filtered.filter = random.pick(FILTERS);
      if (random.chance(0.3)) {
        const betweenPages = async () => {
          await change(1);
          clock.advance(random.between(0, 900));
        };
        await random.pick(copies).sync({ betweenPages, lost: random.chance(0.5) });
      }
      await change(4);
      clock.advance(3601);

      for (const copy of copies.filter((one) => one === whole || random.chance(0.7))) {
        const sent = await copy.sync();
        t.strictSame(copy.copy, await copy.freshCopy(), `round ${round}, copy ${copies.indexOf(copy)}`);
        for (const [type, { items }] of kindsOf(sent) === 'delta' ? Object.entries(sent) : []) {
          for (const item of items) seen.add(`${item.__syncAction} ${type}`);
        }
      }
      const seconds = whole.rows('weeklyTotal').reduce((sum, row) => sum + row.seconds, 0);
      t.equal(seconds, toggl.secondsBetween('2026-10-01', '2026-10-12'));
    }
    t.strictSame(
      [...seen].sort().join(),
      'REMOVE entity,REMOVE timeEntry,REMOVE weeklyTotal,SET entity,SET person,SET timeEntry,SET weeklyTotal',
      'the deltas held every kind of change',
    );
  });
}
