import { test, type Test } from 'tap';
import { COLLEAGUE } from '../../fakes/todoist-data.js';
import { rateLimited } from '../../fakes/todoist.js';
import { startApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { referenceTo } from '../../engine/catalog/todoist/set-up.js';
import { contents, setUpTools } from './set-up.js';

async function setUpCopy(t: Test) {
  const parts = await setUpTools(t);
  const { todoist, toggl, api, call } = parts;
  const project_id = todoist.addProject('Shop').id;
  const fields = { project_id, responsible_uid: COLLEAGUE.id, priority: 4, labels: ['web'], minutes: 30 };
  const task = todoist.addTask({ content: 'Late', due: '2026-10-01', ...fields });
  todoist.addTask({ content: 'Undated' });
  todoist.addTask({ content: 'Done', completed: '2026-10-10' });
  toggl.add({ start: '2026-10-06', seconds: 3600, description: referenceTo(task) });
  await api.post('sync', WEEK);
  t.equal((await call('find_tasks')).metadata?.stale, false);
  return { ...parts, project_id };
}

test('with Todoist down, a list comes from the stored copy, says so, and claims nothing that it lacks', async (t) => {
  const { todoist, tasks, call, project_id } = await setUpCopy(t);
  todoist.intercept(() => ({ status: 503 }));
  for (const { data, metadata } of [
    await call('find_tasks', { project: 'sh*', due: 'overdue' }),
    await tasks('list', { project_id }),
  ]) {
    t.equal(data.results.length, 1);
    t.hasStrict(data.results[0], {
      ...{ content: 'Late', project: 'Shop', assignee: 'Ben Example', tracked_hours: 1, over_estimate: true },
      ...{ priority: null, labels: null, due: { date: '2026-10-01', is_recurring: null } },
    });
    t.equal(metadata.stale, true);
    t.match(metadata.warnings[0], /^Todoist is unavailable, so this is the stored copy of 2026-10-12T/);
  }
  t.strictSame(contents(await call('find_tasks')), ['Late', 'Undated']);
});

test('what the copy cannot answer fails, and no change is planned from it', async (t) => {
  const { todoist, tasks, call } = await setUpCopy(t);
  todoist.intercept(() => ({ status: 503 }));
  for (const [name, value] of Object.entries({ label: 'web', priority: 'p1', filter: 'today', sort: 'points' })) {
    await t.rejects(call('find_tasks', { [name]: value }), {
      code: 'API_ERROR',
      message: `Without ${name}, the stored`,
    });
  }
  t.match((await tasks('list', { query: 'today' })).error.message, /Without query/);
  await t.rejects(call('complete_tasks', { due: 'overdue', dry_run: true }), { code: 'API_ERROR' });
});

test("a long rate limit counts as an outage, but a refused token does not, and another token's copy is not shown", async (t) => {
  const { todoist, tasks, env, clock } = await setUpCopy(t);
  todoist.failNext({ status: 401, json: { error_tag: 'UNAUTHORIZED' } });
  t.match((await tasks('list')).error.message, /does not accept the token/);
  todoist.intercept(() => rateLimited(600));
  t.equal((await tasks('list')).metadata.stale, true);
  const other = await startApp(t, { ...env, TODOIST_API_TOKEN: 'c'.repeat(40) }, { clock });
  t.equal((await other.post('tools/todoist_tasks', { action: 'list' })).error.code, 'RATE_LIMITED');
});
