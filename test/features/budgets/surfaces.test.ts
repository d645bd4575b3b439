import { test } from 'tap';
import { startApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { planTasks } from '../dashboard/plans.js';
import { HOUR, setUpBudgets, WEBSITE } from './set-up.js';

const ENTITY = 'fibery:scrum/task/1';
const MONEY = /€|EUR|cents|7,?777|money budget/;
const ON_ENTITY = { description: 'Work #1 [Scrum] [Task]' };

test('a budget in money does not exist without the right, and no budget does for a one-person key', async (t) => {
  const { api, toggl, track, set } = await setUpBudgets(t, [], {
    HOURBRIDGE_API_KEY: ADMIN_KEY,
    BUDGET_ALERTS: 'money',
  });
  const admin = bearer(ADMIN_KEY);
  planTasks(api, { 1: {} });
  toggl.rates.set(WEBSITE, { cents: 900_00, currency: 'EUR' });
  track('2026-10-06', 8, ON_ENTITY);
  const money = await set({ entity: ENTITY, amount: 7777, currency: 'EUR' }, admin);
  const hours = await set({ entity: ENTITY, hours: 33 }, admin);
  const keyFor = async (input: object) =>
    bearer((await api.post('keys', { name: 'Test', level: 'write', ...input }, admin)).data.key);
  const [plain, own] = [await keyFor({}), await keyFor({ user_id: 'ana@example.com', money: true })];

  const paths = ['budgets', `budgets/${money}`, `budgets/${ENTITY}`, '/budgets', `/entities/${ENTITY}`];
  for (const path of [...paths, `/share/budget?budget=${money}`, `/budgets/set?id=${money}`, 'digest']) {
    const url = path.startsWith('/') ? path : `/api/v1/${path}`;
    const [asked, unasked] = [`${url}${url.includes('?') ? '&' : '?'}amounts=true`, url];
    const text = async (address: string, headers: Record<string, string>) =>
      (await api.request({ url: address, headers })).text;
    t.match((await text(asked, admin)) + (await text(unasked, admin)), MONEY, path);
    t.notMatch((await text(asked, plain)) + (await text(unasked, plain)), MONEY, path);
    t.notMatch((await text(asked, own)) + (await text(unasked, own)), /7,?777|33 h|"budget"/, path);
    if (paths.includes(path)) t.notMatch(await text(unasked, admin), MONEY, `${path} unasked`);
  }
  t.equal((await api.get('budgets', { amounts: true }, plain)).status, 403);
  t.equal((await api.post('budgets', { entity: ENTITY, amount: 1, currency: 'EUR' }, plain)).status, 403);
  t.equal((await api.delete(`budgets/${money}`, plain)).status, 404);
  t.equal((await api.post('embeds', { widget: 'budget', budget: money }, plain)).status, 404);
  t.equal((await api.post('embeds', { widget: 'budget', budget: money, amounts: true }, plain)).status, 403);
  t.equal((await api.get(`budgets/${hours}`, {}, plain)).data.percent, 24);
  t.equal((await api.delete(`budgets/${hours}`, own)).status, 403);
});

test('an embed is in hours unless money is chosen, and follows its budget', async (t) => {
  const { api, toggl, track, set } = await setUpBudgets(t);
  planTasks(api, { 1: { title: 'Checkout <b>', estimateSeconds: 16 * HOUR } });
  toggl.rates.set(WEBSITE, { cents: 100_00, currency: 'EUR' });
  track('2026-10-06', 8, ON_ENTITY);
  const money = await set({ entity: ENTITY, amount: 7777, currency: 'EUR' });
  async function publish(input: object) {
    const path = new URL((await api.post('embeds', { widget: 'budget', ...input })).data.url).pathname;
    return (suffix: string) => api.get(path + suffix);
  }

  const inHours = await publish({ budget: ENTITY });
  for (const suffix of ['', '.svg', '/badge.svg']) {
    const { text } = await inHours(suffix);
    t.match(text, /8\.00.*of 16 h/s);
    t.notMatch(text, /€|<b>/);
  }
  await set({ entity: ENTITY, hours: 10 });
  t.has((await inHours('.json')).data, { percent: 80, totals: { duration_hours: 8 }, runs_out_on: '2026-10-14' });

  t.match((await api.post('embeds', { widget: 'budget', budget: money })).error.message, /is in money/);
  t.match((await api.post('embeds', { widget: 'total', amounts: true })).error.message, /go with the budget widget/);
  const inMoney = await publish({ budget: ENTITY, amounts: true });
  t.match((await inMoney('/badge.svg')).text, '€800.00 of €7,777');
  t.notMatch((await inMoney('.json')).text, /duration/, 'hours beside money would tell the rate');

  await api.delete(`budgets/${money}`);
  t.match((await inMoney('/badge.svg')).text, 'unavailable');
});

test('a budget is set, changed, shared and removed through the pages', async (t) => {
  const { api, track } = await setUpBudgets(t);
  track('2026-10-06', 8);
  const submit = (url: string, fields: Record<string, string> = {}) =>
    api.request({
      method: 'POST',
      url,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      payload: new URLSearchParams(fields).toString(),
    });
  const fields = { scope: 'client', name: 'Example Books', size: '37.5', currency: '', per: 'month', start_date: '' };

  t.match(await submit('/budgets/set', { ...fields, name: 'Books' }), { status: 404, text: /Did you mean.*37\.5/s });
  t.equal((await submit('/budgets/set', fields)).headers.location, '/budgets#budget-1');
  t.match((await api.get('/budgets')).text, /Example Books.*37\.50 h a month.*8\.00 h.*29\.50 h.*Burn-up chart/s);
  t.match((await api.get('/budgets/set', { id: 1 })).text, /Change the budget for Example Books.*value="37\.5"/s);
  t.match((await submit('/share/budget?budget=1')).text, 'Your link is ready');
  await submit('/budgets/1/remove');
  t.match((await api.get('/budgets')).text, 'No budgets to show');
});

test("the demo's budgets are in hours and two currencies, and all are whole", async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  const { data, metadata } = await api.get('budgets', { amounts: true, no_estimates: true });
  t.same(new Set(data.budgets.map(({ budget }: any) => budget.currency)), new Set([undefined, 'EUR', 'USD']));
  t.same([metadata.complete, metadata.warnings], [true, []]);
});
