import { test, type Test } from 'tap';
import { ANA, BEN, PROJECTS } from '../../fakes/toggl-data.js';
import { addTimers, isStart } from '../../fakes/toggl-timers.js';
import { PLAN_402 } from '../../fakes/toggl.js';
import { setUp } from '../../support/app.js';
import { run } from '../../support/executable.js';
import { ADMIN_KEY } from '../access/visitor.js';
import { accountWith } from '../fibery-app/fibery-side.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';

const DESIGN = 'Design UI #456 [Scrum] [Task]';
const OTHER = '#7 [Dev] [Bug]';
const [WEBSITE, ARCHIVED, INTERNAL] = PROJECTS.map(({ id }) => id) as [number, number, number];
const DAY = 86_400;

/** `history` is the projects of the entries on DESIGN, oldest first. */
async function withTimers(t: Test, history: (number | null)[] = [], env = {}) {
  const world = await setUp(t, { env: { HOURBRIDGE_ALLOW_WRITES: 'true', ...env } });
  const { api, toggl, clock } = world;
  history.forEach((projectId, index) =>
    toggl.add({ user: index % 2 ? BEN : ANA, start: `2026-10-0${5 + index}`, description: DESIGN, projectId }),
  );
  await api.post('sync', { period: 'last-week' });
  toggl.requests.length = 0;
  return {
    ...world,
    ...addTimers(toggl, clock.now),
    start: (more: object = {}, entity = DESIGN) => api.post('timer/start', { entity, ...more }),
    sent: () => toggl.requests.filter(isStart).map(({ json }) => json),
    /** The readings that counted against the workspace's quota since the last call. */
    readings: () =>
      toggl.requests
        .splice(0)
        .flatMap(({ method, path }) => (method === 'GET' ? (/workspaces\/\d+(.*)/.exec(path)?.[1] ?? []) : []))
        .map((rest) => rest.slice(1) || 'workspace'),
  };
}

test('a timer gets the project last used for its entity, and a stopped one is counted under it', async (t) => {
  const { api, clock, start, sent } = await withTimers(t, [INTERNAL, WEBSITE, null]);
  const website = { id: String(WEBSITE), name: 'Website' };
  hasWholeLists(t, (await start({ dry_run: true })).data, { project: website, task: null, tags: [] });
  t.has((await start()).data, { project: website });
  clock.advance(60);
  t.has((await start({}, OTHER)).data, { project: null });
  t.strictSame(
    sent().map((body) => body.project_id),
    [WEBSITE, undefined],
  );
  t.has((await api.get('reports/summary', { toggl_project: 'Website' })).data.totals, { duration_seconds: 60 });
});

test('a project is found by name or id, and costs a request only when nothing known fits', async (t) => {
  const { clock, start, readings } = await withTimers(t, [WEBSITE]);
  const projectOf = async (project: unknown) => (await start({ project })).data.project.name;
  t.strictSame([await projectOf(' website '), readings()], ['Website', ['workspace']]);
  t.strictSame([await projectOf('Internal'), readings()], ['Internal', ['projects']]);
  t.strictSame([await projectOf(WEBSITE), await projectOf('INTERNAL'), readings()], ['Website', 'Internal', []]);
  t.has((await start({ project: 'Webiste' })).error, { code: 'NOT_FOUND' });
  t.strictSame(readings(), ['projects']);
  clock.advance(DAY + 60);
  t.strictSame([await projectOf('Website'), readings()], ['Website', ['workspace']]);
});

test('two projects of one name are told apart by id, and the list is read to its end', async (t) => {
  const { toggl, start, sent } = await withTimers(t);
  const many = Array.from({ length: 200 }, (_, id) => ({ id, name: id ? `Job ${id}` : 'Website', client_name: null }));
  toggl.intercept(async (request, proceed) => {
    if (!request.path.endsWith('/projects')) return proceed();
    return {
      json: request.query.page === '1' ? many : [{ id: WEBSITE, name: 'Website', client_name: 'Example Books' }],
    };
  });
  t.match(
    (await start({ project: 'Website' })).error.message,
    /Several projects.*0 \(no client\), 2001 \(Example Books\)/,
  );
  t.strictSame(sent(), []);
  t.has((await start({ project: '2001' })).data.project, { id: '2001' });

  toggl.intercept((request, proceed) => (request.path.endsWith('/projects') ? { json: many } : proceed()));
  t.match((await start({ project: 'Other' })).error.message, /too many projects/);
});

