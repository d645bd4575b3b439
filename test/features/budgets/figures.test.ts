import { test } from 'tap';
import { isReport } from '../../fakes/toggl.js';
import { randomEntries } from '../../fakes/toggl-data.js';
import { matchWholeLists } from '../../support/patterns.js';
import { planTasks, task } from '../dashboard/plans.js';
import { HOUR, OLD_APP, setUpBudgets, WEBSITE } from './set-up.js';

const key = (id: number) => `fibery:scrum/task/${id}`;
const on = (id: number) => ({ description: `Work #${id} [Scrum] [Task]` });

test('every kind of budget equals the report of the same time, for no request of its own', async (t) => {
  const { api, toggl, set } = await setUpBudgets(t);
  planTasks(api, { 1: {}, 2: { parent: task(1) }, 3: { parent: task(2) } });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-08-01', days: 76, perDay: 3 }));
  for (const project of [WEBSITE, OLD_APP, 2003, null]) toggl.rates.set(project, { cents: 9_500, currency: 'EUR' });

  const reports = new Map<string, object>();
  for (const scope of [
    { entity: key(1) },
    { entity: key(2) },
    { toggl_project: 'Website' },
    { client: 'example books' },
  ]) {
    const filter = { ...scope, include_descendants: 'entity' in scope };
    for (const size of [{ hours: 50 }, { amount: 5000, currency: 'eur' }]) {
      const since = 'amount' in size ? { start_date: '2026-09-10' } : undefined;
      reports.set(await set({ ...scope, ...size, ...since }), { ...filter, ...(since ?? { period: 'all-time' }) });
      reports.set(await set({ ...scope, ...size, per: 'month' }), { ...filter, period: 'this-month' });
    }
  }
  const cold = await api.get('budgets', { amounts: true });
  t.equal(cold.data.budgets.length, 16);
  t.ok(toggl.reportRequests().length < 8, 'far fewer requests than budgets');
  for (const { id, used } of cold.data.budgets) {
    const { totals } = (await api.get('reports/summary', { ...reports.get(id), amounts: true })).data;
    t.ok(totals.duration_seconds > 0);
    if ('cents' in used) t.equal(used.cents, totals.amounts[0].billable_cents);
    else t.equal(used.duration_seconds, totals.duration_seconds);
  }
  const requests = toggl.requests.length;
  t.same((await api.get('budgets', { amounts: true, limit: 99 })).data, cold.data, 'whatever was asked before');
  t.same((await api.post('tools/get_budgets', { amounts: true })).data, cold.data);
  t.equal(toggl.requests.length, requests);
});

test('the run-out date follows the pace of the last four weeks', async (t) => {
  const { api, track, set } = await setUpBudgets(t);
  // The four weeks are 14 September to 11 October, and hold 28 hours.
  for (const [day, hours] of Object.entries({ '09-13': 10, '09-14': 14, '10-11': 14, '10-12': 2 }))
    track(`2026-${day}T06:00`, hours);
  const standing = async (input: object, query = {}) =>
    (await api.get(`budgets/${await set({ toggl_project: 'Website', ...input })}`, query)).data;

  t.has(await standing({ hours: 100 }), {
    used: { duration_hours: 40 },
    left: { duration_hours: 60 },
    weekly_pace: { duration_hours: 7 },
    runs_out_on: '2026-12-11',
    status: 'on_track',
    complete: true,
  });
  t.has(await standing({ hours: 54 }), { id: '1', percent: 74, runs_out_on: '2026-10-26', status: 'at_risk' });
  t.has(await standing({ hours: 40 }), { percent: 100, reached_on: '2026-10-12', status: 'at_risk' });
  t.has(await standing({ hours: 20 }), { left: { duration_hours: -20 }, reached_on: '2026-09-14', status: 'over' });
  t.has(await standing({ hours: 20, start_date: '2026-11-01' }), { percent: 0, runs_out_on: null });
  t.has(await standing({ hours: 35, per: 'month' }), { percent: 45, runs_out_on: '2026-10-31', status: 'at_risk' });
  t.has(await standing({ hours: 36, per: 'month' }), { runs_out_on: null, status: 'on_track' });
  t.has(await standing({ hours: 20, per: 'month' }, { end_date: '2026-09-30' }), { percent: 120, status: 'over' });

  track('2026-09-28', 14, { projectId: OLD_APP });
  await api.post('sync', { period: '2026-09-28', force: true });
  const young = await api.get(`budgets/${await set({ toggl_project: 'Old app', hours: 20 })}`);
  t.has(young.data, { weekly_pace: { duration_hours: 7 }, runs_out_on: '2026-10-18' }, 'new work is not diluted');
});

