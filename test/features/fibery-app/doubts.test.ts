import { test, type Test } from 'tap';
import { randomEntries } from '../../fakes/toggl-data.js';
import { ADMIN_KEY } from '../access/visitor.js';
import { fakeToggl, startApp, togglEnv } from '../../support/app.js';
import { NOW, testClock } from '../../support/clock.js';
import { hasWholeLists } from '../../support/patterns.js';
import { APP_ENV, DESIGN, integration, setUpApp, TYPES } from './fibery-side.js';

/** 103 days of four people, an hour a day each, synced once. Toggl keeps its own time. */
async function synced(t: Test) {
  const [clock, togglClock] = [testClock(), testClock()];
  const toggl = await fakeToggl(t, { now: togglClock.now });
  const drafts = randomEntries(toggl.users, { from: '2026-07-01', days: 103, perDay: 1 });
  toggl.addAll(Array.from(drafts, (draft) => ({ ...draft, description: DESIGN, seconds: 3600 })));
  const api = await startApp(t, togglEnv(t, toggl, { ...APP_ENV, HOURBRIDGE_HISTORY_START: '2026-07-01' }), { clock });
  const fibery = integration(api, togglClock);
  await fibery.sync();
  hasWholeLists(t, fibery.rows('entity'), [{ hours: 412 }]);
  const passHour = () => [clock, togglClock].forEach((one) => one.advance(3600));
  return { api, toggl, clock, fibery, passHour };
}

test('with the clock 60 days slow no type is sent, and once it is right nothing is lost', async (t) => {
  const { toggl, clock, fibery, passHour } = await synced(t);
  toggl.add({ start: '2026-10-11', description: DESIGN });
  clock.advance(-60 * 86_400);
  for (const type of TYPES) {
    t.match(await fibery.ask(type), { status: 503, body: { message: /clock is about 60 days behind/ } }, type);
  }

  clock.set(NOW);
  passHour();
  await fibery.sync();
  hasWholeLists(t, fibery.rows('entity'), [{ hours: 413 }]);
  t.equal(fibery.rows('timeEntry').length, 413);
});

test('no type is sent while a removal is held, and an accepted one reaches Fibery', async (t) => {
  const { api, toggl, fibery, passHour } = await synced(t);
  for (const { id } of toggl.between('2026-08-01', '2026-08-31')) toggl.remove(id);
  passHour();
  for (const type of TYPES) {
    t.match(await fibery.ask(type), { status: 503, body: { message: /removal is held/, tryLater: true } }, type);
  }

  await api.post('sync', { accept_removals: true }, { authorization: `Bearer ${ADMIN_KEY}` });
  await fibery.sync();
  hasWholeLists(t, fibery.rows('entity'), [{ hours: 288 }]);
  t.equal(fibery.rows('timeEntry').length, 288);
});

test('without HOURBRIDGE_HISTORY_START or a start date, the rows begin at the first entry', async (t) => {
  const { api, toggl, clock } = await setUpApp(t, { HOURBRIDGE_HISTORY_START: undefined });
  toggl.addAll(['2022-02-03', '2024-06-01', '2026-10-06'].map((start) => ({ start, description: DESIGN })));
  const fibery = integration(api, clock);
  await fibery.sync();
  hasWholeLists(t, fibery.rows('entity'), [{ hours: 3 }]);
  t.equal(fibery.rows('timeEntry').length, 3);
});
