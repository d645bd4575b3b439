import { test } from 'tap';
import { writeback } from '../../../src/features/writeback/index.js';
import { MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { FIELD, ON, writeBack, writes } from './set-up.js';
import type { Env, TestApp } from '../../support/app.js';

test('the plan writes nothing; applying writes all-time totals in one batch, after one reading; repeating asks nothing', async (t) => {
  const { api, fibery, toggl, track, restart } = await setUpFibery(t, ON);
  const [first, second] = [fibery.add('Scrum/Task'), fibery.add('Scrum/Task')];
  track('#1 [Scrum] [Task]', 3600, '2026-09-01');
  track('#1', 900);
  track('#1 [Scrum] [Task]', 3600, '2026-08-31');
  track('#2 [Scrum] [Task]', 1800);
  track('#9 [Scrum] [Task]', 36);
  const missing = { 'task/9': 'skipped 0.01 It was not found.' };

  t.strictSame(await writeBack(api, {}), { 'task/1': 'planned 1.25', 'task/2': 'planned 0.5', ...missing });
  t.strictSame(writes(fibery), []);
  const before = fibery.requests.length;
  t.strictSame(await writeBack(api), { 'task/1': 'written 1.25', 'task/2': 'written 0.5', ...missing });
  t.strictSame(
    [fibery.valueOf(first, FIELD), fibery.valueOf(second, FIELD), fibery.requests.length - before],
    ['1.25', '0.5', 2],
  );

  const spent = [fibery.requests.length, toggl.requests.length];
  t.strictSame(await writeBack(await restart()), missing);
  t.strictSame([fibery.requests.length, toggl.requests.length], spent);
});

test('only what changed is written, down to zero, and a value typed over is put right', async (t) => {
  const { api, fibery, toggl, track, clock } = await setUpFibery(t, ON);
  const tasks = [1, 2, 3, 4].map(() => fibery.add('Scrum/Task'));
  const entries = [1, 2, 3].map((id) => track(`#${id} [Scrum] [Task]`, 3600));
  fibery.edit(tasks[0]!, { [FIELD]: '1.00' });
  fibery.edit(tasks[3]!, { [FIELD]: '7' });
  t.strictSame(await writeBack(api), { 'task/2': 'written 1', 'task/3': 'written 1' });

  toggl.remove(entries[0]!.id);
  fibery.edit(tasks[1]!, { [FIELD]: '99' });
  clock.advance(3600);
  t.match(await writeBack(api), { 'task/1': /^written 0 /, 'task/2': /^written 1 It replaces a value/ });
  t.strictSame(
    tasks.map((task) => Number(fibery.valueOf(task, FIELD))),
    [0, 1, 1, 7],
  );
});

test('a field that cannot take hours is refused by name', async (t) => {
  const { fibery, track, restart } = await setUpFibery(t, ON);
  fibery.schema.addField('Scrum/Task', 'Whole Hours', 'fibery/int');
  fibery.add('Scrum/Task');
  track('#1 [Scrum] [Task]');
  const faults = {
    Remaining: 'is a formula',
    'Imported Hours': 'is read-only',
    'Completed On': 'is not a number',
    'Whole Hours': 'holds whole numbers',
  };
  for (const [field, fault] of Object.entries(faults)) {
    const changes = await writeBack(await restart({ FIBERY_HOURS_FIELD: field }), { apply: true, create_field: true });
    t.match(changes['task/1'], new RegExp(`^failed .*"${field}" of Scrum/Task ${fault}`));
  }
  t.strictSame(writes(fibery), []);
});

test('a missing field is added only on request, and once even if the reply is lost', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { ...ON, FIBERY_HOURS_FIELD: 'Toggl Hours' });
  const bug = fibery.add('Scrum/Bug');
  track('#1 [Scrum] [Bug]', 1800);
  t.match((await writeBack(api))['bug/1'], /^failed .*no field "Toggl Hours"; --create-field/);
  t.match((await writeBack(api, { create_field: true }))['bug/1'], /^planned .*will be added/);
  t.strictSame(writes(fibery), []);

  fibery.intercept(async (request, proceed) => ({
    ...(await proceed()),
    ...(request.text.includes('field/create') && { fault: 'drop' }),
  }));
  t.strictSame(await writeBack(api, { apply: true, create_field: true }), { 'bug/1': 'written 0.5' });
  t.strictSame([fibery.valueOf(bug, 'Toggl Hours'), writes(fibery).length], ['0.5', 2]);
  t.has(fibery.schema.type('Scrum/Bug')!.fields.at(-1)!.meta, { 'fibery/secured?': true, 'ui/number-unit': 'h' });
});