test('an estimate serves until a total in hours is set', async (t) => {
  const { api, track, set } = await setUpBudgets(t);
  const estimateSeconds = 10 * HOUR;
  planTasks(api, {
    1: { estimateSeconds },
    2: { parent: task(1), estimateSeconds, done: true },
    3: { estimateSeconds },
  });
  track('2026-08-05', 9, on(2));
  const listed = async (query = {}) =>
    (await api.get('budgets', query)).data.budgets.map((one: any) => `${one.id} ${one.percent}%`);

  t.same(await listed({ entity: key(2) }), [`${key(2)} 90%`]);
  t.same(await listed({ entity: key(3) }), [`${key(3)} 0%`]);
  t.same(await listed(), [`${key(1)} 90%`], 'a list has open work with time, whatever was looked up before');
  await set({ entity: key(1), amount: 100, currency: 'EUR' });
  t.same(await listed(), [`${key(1)} 90%`]);
  const id = await set({ entity: key(1), hours: 18 });
  t.same(await listed(), [`${id} 50%`]);
  t.equal((await api.get(`budgets/${key(1)}`)).data.id, id);
  await api.delete(`budgets/${id}`);
  t.same(await listed(), [`${key(1)} 90%`]);
});

test('unrated time and other currencies keep a budget in money from passing for complete', async (t) => {
  const { api, track, set } = await setUpBudgets(t);
  planTasks(api, { 1: {} });
  track('2026-10-05', 2, on(1));
  track('2026-10-06', 3, { ...on(1), projectId: OLD_APP });
  track('2026-10-07', 4, { ...on(1), projectId: null, billable: false });
  await api.post('rates', { amount: 100, currency: 'EUR', toggl_project: 'Website' });
  await api.post('rates', { amount: 10, currency: 'CHF', kind: 'cost' });
  const [money, hours] = [
    await set({ entity: key(1), amount: 1000, currency: 'EUR' }),
    await set({ entity: key(1), hours: 90 }),
  ];
  const read = () => api.get(`budgets/${money}`, { amounts: true });
  const doubtful = { used: { cents: 200_00 }, complete: false, status: 'unknown', runs_out_on: null };

  matchWholeLists(t, await read(), {
    data: { ...doubtful, uncounted: { unrated_seconds: 3 * HOUR } },
    metadata: { complete: false, warnings: [/3.00 billable hours have no rate/] },
  });
  t.equal((await api.get(`budgets/${hours}`)).data.complete, true);

  await api.post('rates', { amount: 50, currency: 'USD' });
  matchWholeLists(t, (await read()).data, { ...doubtful, warnings: [/\$150.00 is not counted/] });
  t.match((await api.get('/budgets', { amounts: true })).text, '≥ €200.00');

  await api.post('rates', { amount: 50, currency: 'EUR' });
  t.has((await read()).data, { used: { cents: 350_00 }, complete: true }, 'a cost in another currency is no matter');
});

test('a gap in the history leaves a total incomplete, and this month whole', async (t) => {
  const { api, toggl, track, set } = await setUpBudgets(t, [], { HOURBRIDGE_HISTORY_START: '2024-01-01' });
  track('2024-02-05', 50);
  track('2026-10-05', 5);
  const month = await set({ toggl_project: 'Website', hours: 10, per: 'month' });
  const total = await set({ toggl_project: 'Website', hours: 60 });
  await api.get(`budgets/${month}`);
  toggl.failNext({ status: 500 }, { times: Infinity, when: isReport });

  const { data, metadata } = await api.get('budgets');
  const byId = (id: string) => data.budgets.find((one: any) => one.id === id);
  t.has(byId(total), { used: { duration_hours: 5 }, complete: false, status: 'unknown', runs_out_on: null });
  t.has(byId(month), { percent: 50, complete: true });
  const digest = await api.get('digest');
  t.same([digest.data.sections[0].complete, digest.metadata.complete], [false, false], 'and so is the digest');
  t.equal(metadata.complete, false);
  t.match((await api.get('/budgets')).text, /All-time figures are incomplete.*≥ 5\.00 h.*≤ 55\.00 h/s);
});