test('a default that has been archived is dropped with a warning, and a named one is an error', async (t) => {
  const { start, runningOf } = await withTimers(t, [ARCHIVED]);
  t.match((await start({ project: 'Old app' })).error.message, /no active project "Old app"/);
  t.notOk(runningOf(ANA));
  const { data, metadata } = await start();
  t.has(data, { project: null, timer: { stop: null } });
  matchWholeLists(t, metadata.warnings, [/"Old app", is archived/]);
});

test("a task brings its project, and a name that projects share goes by the entity's usual one", async (t) => {
  const { start, addTask, sent, readings } = await withTimers(t, [INTERNAL]);
  const [review, , internalQa] = [addTask('Review', WEBSITE), addTask('QA', WEBSITE), addTask('QA', INTERNAL)];
  t.has((await start({ task: 'review' })).data, { project: { id: String(WEBSITE) }, task: { name: 'Review' } });
  hasWholeLists(t, sent(), [{ project_id: WEBSITE, task_id: review.id }]);
  t.has((await start({ task: 'QA' })).data.task, { id: String(internalQa.id) });
  readings();
  t.has((await start({ task: 'Review' })).data, { task: { name: 'Review' }, already_running: false });
  t.strictSame(readings(), []);
  t.match(
    (await start({ task: 'QA' }, OTHER)).error.message,
    /Several tasks.*7002 \(Project 2001\), 7003 \(Internal\)/,
  );
  t.has((await start({ task: 'QA', project: 'Website' }, OTHER)).data.task, { id: '7002' });
  t.match(
    (await start({ task: 'Review', project: 'Internal' })).error.message,
    /no active task "Review" in "Internal"/,
  );
});

test('a task is found by id past the first page, a name beats an id, and a replaced task is found anew', async (t) => {
  const { toggl, start, addTask } = await withTimers(t);
  const tasks = Array.from({ length: 60 }, (_, index) => addTask(`Step ${index}`, WEBSITE));
  t.has((await start({ task: tasks[59]!.id })).data.task, { name: 'Step 59' });
  tasks[3]!.active = false;
  const successor = addTask('Step 3', INTERNAL);
  t.has((await start({ task: 'Step 3' })).data, { task: { id: String(successor.id) }, project: { id: '2003' } });

  const fresh = await withTimers(t);
  fresh.addTask('First', WEBSITE);
  fresh.addTask('7001', WEBSITE);
  t.has((await fresh.start({ task: '7001' })).data.task, { id: '7002' });

  toggl.failNext(PLAN_402, { when: ({ path }) => path.endsWith('/tasks') });
  t.match((await start({ task: 'Other' })).error.message, /plan does not include/);
});

test('a timer is restarted only for a field that it lacks, and keeps its others', async (t) => {
  const { start, addTask, sent } = await withTimers(t, [INTERNAL]);
  const { id } = addTask('Review', WEBSITE);
  hasWholeLists(t, (await start({ task: 'Review', tag: ['design', 'new, odd', 'design'] })).data, {
    tags: ['design', 'new, odd'],
  });
  for (const same of [{}, { tag: 'Design' }, { project: 'Website' }, { task: 'Review' }]) {
    t.has((await start(same)).data, { already_running: true, project: { id: String(WEBSITE) } });
  }
  await start({ tag: 'urgent' });
  await start({ project: 'Internal' });
  t.strictSame(
    sent().map((body) => [body.project_id, body.task_id, body.tags]),
    [
      [WEBSITE, id, ['design', 'new, odd']],
      [WEBSITE, id, ['urgent']],
      [INTERNAL, undefined, ['urgent']],
    ],
  );
  for (const bad of [{ tag: [' '] }, { tag: 5 }, { project: ' ' }, { task: {} }])
    t.equal((await start(bad)).status, 400);
});