for (const neighbours of ['undone', 'failed'] as const) {
  test(`one entity's failure does not stop the rest, where its neighbours are ${neighbours}`, async (t) => {
    const { api, fibery, track } = await setUpFibery(t, ON, { neighbours });
    const tasks = [1, 2, 3].map((id) => (track(`#${id} [Scrum] [Task]`, 3600), fibery.add('Scrum/Task')));
    await writeBack(api, {});
    fibery.forbidden.add(tasks[1]!.uuid);
    t.match(await writeBack(api), { 'task/1': /^written/, 'task/2': /^failed/, 'task/3': /^written/ });
    t.strictSame(
      tasks.map((task) => fibery.valueOf(task, FIELD)),
      ['1', null, '1'],
    );
    fibery.forbidden.clear();
    t.strictSame(await writeBack(api), { 'task/2': 'written 1' });
  });
}

test('a total that an unresolved short reference could add to is held back', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  for (const id of [1, 2]) {
    fibery.add('Scrum/Task');
    track(`#${id} [Scrum] [Task]`, 3600);
  }
  track('#1', 3600);
  fibery.forbidden.add('Scrum/Bug');
  t.match(await writeBack(api), { 'task/1': /^failed .*could be short/, 'task/2': /^written 1$/ });
});

test('nothing is written without permission, the whole history or the whole team', async (t) => {
  const { api, fibery, toggl, track, restart } = await setUpFibery(t, ON);
  fibery.add('Scrum/Task');
  track('#1 [Scrum] [Task]');
  const refusal = async (app: TestApp) => (await app.post('writeback', { apply: true })).error;

  t.match(await refusal(await restart({ HOURBRIDGE_ALLOW_WRITES: 'false' })), { code: 'WRITES_DISABLED' });
  t.match(await refusal(await restart({ HOURBRIDGE_HISTORY_START: '2027-01-01' })), { message: /after today/ });
  t.match(await refusal(await restart({ FIBERY_HOURS_FIELD: '' })), { message: /nowhere to write/ });
  toggl.failNext({ status: 500 }, { times: 4, when: isReport });
  t.match(await refusal(api), { code: 'API_ERROR', message: /Nothing was written.*HTTP 500/ });
  t.match(await refusal(await restart({ TOGGL_API_TOKEN: MEMBER_TOKEN })), { message: /Nothing was written.*admin/ });
  t.strictSame(writes(fibery), []);
});

test('a database without the field is skipped, and one that cannot be read or has two such fields fails alone', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  fibery.schema.addField('Scrum/Story', FIELD, 'fibery/decimal');
  fibery.schema.addField('Scrum/Feature', FIELD, 'fibery/decimal');
  fibery.schema.addField('Scrum/Feature', `Old/${FIELD}`, 'fibery/decimal');
  for (const type of ['Task', 'Bug', 'Story', 'Feature']) {
    fibery.add(`Scrum/${type}`);
    track(`#1 [Scrum] [${type}]`, 3600);
  }
  await writeBack(api, {});
  fibery.forbidden.add('Scrum/Story');
  t.match(await writeBack(api), {
    'task/1': /^written 1$/,
    'bug/1': /^skipped .*Scrum\/Bug has no field/,
    'story/1': /^failed .*No access to Scrum\/Story/,
    'feature/1': /^failed .*several fields called/,
  });
  t.equal(writes(fibery).length, 1);
});

test('an entity that was deleted since its look-up is skipped, and a field that was not added is a failure', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  const task = fibery.add('Scrum/Task');
  fibery.add('Scrum/Bug');
  for (const type of ['Task', 'Bug']) track(`#1 [Scrum] [${type}]`, 3600);
  await writeBack(api, {});
  fibery.remove(task);
  fibery.failNext({ fault: 'drop' }, { when: ({ text }) => text.includes('field/create') });
  t.match(await writeBack(api, { apply: true, create_field: true }), {
    'task/1': 'skipped 1 It was not found.',
    'bug/1': /^failed .*did not add the field/,
  });
  const refusal = { success: false, result: { name: 'entity.error/permission-denied', message: 'Architects only.' } };
  fibery.failNext({ json: [refusal] }, { when: ({ text }) => text.includes('field/create') });
  t.match(await writeBack(api, { apply: true, create_field: true }), { 'bug/1': /^failed .*Architects only/ });
  t.strictSame(writes(fibery), []);
});

test('a schema that cannot be read fails each entity with the cause', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  fibery.add('Scrum/Task');
  track('#1 [Scrum] [Task]', 3600);
  await writeBack(api, {});
  api.app.db.run(`DELETE FROM meta WHERE name = 'fibery-schema-stamp'`);
  fibery.intercept(() => ({ status: 503 }));
  t.match(await writeBack(api), { 'task/1': /^failed 1 .*HTTP 503/ });
});

test('time that is still under two keys of one entity is written under neither', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  const [task] = [1, 2].map((id) => (track(`#${id} [Scrum] [Task]`, id * 3600), fibery.add('Scrum/Task')));
  await writeBack(api, {});
  api.app.db.run('UPDATE entities SET remote_id = ?', task!.uuid);
  t.match(await writeBack(api), { 'task/1': /^failed .*several keys/, 'task/2': /^failed .*several keys/ });
  t.strictSame(writes(fibery), []);
});