test('a renamed client is said to be gone, and is not simply zero', async (t) => {
  const { api, toggl, clock, track, set } = await setUpBudgets(t);
  track('2026-10-05', 5);
  const id = await set({ client: 'Example Books', hours: 10 });
  t.equal((await api.get(`budgets/${id}`)).data.percent, 50);

  for (const name of ['Example Media', 'Example Group']) {
    toggl.projects[0]!.client = name;
    clock.advance(2 * HOUR);
    matchWholeLists(t, (await api.get(`budgets/${id}`)).data, {
      complete: false,
      status: 'unknown',
      warnings: [/renamed/],
    });
  }
  t.equal((await api.get(`budgets/${await set({ client: 'Example Group', hours: 10 })}`)).data.percent, 50);
});

test('a renamed client is in doubt while a project with no recent time keeps its old name', async (t) => {
  const { api, toggl, clock, track, set } = await setUpBudgets(t, [], { TOGGL_WINDOW_DAYS: '14' });
  toggl.projects[1]!.client = 'Example Books';
  track('2026-08-03', 2, { projectId: OLD_APP });
  track('2026-10-05', 9);
  await api.get('reports/summary', { period: '2026-08' });
  const id = await set({ client: 'Example Books', hours: 10, per: 'month' });
  t.equal((await api.get(`budgets/${id}`)).data.percent, 90);

  toggl.projects[0]!.client = toggl.projects[1]!.client = 'Example Media';
  clock.advance(2 * HOUR);
  matchWholeLists(t, (await api.get(`budgets/${id}`)).data, {
    complete: false,
    status: 'unknown',
    warnings: [/is now under "Example Media"/],
  });
});

test('a budget follows its entity when two databases swap their names', async (t) => {
  const { api, fibery, clock, track, set } = await setUpBudgets(t, ['fibery']);
  fibery.add('Scrum/Task', { title: 'Checkout' }, { at: '2026-08-03' });
  fibery.add('Scrum/Bug', { title: 'Crash' }, { at: '2026-08-03' });
  track('2026-10-05', 5, on(1));
  const id = await set({ entity: key(1), hours: 10 });
  await api.get('budgets');

  clock.advance(2 * HOUR);
  fibery.renameDatabase('Scrum/Task', 'Scrum/Spare');
  fibery.renameDatabase('Scrum/Bug', 'Scrum/Task');
  fibery.renameDatabase('Scrum/Spare', 'Scrum/Bug');
  clock.advance(2 * HOUR);
  t.has((await api.get(`budgets/${id}`)).data, {
    name: 'Checkout',
    entity: { key: 'fibery:scrum/bug/1' },
    percent: 50,
    complete: true,
  });
  t.equal(await set({ entity: 'fibery:scrum/bug/1', hours: 20 }), id);
});

test('an ambiguous id takes no budget, and its page still opens', async (t) => {
  const { api, fibery, track } = await setUpBudgets(t, ['fibery']);
  for (const database of ['Scrum/Task', 'Scrum/Bug']) fibery.add(database, { title: database }, { at: '2026-08-03' });
  track('2026-10-12T06:00', 1, { description: 'Something #1' });
  const [{ entity }] = (await api.get('reports/summary', { group_by: 'entity' })).data.rows;
  t.match((await api.post('budgets', { entity: entity.key, hours: 5 })).error.message, /ambiguous. Give one of/);
  t.equal((await api.get(`/entities/${encodeURIComponent(entity.key)}`)).status, 200);
});

test('bad input is refused with its cause, and stores nothing', async (t) => {
  const { api } = await setUpBudgets(t);
  planTasks(api, { 1: {} });
  const project = { toggl_project: 'Website' };
  const refusals: [object, RegExp][] = [
    [{ hours: 5 }, /exactly one of/],
    [{ ...project, client: 'Example Books', hours: 5 }, /exactly one of/],
    [project, /either hours, or amount/],
    [{ ...project, hours: 5, currency: 'EUR' }, /either hours, or amount/],
    [{ ...project, hours: 0 }, /above zero/],
    [{ ...project, amount: '1,500', currency: 'EUR' }, /thousands/],
    [{ ...project, amount: 5, currency: 'EURO' }, /not a currency/],
    [{ ...project, hours: 5, per: 'month', start_date: '2026-10-01' }, /goes with a total/],
    [{ ...project, hours: 5, start_date: '2026-02-30' }, /real date/],
    [{ client: 'Exampel Books', hours: 5 }, /Did you mean "Example Books"/],
    [{ entity: key(9), hours: 5 }, /was not found/],
    [{ entity: 'overhead:Meetings', hours: 5 }, /overhead:Meetings/],
  ];
  for (const [input, message] of refusals) t.match((await api.post('budgets', input)).error?.message, message);
  t.same((await api.get('budgets', { amounts: true })).data.budgets, []);
  t.equal((await api.delete('budgets/1')).status, 404);
});
