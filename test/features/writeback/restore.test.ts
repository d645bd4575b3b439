import { copyFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { test, type Test } from 'tap';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import type { FakeRequest } from '../../fakes/http.js';
import { tempFolder, type Env } from '../../support/app.js';
import { run } from '../../support/executable.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';
import { FIELD, ON, writeBack, writes } from './set-up.js';

const RESTORE = { restore: true, apply: true };
const REPLACES = 'It replaces a value that hourbridge did not write.';
const isUpdate = ({ text }: FakeRequest) => text.includes('entity/update');

/** A task for each value, with an hour on it. */
async function withTasks(t: Test, values: (string | null)[], env: Env = {}) {
  const world = await setUpFibery(t, { ...ON, ...env });
  const tasks = values.map((value) => world.fibery.add('Scrum/Task', { [FIELD]: value }));
  const entries = tasks.map(({ id }) => world.track(`#${id} [Scrum] [Task]`, 3600));
  function retrack(index: number, hours: number) {
    world.toggl.edit(entries[index]!.id, { seconds: hours * 3600 });
    world.clock.advance(3600);
  }
  return { ...world, tasks, entries, retrack, shown: () => tasks.map((task) => world.fibery.valueOf(task, FIELD)) };
}

test('the plan shows the current value and warns of one that is not ours; ours is replaced without a word', async (t) => {
  const { api, retrack } = await withTasks(t, ['7.125', null]);
  const plan = await api.post('writeback');
  hasWholeLists(t, plan.data.changes, [
    { status: 'planned', hours: 1, current_hours: 7.125, overwrites: true },
    { status: 'planned', hours: 1, current_hours: null, overwrites: false },
  ]);
  matchWholeLists(t, plan.metadata.warnings, [
    /would replace 1 value .*: fibery:scrum\/task\/1 \(7\.125\)\..*--restore/,
  ]);
  matchWholeLists(t, (await api.post('writeback', { apply: true })).metadata.warnings, [/^This replaced 1 value/]);

  retrack(0, 2);
  const { data, metadata } = await api.post('writeback');
  hasWholeLists(t, data.changes, [{ hours: 2, current_hours: 1, overwrites: false, reason: null }]);
  t.strictSame(metadata.warnings, []);
});

test('a restore undoes any number of runs, asks Toggl nothing, and has nothing to do a second time', async (t) => {
  const { api, toggl, fibery, retrack, shown, restart } = await withTasks(t, ['7.125', null, '0', '1']);
  await writeBack(api);
  retrack(0, 2);
  retrack(1, 2);
  await writeBack(api);
  t.strictSame(shown(), ['2', '2', '1', '1']);

  const later = await restart({ HOURBRIDGE_HISTORY_START: '' });
  const [asked, written] = [toggl.requests.length, writes(fibery).length];
  hasWholeLists(t, (await later.post('writeback', { restore: true })).data.changes, [
    { status: 'planned', current_hours: 2, hours: 7.125, clears: false },
    { status: 'planned', current_hours: 2, clears: true },
    { status: 'planned', current_hours: 1, hours: 0, clears: false },
  ]);
  t.equal(writes(fibery).length, written);
  await writeBack(later, RESTORE);
  t.strictSame(shown(), ['7.125', null, '0', '1']);
  t.strictSame([await writeBack(later, RESTORE), toggl.requests.length], [{}, asked]);
  t.match(await writeBack(api, {}), { 'task/1': `planned 2 ${REPLACES}` });
});

test('a value typed between the plan and the write is kept, and the latest one is what comes back', async (t) => {
  const { api, fibery, tasks, retrack, shown } = await withTasks(t, [null, '7', '7']);
  await writeBack(api, {});
  fibery.edit(tasks[0]!, { [FIELD]: '5' });
  t.match(await writeBack(api), { 'task/1': `written 1 ${REPLACES}` });
  fibery.edit(tasks[1]!, { [FIELD]: '9' });
  fibery.edit(tasks[2]!, { [FIELD]: null });
  retrack(0, 2);
  await writeBack(api);
  await writeBack(api, RESTORE);
  t.strictSame(shown(), ['5', '9', '7']);
});

test('a restore leaves alone what someone has typed since, and goes on past what it cannot reach', async (t) => {
  const { api, fibery, tasks, shown } = await withTasks(t, ['7', '7', '7', '7', '7']);
  await writeBack(api);
  fibery.edit(tasks[0]!, { [FIELD]: '8' });
  fibery.remove(tasks[1]!);
  fibery.forbidden.add(tasks[2]!.uuid);
  fibery.edit(tasks[3]!, { [FIELD]: '7' });
  t.match(await writeBack(api, RESTORE), {
    'task/1': /^skipped .*Someone has changed it/,
    'task/2': /^skipped .*not found/,
    'task/3': /^failed .*permission-denied/,
    'task/4': undefined,
    'task/5': 'written 7',
  });
  fibery.forbidden.clear();
  fibery.forbidden.add('Scrum/Task');
  t.match(await writeBack(api, RESTORE), { 'task/3': /^failed .*No access/ });
  fibery.forbidden.clear();
  t.match(await writeBack(api, RESTORE), { 'task/3': 'written 7' });
  t.strictSame(shown(), ['8', '1', '7', '7', '7']);

  fibery.schema.deleteField('Scrum/Task', FIELD);
  t.match(await writeBack(api, RESTORE), { 'task/1': /^skipped .*no longer has a field/ });
  fibery.schema.deleteDatabase('Scrum/Task');
  t.match(await writeBack(api, RESTORE), { 'task/1': /^skipped .*no longer in Fibery/ });
});

test('lost replies neither lose the kept value nor make our own total look typed', async (t) => {
  const { api, fibery, retrack, shown } = await withTasks(t, ['7']);
  const loseReplies = () =>
    fibery.intercept(async (request, proceed) => ({
      ...(await proceed()),
      ...(isUpdate(request) && { fault: 'drop' }),
    }));
  loseReplies();
  t.match(await writeBack(api), { 'task/1': /^failed/ });
  fibery.failNext({ fault: 'drop' }, { times: Infinity, when: isUpdate });
  retrack(0, 2);
  t.match(await writeBack(api), { 'task/1': /^failed/ });
  fibery.intercept();
  t.strictSame(await writeBack(api), { 'task/1': 'written 2' });

  loseReplies();
  t.match(await writeBack(api, RESTORE), { 'task/1': /^failed/ });
  fibery.intercept();
  t.strictSame([shown(), await writeBack(api, {})], [['7'], { 'task/1': `planned 2 ${REPLACES}` }]);
});

test('what was replaced comes back after the database and its space were renamed', async (t) => {
  const { api, fibery, shown } = await withTasks(t, ['7']);
  await writeBack(api);
  fibery.renameDatabase('Scrum/Task', 'Scrum/Ticket');
  fibery.renameSpace('Scrum', 'Agile');
  t.strictSame([await writeBack(api, RESTORE), shown()], [{ 'fibery:agile/ticket/1': 'written 7' }, ['7']]);
});

test('a total stays ours under the key that its entity is merged into, and goes to zero there', async (t) => {
  const { api, toggl, fibery, clock, entries, shown } = await withTasks(t, ['7']);
  await writeBack(api);
  toggl.remove(entries[0]!.id);
  clock.advance(3600);
  fibery.renameDatabase('Scrum/Task', 'Scrum/Ticket');
  t.strictSame(await writeBack(api), { 'ticket/1': 'written 0' });
  await writeBack(api, RESTORE);
  t.strictSame(shown(), ['7']);
});

test('a total that 0.1.0 wrote is still ours, and a restore says that it kept nothing', async (t) => {
  const path = `${tempFolder(t)}/hourbridge.db`;
  copyFileSync(new URL('../../fixtures/releases/0.1.0/database.sqlite', import.meta.url), path);
  const { fibery, track, restart } = await setUpFibery(t, ON);
  const old = new Sqlite(path);
  old
    .prepare(`UPDATE written_hours SET destination = ? WHERE destination LIKE 'fibery %'`)
    .run(`fibery ${fibery.url} tracked-hours`);
  const { uuid, value } = old
    .prepare(`SELECT remote_id AS uuid, value FROM written_hours JOIN entities ON id = entity_id WHERE key = ?`)
    .get('fibery:scrum/task/2') as Record<string, string>;
  old.close();
  fibery.add('Scrum/Task', { id: 2, [FIELD]: value }, { at: '2026-09-01T00:00:00Z' }).values['fibery/id'] = uuid;
  track('#2 [Scrum] [Task]', 360_000);

  const api = await restart({ HOURBRIDGE_DB: path, HOURBRIDGE_API_KEY: ADMIN_KEY });
  const post = async (route: string, input: object) => (await api.post(route, input, bearer(ADMIN_KEY))).data;
  await post('sync', { period: 'last-week', force: true, accept_removals: true });
  const { changes } = await post('writeback', { apply: true });
  t.has(changes[0], { status: 'written', hours: 100, current_hours: Number(value), overwrites: false });
  matchWholeLists(t, (await post('writeback', RESTORE)).changes, [{ status: 'skipped', reason: /0\.1\.0 wrote it/ }]);
});

test('a restore needs writes and a field, and points to another field and to the hourly job', async (t) => {
  const { api, restart } = await withTasks(t, ['7']);
  await writeBack(api);
  const ask = async (env: Env, input: object = RESTORE) => (await restart(env)).post('writeback', input);
  t.has((await ask({ HOURBRIDGE_ALLOW_WRITES: 'false' })).error, { code: 'WRITES_DISABLED' });
  t.match((await ask({ FIBERY_HOURS_FIELD: '' })).error.message, 'FIBERY_HOURS_FIELD');
  t.match((await ask({}, { ...RESTORE, create_field: true })).error.message, 'not both');
  matchWholeLists(
    t,
    (await ask({ FIBERY_HOURS_FIELD: 'Estimate', HOURBRIDGE_WRITEBACK_HOURLY: 'true' })).metadata.warnings,
    [/FIBERY_HOURS_FIELD=tracked-hours/, /next hourly run/],
  );
});

test('the command shows both values, and ends with 1 when a change fails', async (t) => {
  const { api, env, fibery, tasks } = await withTasks(t, ['7.125', null]);
  await writeBack(api);
  fibery.forbidden.add(tasks[0]!.uuid);
  t.match(await run(t, ['writeback', '--restore', '--apply'], env), {
    code: 1,
    stdout: /Current +New.*failed \(1\) .* 1\.00 +7\.125\nwritten .* 1\.00 +empty\n\n\(1\) .*1 failed, 1 written/s,
  });
});
