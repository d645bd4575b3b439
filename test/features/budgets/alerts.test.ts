import { test } from 'tap';
import { isReport } from '../../fakes/toggl.js';
import { planTasks } from '../dashboard/plans.js';
import { LEAD, OFFICE, send } from '../digest/set-up.js';
import { HOUR, OLD_APP, setUpBudgets, WEBSITE } from './set-up.js';

const titles = ({ messages }: { messages: { text: string }[] }) => messages.map(({ text }) => text);

test('each threshold sends one alert, whatever the figure does afterwards', async (t) => {
  const { toggl, slack, track, set, check, restart } = await setUpBudgets(t, ['slack']);
  await set({ toggl_project: 'Website', hours: 10 });
  track('2026-10-05', 7);
  await check();
  t.same(titles(slack), []);

  const late = track('2026-10-06', 1);
  await check();
  t.match(slack.text(), '80% of 10 h, 2.00 h left, runs out on');
  toggl.remove(late.id);
  await check();
  track('2026-10-07', 1.5);
  await check(await restart());
  track('2026-10-08', 2);
  await Promise.all([check(), check(await restart())]);
  await check();
  t.same(titles(slack), ['Website has reached 80% of its budget', 'Website has reached 100% of its budget']);

  await set({ toggl_project: 'Website', hours: 20 });
  await check();
  track('2026-10-09', 10);
  await check();
  t.same(titles(slack).slice(2), ['Website has reached 100% of its budget'], 'a new size starts afresh');
});

test('old overruns send nothing when alerts are turned on, or turned on again', async (t) => {
  const { clock, slack, track, set, check, restart } = await setUpBudgets(t, ['slack'], { BUDGET_ALERTS: 'off' });
  const on = (more = {}) => restart({ BUDGET_ALERTS: 'hours', ...more });
  await set({ toggl_project: 'Website', hours: 10 });
  await set({ client: 'Example Books', hours: 15 });
  track('2026-10-12', 11);
  clock.advance(48 * HOUR);
  await check(await on());
  await check(await on({ BUDGET_ALERT_PERCENTS: '50,80,100' }));

  await check(await restart());
  track('2026-10-14', 1);
  clock.advance(48 * HOUR);
  const api = await on();
  await check(api);
  t.same(titles(slack), []);

  track('2026-10-15', 3);
  await check(api);
  t.same(titles(slack), ['Example Books has reached 100% of its budget']);
});

test('an incomplete or stale figure sends nothing until it is whole, and money only as a percentage', async (t) => {
  const { api, toggl, slack, track, set, check, restart } = await setUpBudgets(t, ['slack']);
  await api.post('rates', { amount: 123, currency: 'EUR', toggl_project: 'Website', start_date: '2026-10-06' });
  await set({ toggl_project: 'Website', amount: 1357, currency: 'EUR' });
  const withMoney = await restart({ BUDGET_ALERTS: 'hours,money' });
  await check(withMoney);
  track('2026-10-05', 1);
  track('2026-10-06', 9);
  await check(withMoney);
  t.same(titles(slack), [], 'an hour has no rate');

  await api.post('rates', { amount: 123, currency: 'EUR' });
  toggl.intercept((request, proceed) => (isReport(request) ? { status: 500 } : proceed()));
  await check(withMoney);
  t.same(titles(slack), [], 'the days have expired');

  toggl.intercept();
  await check(withMoney);
  t.same(titles(slack), ['Website has reached 80% of its budget']);
  t.match(slack.text(), '90% of the money budget');
  t.notMatch(slack.text(), /€|EUR|357|230|127|runs out/);

  track('2026-10-07', 9);
  await check();
  t.equal(slack.messages.length, 1, 'by default money sends nothing');
});

test('a monthly budget alerts each month, also for entries that come after its end', async (t) => {
  const { clock, slack, track, set, check } = await setUpBudgets(t, ['slack'], { BUDGET_ALERT_PERCENTS: '100' });
  await set({ client: 'Example Books', hours: 5, per: 'month' });
  await check();
  clock.set('2026-11-02T08:00:00Z');
  track('2026-10-30', 6);
  await check();
  track('2026-11-02', 5);
  await check();
  await check();
  t.same(
    titles(slack),
    ['Oct', 'Nov'].map((month) => `Example Books has reached 100% of its budget for ${month} 2026`),
  );
});

test('a failed delivery is tried again without repeating the others', async (t) => {
  const { api, smtp, track, check } = await setUpBudgets(t, ['mail'], {
    DIGEST_TO: `${LEAD},${OFFICE}`,
    BUDGET_ALERTS: 'estimates',
  });
  planTasks(api, { 1: { estimateSeconds: HOUR } });
  track('2026-10-12T06:00', 2, { description: 'Work #1 [Scrum] [Task]' });
  smtp.unknownUsers.add(OFFICE);
  await check();
  smtp.unknownUsers.clear();
  await check();
  await check();
  t.same(smtp.recipients(), [LEAD, OFFICE]);
  t.equal(smtp.mails[0]!.subject, 'Task 1 has reached 100% of its estimate');
  t.equal((await api.get('digest/deliveries', { topic: 'budget' })).data.deliveries.length, 2);
});

test('the digest lists budgets at risk as of its period, and money only when that is asked for', async (t) => {
  const { api, toggl, slack, track, set, restart } = await setUpBudgets(t, ['slack']);
  toggl.rates.set(WEBSITE, { cents: 100_00, currency: 'EUR' });
  track('2026-10-06', 9);
  track('2026-10-12T06:00', 2);
  track('2026-08-05', 9, { projectId: OLD_APP });
  await set({ toggl_project: 'Website', hours: 10 });
  await set({ client: 'Example Books', amount: 1000, currency: 'EUR' });
  await api.get('budgets');
  await set({ toggl_project: 'Old app', hours: 1 });

  const { sections } = (await api.get('digest')).data;
  t.same(sections[0].items, [
    { name: 'Website', detail: '90% of 10 h, 1.00 h left, runs out on 12 Oct 2026', path: '/budgets#budget-1' },
  ]);
  t.equal((await api.get('digest', { user_id: 'ana@example.com' })).data.sections, undefined);

  await send(await restart({ BUDGET_ALERTS: 'money' }));
  t.match(slack.text(), /Budgets at risk[^]*Example Books · 90% of the money budget\n/);
  t.notMatch(slack.text(), '€');
});