test('the hourly job logs what it replaced and what failed', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, { ...ON, HOURBRIDGE_WRITEBACK_HOURLY: 'true' });
  fibery.add('Scrum/Task', { [FIELD]: '7' });
  fibery.forbidden.add(fibery.add('Scrum/Task').uuid);
  for (const id of [1, 2]) track(`#${id} [Scrum] [Task]`, 3600);
  await api.app.jobs.find(({ name }) => name === 'writeback')!.run();
  t.match(api.logs.join(''), /replaced 1 value that hourbridge did not write: fibery:scrum\/task\/1 \(7\)/);
  t.match(api.logs.join(''), /"written":1,"failed":1.*permission-denied.*some hours were not written back/);
});

test('doctor says where hours go, and what is wrong with the field', async (t) => {
  const { fibery, restart } = await setUpFibery(t, ON);
  fibery.schema.addField('Scrum/Bug', 'Estimate', 'fibery/int');
  async function check(env: Env) {
    const { app } = await restart(env);
    await app.fibery?.planner.check?.();
    return (await writeback.checks!(app)).map(({ name, status, message }) => `${name} ${status}: ${message}`).join();
  }
  t.match(await check({ FIBERY_API_TOKEN: 'wrong' }), /skipped: Fibery could not be read/);
  t.equal(await check({}), 'FIBERY_HOURS_FIELD ok: Hours go to Scrum/Task.');
  t.match(await check({ HOURBRIDGE_HISTORY_START: '' }), /ok: Hours go to/);
  t.match(await check({ FIBERY_HOURS_FIELD: 'Traked' }), /failed: No database has a field "Traked".*--create-field/);
  t.match(await check({ FIBERY_HOURS_FIELD: 'Remaining' }), /failed: .*is a formula/);
  t.match(await check({ FIBERY_HOURS_FIELD: 'Estimate' }), /warning: .*Scrum\/Story, Scrum\/Task.*whole numbers/);
  t.match(
    await check({ FIBERY_HOURS_FIELD: 'Estimate', FIBERY_ESTIMATE_FIELD: 'Story.Estimate' }),
    /failed: .*replace the estimates/,
  );
  t.match(await check({ FIBERY_ESTIMATE_FIELD: 'Estimate' }), / ok: /);
  t.match(await check({ FIBERY_HOURS_FIELD: '' }), /skipped: Not set/);
  t.match(await check({ FIBERY_URL: '', FIBERY_API_TOKEN: '' }), /failed: It needs FIBERY_URL/);
  t.equal(await check({ FIBERY_URL: '', FIBERY_API_TOKEN: '', FIBERY_HOURS_FIELD: '' }), '');
});

test('the hourly job runs once an hour, across restarts, and costs one request for a small history', async (t) => {
  const { api, fibery, toggl, track, clock, restart } = await setUpFibery(t, {
    ...ON,
    HOURBRIDGE_WRITEBACK_HOURLY: 'true',
  });
  const task = fibery.add('Scrum/Task');
  const tick = ({ app }: TestApp) => app.jobs.find(({ name }) => name === 'writeback')!.run();
  track('#1 [Scrum] [Task]', 3600, '2026-09-02');
  await tick(api);
  track('#1 [Scrum] [Task]', 3600);
  await api.post('sync', { period: 'last-week', force: true });
  await tick(await restart());
  t.equal(fibery.valueOf(task, FIELD), '1');

  clock.advance(3600);
  const before = toggl.reportRequests().length;
  await tick(api);
  t.equal(fibery.valueOf(task, FIELD), '2');
  t.equal(toggl.reportRequests().length - before, 1);
  t.notOk((await restart({ HOURBRIDGE_WRITEBACK_HOURLY: '' })).app.jobs.some(({ name }) => name === 'writeback'));
});

test('a field that someone has just added by hand is used, and not added again', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  const bug = fibery.add('Scrum/Bug');
  track('#1 [Scrum] [Bug]', 1800);
  await writeBack(api, {});
  fibery.schema.addField('Scrum/Bug', FIELD, 'fibery/decimal');
  t.strictSame(await writeBack(api, { apply: true, create_field: true }), { 'bug/1': 'written 0.5' });
  t.strictSame([fibery.valueOf(bug, FIELD), writes(fibery).length], ['0.5', 1]);
});

test('time on an ambiguous reference is written to neither entity, and the plan says why', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  for (const database of ['Scrum/Task', 'Scrum/Bug']) fibery.add(database);
  track('#1 [Scrum]', 3600);
  t.strictSame(await writeBack(api), { '1': 'skipped 1 The reference is ambiguous.' });
  t.strictSame(writes(fibery), []);
});

test('a database that was deleted since its look-up is skipped, and stops no other', async (t) => {
  const { api, fibery, track } = await setUpFibery(t, ON);
  for (const type of ['Task', 'Bug']) {
    fibery.add(`Scrum/${type}`);
    track(`#1 [Scrum] [${type}]`, 3600);
  }
  await writeBack(api, {});
  fibery.schema.deleteDatabase('Scrum/Bug');
  await api.app.fibery!.schema.renew({});
  t.strictSame(await writeBack(api), { 'task/1': 'written 1', 'bug/1': 'skipped 1 It was not found.' });
});
