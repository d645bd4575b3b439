import { test, type Test } from 'tap';
import { createTogglClient } from '../../../src/connectors/toggl/client.js';
import { waitFor } from '../../../src/core/wait.js';
import { timers } from '../../../src/features/timers/index.js';
import { startTimer, stopTimer } from '../../../src/features/timers/timers.js';
import { contextFor, execute } from '../../../src/surfaces/operations/operation.js';
import { ANA, BEN, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { addTimers, isStart, isStop, trackJson } from '../../fakes/toggl-timers.js';
import { setUp, type Env, type TestApp } from '../../support/app.js';

const DESIGN = 'Design UI #456 [Scrum] [Task] [Moneyball]';
const DAYS = { start_date: '2026-10-10', end_date: '2026-10-13' };

async function withTimers(t: Test, env: Env = {}) {
  const world = await setUp(t, { env: { HOURBRIDGE_ALLOW_WRITES: 'true', ...env } });
  const start = (entity: string, more = {}) => world.api.post('timer/start', { entity, ...more });
  return { ...world, ...addTimers(world.toggl, world.clock.now), start };
}

async function stored(api: TestApp) {
  const { data } = await api.get('entries', DAYS);
  return data.entries.map((entry: any) => [entry.day, entry.entity?.key, entry.duration_seconds]);
}

test("a stopped timer shows in the next report, on its author's day, at no further request", async (t) => {
  const { api, toggl, clock, start } = await withTimers(t);
  clock.set('2026-10-11T22:10:00Z');
  await api.post('sync', DAYS);
  t.has((await start(DESIGN)).data, { description: DESIGN, already_running: false, stopped: null });
  clock.advance(600);
  t.has((await api.get('timer')).data.timer, {
    entity_key: 'fibery:scrum/task/456',
    duration_seconds: 600,
    stop: null,
  });
  t.strictSame(await stored(api), []);

  t.has((await api.post('timer/stop')).data.stopped, { duration_seconds: 600, stop: '2026-10-11T22:20:00Z' });
  const before = toggl.requests.length;
  t.strictSame(await stored(api), [['2026-10-12', 'fibery:scrum/task/456', 600]]);
  t.equal(toggl.requests.length, before);
  t.strictSame((await api.get('timer')).data, { timer: null });
  t.has((await api.post('timer/stop')).data, { stopped: null });
});

test('starting stops the timer that runs, whose time shows too; the same entity is left running', async (t) => {
  const { api, toggl, clock, start } = await withTimers(t);
  await api.post('sync', DAYS);
  await start(DESIGN);
  clock.advance(60);
  t.has((await start('fibery:scrum/task/456')).data, { already_running: true, timer: { duration_seconds: 60 } });
  t.has((await start('#7 [Dev] [Bug]')).data, { stopped: { duration_seconds: 60 }, timer: { duration_seconds: 0 } });
  t.strictSame(await stored(api), [['2026-10-12', 'fibery:scrum/task/456', 60]]);
  t.equal(toggl.entries.size, 2);
  t.equal(toggl.reportRequests().length, 1);
});

for (const reply of [{ fault: 'drop' }, { fault: 'cut' }, { status: 502 }] as const) {
  test(`a start whose reply is ${JSON.stringify(reply)} starts one timer, and such a stop is not lost`, async (t) => {
    const { api, toggl, clock, start } = await withTimers(t);
    await api.post('sync', DAYS);
    const spoiled = new Set<string>();
    toggl.intercept(async (request, proceed) => {
      const real = await proceed();
      if (!(isStart(request) || isStop(request)) || spoiled.has(request.path)) return real;
      spoiled.add(request.path);
      return { ...real, ...reply };
    });
    t.has(await start(DESIGN), { status: 200, data: { already_running: false } });
    t.equal(toggl.requests.filter(isStart).length, 1);
    clock.advance(98);
    t.has((await api.post('timer/stop')).data.stopped, { duration_seconds: 100 });
    t.strictSame(await stored(api), [['2026-10-12', 'fibery:scrum/task/456', 100]]);
    t.equal(toggl.reportRequests().length, 1);
  });
}

test('a start that never arrived is sent again, but not while Toggl cannot say whether it did', async (t) => {
  const { api, toggl, start } = await withTimers(t);
  toggl.failNext({ status: 503 }, { when: isStart });
  t.equal((await start(DESIGN)).status, 200);
  t.equal(toggl.entries.size, 1);

  let down = false;
  toggl.intercept(async (request, proceed) => {
    const real = down ? undefined : await proceed();
    down ||= isStart(request);
    return down ? { status: 500 } : real!;
  });
  t.match((await start('#7 [Dev] [Bug]')).error.message, /has been stopped.*may or may not/);
  toggl.intercept();
  t.has((await start('#7 [Dev] [Bug]')).data, { already_running: true });
  t.equal(toggl.entries.size, 2);
  t.equal((await api.get('timer')).data.timer.entity_key, 'fibery:dev/bug/7');
});

test('a stop that Toggl never confirms still reaches the next report', async (t) => {
  const { api, toggl, clock, start } = await withTimers(t);
  await api.post('sync', DAYS);
  await start(DESIGN);
  clock.advance(100);
  toggl.intercept(async (request, proceed) => ({ ...(await proceed()), ...(isStop(request) && { status: 500 }) }));
  t.equal((await api.post('timer/stop')).status, 502);
  t.strictSame(await stored(api), [['2026-10-12', 'fibery:scrum/task/456', 100]]);
});

test("another workspace's timer is stopped there and not counted here", async (t) => {
  const { api, toggl, start } = await withTimers(t);
  await api.post('sync', DAYS);
  const entry = toggl.add({ start: '2026-10-12T09:00', seconds: 50, description: DESIGN });
  toggl.remove(entry.id);
  toggl.intercept((request, proceed) => {
    if (request.path.endsWith('/current')) return { json: trackJson({ ...entry, seconds: null }, 88) };
    return request.path.startsWith('/api/v9/workspaces/88/') ? { json: trackJson(entry, 88) } : proceed();
  });
  t.has((await start(DESIGN)).data, { already_running: false, stopped: { duration_seconds: 50 } });
  t.strictSame(await stored(api), []);
});

test("with a person's own token it is their timer, on their day, and the token is not kept", async (t) => {
  const { api, toggl, clock, runningOf } = await withTimers(t);
  const { app } = api;
  clock.set('2026-10-12T06:00:00Z');
  await api.post('sync', DAYS);
  const call = { toggl: createTogglClient(MEMBER_TOKEN, app.settings, app), wait: waitFor(20) };
  await startTimer(app, { entity: DESIGN }, call);
  t.ok(runningOf(BEN));
  t.notOk(runningOf(ANA));
  clock.advance(30);
  await stopTimer(app, call);
  t.strictSame(await stored(api), [['2026-10-11', 'fibery:scrum/task/456', 30]]);
  t.equal(toggl.reportRequests().length, 1);
  const tables = app.db.column<string>(`SELECT name FROM sqlite_schema WHERE type = 'table'`);
  t.notMatch(JSON.stringify([api.logs, tables.map((name) => app.db.all(`SELECT * FROM ${name}`))]), MEMBER_TOKEN);
});

test('with no planner, a key or a label takes the rest from what was last written', async (t) => {
  const { api, toggl, start } = await withTimers(t);
  toggl.addAll([
    { start: '2026-10-10', description: 'Old name #456 [Scrum] [Task] [Apollo]' },
    { start: '2026-10-11', description: DESIGN },
    { start: '2026-10-11', description: 'Review #1 [Dev] [Task]' },
    { start: '2026-10-11', description: 'Review #2 [Dev] [Task]' },
  ]);
  await api.post('sync', DAYS);
  for (const [entity, description] of [
    ['fibery:scrum/task/456', DESIGN],
    ['design ui', DESIGN],
    ['Polish #456 [scrum] [task]', 'Polish #456 [Scrum] [Task] [Moneyball]'],
    ['https://acme.fibery.io/Product_Work/Story/Sign-in-9', '#9 [Product Work] [Story]'],
    ['https://app.todoist.com/app/task/pay-6Qx7Hm2RfW9cVp4J', '#6Qx7Hm2RfW9cVp4J [Todoist] [Task]'],
  ] as const) {
    t.has((await start(entity, { dry_run: true })).data, { description, timer: null }, entity);
  }
  t.match((await start('Review')).error, { code: 'INVALID_PARAMS', message: 'fibery:dev/task/1, fibery:dev/task/2' });
  t.match((await start('Lunch')).error, { code: 'NOT_FOUND', message: /key, reference or URL/ });
  t.equal((await start('  ')).status, 400);
  t.equal(toggl.requests.filter(isStart).length, 0);
});

test('nothing is written without HOURBRIDGE_ALLOW_WRITES, with a read key, or with a key for one person', async (t) => {
  const { api, toggl, start } = await withTimers(t, { HOURBRIDGE_ALLOW_WRITES: 'false' });
  t.equal((await start(DESIGN)).error.code, 'WRITES_DISABLED');
  t.equal((await api.post('timer/stop')).error.code, 'WRITES_DISABLED');
  for (const operation of await timers.operations!([])) {
    const personal = contextFor(api.app, { level: 'write', person: String(BEN), seesMoney: false });
    await t.rejects(execute(operation, {}, personal), { code: 'FORBIDDEN' });
    if (operation.changes) {
      await t.rejects(execute(operation, {}, contextFor(api.app, { level: 'read', seesMoney: false })), {
        code: 'FORBIDDEN',
      });
    }
  }
  t.equal(toggl.requests.length, 0);

  toggl.add({ start: '2026-10-12T09:00', seconds: null });
  t.has((await start(DESIGN, { dry_run: true })).data, { dry_run: true, stopped: { stop: null } });
  t.has((await api.post('timer/stop', { dry_run: true })).data, { stopped: { duration_seconds: 3600 } });
  t.ok(toggl.requests.every(({ method }) => method === 'GET'));
});
