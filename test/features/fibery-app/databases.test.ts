import { test, type Test } from 'tap';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { BEN } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { accountWith, APP_ENV, integration, SYNC, TYPES } from './fibery-side.js';

async function withFilter(t: Test, databases: string[]) {
  const world = await setUpFibery(t, APP_ENV);
  world.fibery.add('Scrum/Task', { id: 456 });
  const side = integration(world.api, world.clock, { filter: { databases } });
  const validate = () => world.api.post(`${SYNC}/filter/validate`, { ...side, api: undefined });
  const statuses = async () => {
    const answers = [await validate()];
    for (const type of TYPES) answers.push(await side.ask(type));
    return [...new Set(answers.map(({ status }) => status))];
  };
  return { ...world, side, validate, statuses };
}

test('an unknown database is refused by name, on validation and for every type', async (t) => {
  const { track, side, validate, statuses } = await withFilter(t, ['Scrum', 'Scurm']);
  track('#456 [Scrum] [Task]');
  t.strictSame(await statuses(), [400]);
  for (const { body } of [await validate(), await side.ask('entity')]) {
    t.match(body, { message: /database "scurm".*Choose the databases again/, tryLater: undefined });
  }
});

test('a new server accepts a database that only a look-up reveals, whichever request comes first', async (t) => {
  for (const first of ['validate', 'person']) {
    const { track, side, validate } = await withFilter(t, ['Scrum']);
    track('#456');
    t.equal((await (first === 'person' ? side.ask(first) : validate())).status, 200, first);
  }
});

test('validation does not refuse a database for days that it could not fetch', async (t) => {
  const { toggl, track, validate } = await withFilter(t, ['Scrum']);
  track('#456 [Scrum] [Task]');
  toggl.failNext({ status: 500 }, { times: Infinity, when: isReport });
  t.equal((await validate()).status, 200);
});

test('a database whose time has gone erases no row, while a choice of people may well select none', async (t) => {
  const { toggl, clock, track, side, statuses } = await withFilter(t, ['Scrum']);
  const entry = track('#456 [Scrum] [Task]');
  side.filter = { databases: ['Scrum'], people: [BEN] };
  t.strictSame(await statuses(), [200]);
  side.filter = { databases: ['Scrum'] };
  await side.sync();

  toggl.edit(entry.id, { description: 'Meeting' });
  clock.advance(7200);
  await t.rejects(side.sync(), /400.*database "scrum"/);
  t.strictSame(await statuses(), [400]);
});

test('a renamed space is refused even though some references stay under its old name', async (t) => {
  const { fibery, clock, track, side, statuses } = await withFilter(t, ['Scrum']);
  for (const id of [456, 999]) track(`#${id} [Scrum] [Task]`);
  await side.sync();

  fibery.renameSpace('Scrum', 'Agile');
  clock.advance(7200);
  await t.rejects(side.sync(), /400.*database "scrum"/i);
  t.strictSame(await statuses(), [400]);
});

test("one person's key learns nothing of the databases that only others work in", async (t) => {
  const { api, track, side, statuses } = await withFilter(t, ['Scrum']);
  track('#456 [Scrum] [Task]');
  await side.sync();
  side.account = accountWith(api.app.access.createKey({ name: 'Ben', level: 'read', person: String(BEN) }).key);
  t.strictSame(await statuses(), [400]);
});
