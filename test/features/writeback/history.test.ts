import { test, type Test } from 'tap';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { fakeFibery } from '../../fakes/fibery.js';
import { randomEntries } from '../../fakes/toggl-data.js';
import { fakeToggl, startApp, togglEnv } from '../../support/app.js';
import { NOW, testClock } from '../../support/clock.js';
import { FIELD, ON, writeBack, writes } from './set-up.js';

const TASK = '#1 [Scrum] [Task]';

/** 103 days of four people, an hour a day each, written to one task. Toggl keeps its own time. */
async function written(t: Test) {
  const [clock, togglClock] = [testClock(), testClock()];
  const [toggl, fibery] = [await fakeToggl(t, { now: togglClock.now }), await fakeFibery(t, { now: togglClock.now })];
  const task = fibery.add('Scrum/Task');
  const drafts = randomEntries(toggl.users, { from: '2026-07-01', days: 103, perDay: 1 });
  toggl.addAll(Array.from(drafts, (draft) => ({ ...draft, description: TASK, seconds: 3600 })));
  const env = togglEnv(t, toggl, { ...fibery.env, ...ON, HOURBRIDGE_HISTORY_START: '2026-07-01' });
  const api = await startApp(t, env, { clock });
  t.strictSame(await writeBack(api), { 'task/1': 'written 412' });
  const passHour = () => [clock, togglClock].forEach((one) => one.advance(3600));
  return { api, toggl, fibery, clock, passHour, hours: () => Number(fibery.valueOf(task, FIELD)) };
}

test('with the clock 60 days slow nothing is written, and once it is right the whole total is', async (t) => {
  const { api, toggl, fibery, clock, passHour, hours } = await written(t);
  toggl.add({ start: '2026-10-11', description: TASK });
  clock.advance(-60 * 86_400);
  for (const attempt of ['first', 'second']) {
    const { error } = await api.post('writeback', { apply: true });
    t.match(error.message, /^Nothing was written.*clock is about 60 days behind/, attempt);
  }
  t.strictSame([hours(), writes(fibery).length], [412, 1]);

  clock.set(NOW);
  passHour();
  t.strictSame(await writeBack(api), { 'task/1': 'written 413' });
});

test('nothing is written while a removal is held, until it is accepted', async (t) => {
  const { api, toggl, passHour, hours } = await written(t);
  for (const { id } of toggl.between('2026-08-01', '2026-08-31')) toggl.remove(id);
  passHour();
  const { error } = await api.post('writeback', { apply: true });
  t.match(error.message, /^Nothing was written.*many entries of 2026-08-01 to 2026-08-31.*sync --accept-removals/);
  t.equal(hours(), 412);

  await api.post('sync', { accept_removals: true });
  t.strictSame(await writeBack(api), { 'task/1': 'written 288' });
});

test('a month that is blank for a while never reaches Fibery', async (t) => {
  const { api, toggl, passHour, hours } = await written(t);
  toggl.hideDays('2026-08-01', '2026-08-31');
  passHour();
  t.match((await api.post('writeback', { apply: true })).error.message, /removal is held/);
  toggl.hideDays();
  passHour();
  t.strictSame([await writeBack(api), hours()], [{}, 412]);
});

test('without HOURBRIDGE_HISTORY_START the hours count from the first entry', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { ...ON, HOURBRIDGE_HISTORY_START: undefined });
  const task = fibery.add('Scrum/Task');
  for (const day of ['2022-02-03', '2024-06-01', '2026-10-06']) track(TASK, 3600, day);
  const { metadata } = await api.post('writeback', { apply: true });
  t.has(metadata, { start_date: '2022-02-03', complete: true });
  t.equal(fibery.valueOf(task, FIELD), '3');
});
