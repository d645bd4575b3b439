import { test } from 'tap';
import { MEMBER_TOKEN, randomEntries } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUp, startApp } from '../../support/app.js';
import { hasWholeLists } from '../../support/patterns.js';
import { APP_ENV, DESIGN, integration, setUpApp, TYPES } from './fibery-side.js';

test('while a day has never been fetched, every type is told to try later', async (t) => {
  const { api, toggl, clock } = await setUp(t, { env: { ...APP_ENV, TOGGL_WINDOW_DAYS: '1' }, toggl: { quota: 12 } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-28', days: 14, perDay: 1 }));
  const fibery = integration(api, clock);
  for (const type of TYPES) {
    const { status, body } = await fibery.ask(type);
    t.equal(status, 503);
    t.match(body, { message: /have not been fetched yet.*kept for people/, tryLater: true, items: undefined });
  }

  for (let hours = 0; hours < 10 && (await fibery.ask('person')).status !== 200; hours++) clock.advance(3600);
  await fibery.sync();
  t.equal(fibery.rows('timeEntry').length, toggl.entries.size);
});

test('a later page is refused too when a new day has begun and Toggl cannot be read', async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-28', days: 14, perDay: 20 }));
  const fibery = integration(api, clock);
  const { nextPageConfig } = (await fibery.ask('timeEntry')).body.pagination;
  toggl.failNext({ status: 403 }, { times: Infinity, when: isReport });
  clock.advance(86_400);
  t.has(await fibery.ask('timeEntry', nextPageConfig), { status: 503, body: { tryLater: true } });
  await api.app.sharedTasks.idle();
  t.match(await fibery.ask('timeEntry', nextPageConfig), { status: 502, body: { message: /403/, tryLater: true } });
});

test('with every day stored, a sync goes on while Toggl is down', async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  toggl.add({ start: '2026-10-05', description: DESIGN });
  const fibery = integration(api, clock);
  await fibery.sync();
  toggl.failNext({ status: 500 }, { times: Infinity });
  clock.advance(7200);
  await fibery.sync();
  hasWholeLists(t, fibery.rows('entity'), [{ hours: 1 }]);
  t.match(api.logs.join(), /out of date.*last known data to Fibery/);
});

test('a token that sees only part of the team stops the sync instead of shortening it', async (t) => {
  const { api, toggl, clock, env } = await setUpApp(t);
  toggl.add({ start: '2026-10-05', description: DESIGN });
  const fibery = integration(api, clock);
  await fibery.sync();

  clock.advance(7200);
  fibery.api = await startApp(t, { ...env, TOGGL_API_TOKEN: MEMBER_TOKEN }, { clock });
  for (const type of TYPES)
    t.match(await fibery.ask(type), { status: 503, body: { message: /not a workspace admin/ } });
  fibery.api = api;
  await fibery.sync();
  hasWholeLists(t, fibery.rows('entity'), [{ hours: 1 }]);
});

test('an hourly sync reads the recent days and a stretch of old ones, so an old edit arrives in the end', async (t) => {
  const { api, toggl, clock } = await setUpApp(t, { HOURBRIDGE_HISTORY_START: '2026-06-01' });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-06-01', days: 130, perDay: 10 }));
  const { id } = toggl.add({ start: '2026-08-03', description: DESIGN });
  const fibery = integration(api, clock, { types: ['person', 'entity'] });
  await fibery.sync();
  toggl.edit(id, { seconds: 7200 });

  const costs = [];
  for (let hour = 0; hour < 32; hour++) {
    const before = toggl.reportRequests().length;
    clock.advance(3601);
    await fibery.sync();
    costs.push(toggl.reportRequests().length - before);
  }
  t.ok(Math.max(...costs) <= 3, `requests in each hour: ${costs.join()}`);
  t.has(fibery.copy.entity!['fibery:scrum/task/456'], { hours: 2 });
});
