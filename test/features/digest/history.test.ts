import { test, type Test } from 'tap';
import { fakeSlack } from '../../fakes/slack.js';
import { randomEntries } from '../../fakes/toggl-data.js';
import { fakeToggl, startApp, togglEnv } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { periodsSent, send, setUpDigest } from './set-up.js';

const SUNDAY = '2026-10-11T12:00:00Z';
const WEEKS_AHEAD = 21 * 86_400;

/** A server that has been running on a Sunday, with work in two weeks. Toggl keeps its own time. */
async function running(t: Test) {
  const [clock, togglClock] = [testClock(SUNDAY), testClock(SUNDAY)];
  const [toggl, slack] = [await fakeToggl(t, { now: togglClock.now }), await fakeSlack(t)];
  toggl.add({ start: '2026-10-06', seconds: 7200, description: 'This week' });
  const api = await startApp(t, togglEnv(t, toggl, { SLACK_WEBHOOK_URL: slack.webhookUrl }), { clock });
  const job = api.app.jobs.find(({ name }) => name === 'digest')!;
  const tick = () => job.run().catch((error: unknown) => String(error));
  await tick();
  const setBoth = (time: string) => [clock, togglClock].forEach((one) => one.set(time));
  return { api, toggl, slack, clock, tick, setBoth };
}

test('with the clock three weeks fast the schedule sends nothing, and every real digest still goes out', async (t) => {
  const { api, toggl, slack, clock, tick, setBoth } = await running(t);
  clock.advance(WEEKS_AHEAD);
  for (const attempt of ['first', 'second']) t.match(await tick(), /clock is about 21 days ahead/, attempt);
  t.equal(slack.messages.length, 0);

  setBoth('2026-10-12T07:00:00Z');
  await tick();
  t.strictSame(await periodsSent(api), ['2026-10-05 2026-10-11']);
  t.match(JSON.stringify(slack.messages), /This week/);

  // This is the week that the fast clock took for the last one.
  setBoth('2026-10-26T08:00:00Z');
  toggl.add({ start: '2026-10-20', description: 'Two weeks on' });
  await tick();
  t.match(JSON.stringify(slack.messages[1]), /Two weeks on/);
});

test('with the clock three weeks fast a digest is not sent by hand either, nor noted as sent', async (t) => {
  const { api, toggl, slack, clock, setBoth } = await running(t);
  clock.advance(WEEKS_AHEAD);
  for (const input of [{}, { force: true }]) {
    t.match((await api.post('digest/send', input)).error.message, /clock is about 21 days ahead/);
  }
  t.equal(slack.messages.length, 0);

  setBoth('2026-10-26T09:00:00Z');
  toggl.add({ start: '2026-10-20', description: 'Two weeks on' });
  t.strictSame(await send(api), { slack: 'sent' });
  t.match(JSON.stringify(slack.messages), /Two weeks on/);
});

test('a digest goes out while the history is incomplete, and says so', async (t) => {
  const { api, toggl, fibery, slack, smtp } = await setUpDigest(t, ['slack', 'mail', 'fibery'], {
    env: { FIBERY_ESTIMATE_FIELD: 'Estimate' },
    toggl: { quota: 30, maxPageSize: 50 },
  });
  fibery.add('Scrum/Task', { title: 'Long haul', Estimate: 10 });
  const drafts = randomEntries(toggl.users, { from: '2025-01-01', days: 649, perDay: 1 });
  toggl.addAll(Array.from(drafts, (draft) => ({ ...draft, description: '#1 [Scrum] [Task]' })));

  t.strictSame(await send(api), { slack: 'sent', 'lead@example.com': 'sent' });
  t.match(JSON.stringify(slack.messages), /All-time figures are incomplete: they cover 2026-\d\d-\d\d to 2026-10-12/);
  t.match(JSON.stringify(smtp.mails), /All-time figures are incomplete/);
  const { data, metadata } = await api.get('digest');
  t.has(metadata, { complete: false, history: { start_date: '2025-01-01', complete: false } });
  t.strictSame(metadata.missing_days, []);
  t.equal(data.totals.duration_seconds, toggl.secondsBetween('2026-10-05', '2026-10-11'));
});
