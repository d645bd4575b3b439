import { test } from 'tap';
import { MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import type { TestApp } from '../../support/app.js';

const FIELD = 'Tracked Hours';
const ON = { HOURBRIDGE_ALLOW_WRITES: 'true', HOURBRIDGE_HISTORY_START: '2026-09-01', FIBERY_HOURS_FIELD: FIELD };

async function writeBack(api: TestApp, input: object = { apply: true }) {
  const { data } = await api.post('writeback', input);
  return Object.fromEntries(
    data.changes.map(({ key, status, hours, reason }: any) => [
      key.split(':scrum/')[1] ?? key,
      `${status} ${hours}${reason ? ` ${reason}` : ''}`,
    ]),
  );
}
const writes = ({ commands }: { commands: any[] }) => commands.filter(({ command }) => !command.endsWith('/query'));

test('the plan writes nothing; applying writes all-time totals in one batch; repeating asks nothing', async (t) => {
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
    ['1.25', '0.5', 1],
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
  t.strictSame(await writeBack(api), { 'task/1': 'written 0', 'task/2': 'written 1' });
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
  t.match(await writeBack(api), { 'task/1': /^failed .*could be short/, 'task/2': 'written 1' });
});

test('nothing is written without permission, a start date, the whole history or the whole team', async (t) => {
  const { api, fibery, toggl, track, restart } = await setUpFibery(t, ON);
  fibery.add('Scrum/Task');
  track('#1 [Scrum] [Task]');
  const refusal = async (app: TestApp) => (await app.post('writeback', { apply: true })).error;

  t.match(await refusal(await restart({ HOURBRIDGE_ALLOW_WRITES: 'false' })), { code: 'WRITES_DISABLED' });
  t.match(await refusal(await restart({ HOURBRIDGE_HISTORY_START: '' })), { message: /HOURBRIDGE_HISTORY_START/ });
  t.match(await refusal(await restart({ FIBERY_HOURS_FIELD: '' })), { message: /nowhere to write/ });
  await api.post('sync', { period: '2026-10' });
  toggl.failNext({ status: 500 }, { times: 4, when: isReport });
  t.match(await refusal(api), { code: 'API_ERROR', message: /Nothing was written.*since 2026-09-01.*HTTP 500/ });
  t.match(await refusal(await restart({ TOGGL_API_TOKEN: MEMBER_TOKEN })), { message: /Nothing was written.*admin/ });
  t.strictSame(writes(fibery), []);
});

test('the hourly job runs once an hour, across restarts, and does not refetch the history', async (t) => {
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
  await tick(api);
  t.equal(fibery.valueOf(task, FIELD), '2');
  t.equal(toggl.reportRequests().at(-1)!.json.start_date, '2026-09-28');
  t.notOk((await restart({ HOURBRIDGE_WRITEBACK_HOURLY: '' })).app.jobs.some(({ name }) => name === 'writeback'));
});