test('a timer that lacks a required field is refused before anything is stopped or started', async (t) => {
  const { api, toggl, start, addTask, required, runningOf, sent } = await withTimers(t, [WEBSITE]);
  addTask('Review', WEBSITE);
  for (const name of ['project', 'task', 'tag'] as const) required.add(name);
  await start({ task: 'Review', tag: 'design' });
  const running = runningOf(ANA);
  for (const dry_run of [true, false]) {
    t.match((await start({ dry_run }, OTHER)).error, {
      code: 'INVALID_PARAMS',
      message: /requires a project, a task and a tag.*Give --project, --task and --tag\./,
    });
  }
  t.match((await start({ task: 'Review' }, OTHER)).error.message, /requires a tag on/);
  t.strictSame([runningOf(ANA), sent().length], [running, 1]);
  t.equal((await api.post('timer/stop')).status, 200);

  toggl.failNext({ status: 403 }, { when: ({ path }) => path.endsWith('/77') });
  t.match((await start()).error.message, /requires a task and a tag/);
  required.clear();
  t.equal((await start({}, OTHER)).status, 200, 'a requirement that was lifted is not held against it');
});

test('a required project is met by the default, unless that one is archived', async (t) => {
  const open = await withTimers(t, [WEBSITE]);
  open.required.add('project');
  t.equal((await open.start()).status, 200);

  const closed = await withTimers(t, [ARCHIVED]);
  closed.required.add('project');
  t.match((await closed.start()).error.message, /requires a project.*"Old app", is archived/);
  t.notOk(closed.runningOf(ANA));
});

test('a stop that a new requirement blocks says why, and the next start knows of it', async (t) => {
  const { api, toggl, start, required, runningOf } = await withTimers(t);
  await start();
  required.add('project');
  t.match((await api.post('timer/stop')).error.message, /will not stop.*requires a project.*Complete the entry/);
  toggl.remove(runningOf(ANA)!.id);
  t.equal((await start()).error.code, 'INVALID_PARAMS');
});

test('required fields that are switched off do not count, and unreadable ones give a warning', async (t) => {
  const { toggl, start } = await withTimers(t);
  const isWorkspace = ({ path }: { path: string }) => path.endsWith('/77');
  toggl.failNext({ status: 403 }, { when: isWorkspace });
  matchWholeLists(t, (await start()).metadata.warnings, [/required fields could not be checked.*403/]);
  const off = { te_constraints: { time_entry_constraints_enabled: false, project_present: true } };
  toggl.failNext({ json: off }, { when: isWorkspace });
  t.equal((await start({}, OTHER)).status, 200);
});

test("Fibery's button passes the fields on, and blank ones count as not given", async (t) => {
  const { api, sent } = await withTimers(t, [], { HOURBRIDGE_API_KEY: ADMIN_KEY });
  const args = { entity: DESIGN, project: 'Website', task: '', tag: 'design, urgent,' };
  const body = { account: accountWith(ADMIN_KEY), action: { action: 'start-timer', args } };
  t.equal((await api.post('/fibery/api/v1/automations/action/execute', body)).status, 200);
  hasWholeLists(t, sent(), [{ project_id: WEBSITE, tags: ['design', 'urgent'] }]);
});

test('the command takes a project, a task and several tags', async (t) => {
  const { env, addTask, clock } = await withTimers(t);
  clock.set(new Date().toISOString());
  addTask('Review', WEBSITE);
  const flags = '--project Website --task Review --tag design --tag urgent'.split(' ');
  t.has(await run(t, ['timer', 'start', DESIGN, ...flags], env), {
    code: 0,
    stdout: `Started: ${DESIGN} (project Website, task Review, tag design, tag urgent)\n`,
  });
});
