import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test, type Test } from 'tap';
import { loadConfig } from '../../../src/config.js';
import { loadMailings } from '../../../src/features/digest/index.js';
import { fakeSmtp } from '../../fakes/smtp.js';
import { ANA, BEN, CHO } from '../../fakes/toggl-data.js';
import { setUp, startApp, type Env, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { setUpDigest } from '../digest/set-up.js';
import { week } from './set-up.js';

const LINKED = { description: 'Plan #1 [Scrum] [Task]' };
/** Ten in the morning in Berlin. */
const DUE = '2026-10-13T08:00:00Z';

/** Ana has no Thursday, Ben has time to review, and Cho is all but done. */
async function reminded(t: Test, more: Env = {}) {
  const smtp = await fakeSmtp(t);
  const all = await setUp(t, {
    env: {
      HOURBRIDGE_WEEKLY_HOURS: '40',
      REMINDER_SCHEDULE: 'every weekday at 10am',
      SMTP_URL: smtp.url,
      DIGEST_FROM: 'hours@example.com',
      HOURBRIDGE_PUBLIC_URL: 'https://hours.example.com',
      ...more,
    },
  });
  all.toggl.addAll([
    ...week(ANA, [8, 8, 8, 0, 8], LINKED),
    ...week(BEN, [8, 8, 8, 8, 6], LINKED),
    ...week(BEN, [0, 0, 0, 0, 2], { description: 'Reading' }),
    ...week(CHO, [8, 8, 8, 8, 7.9], LINKED),
  ]);
  async function tickAt(time: string, { app }: TestApp = all.api) {
    all.clock.set(time);
    return app.jobs
      .find(({ name }) => name === 'reminder')!
      .run()
      .catch((error: unknown) => error);
  }
  await tickAt('2026-10-12T12:00:00Z');
  return { ...all, smtp, tickAt };
}

test('only those with missing or unreviewed time are mailed, once, with a link', async (t) => {
  const { api, smtp, env, clock, tickAt } = await reminded(t);
  t.strictSame(smtp.recipients(), []);
  await Promise.all([tickAt(DUE), tickAt(DUE, await startApp(t, env, { clock }))]);
  await tickAt('2026-10-14T08:00:00Z');
  t.strictSame(smtp.recipients(), ['ana@example.com', 'ben@example.com']);

  const [ana, ben] = smtp.mails;
  const query = 'start_date=2026-10-05&end_date=2026-10-11&user_id=';
  t.equal(ana!.subject, 'Your time, 5 – 11 Oct 2026: 8.00 hours missing');
  t.match(ana!.text, /Thu,? 8 Oct: 0.00 of 8.00 hours/);
  t.match(ana!.text, `https://hours.example.com/people?${query}${ANA}`);
  t.equal(ben!.subject, 'Your time, 5 – 11 Oct 2026: 2.00 hours to review');
  t.match(ben!.html, `https://hours.example.com/review?${query.replaceAll('&', '&amp;')}${BEN}`);

  t.has((await api.get('status')).data, { digest: null, reminder: { waiting: null, latest: { counts: { sent: 2 } } } });
  t.equal((await api.get('digest/deliveries', { topic: 'reminder' })).data.total, 2);
  t.equal((await api.get('digest/deliveries')).data.total, 0);
});

test('nobody is reminded of a day off, or of time that they have marked as overhead', async (t) => {
  const { api, smtp, tickAt } = await reminded(t);
  await api.post('days-off', { user_id: 'Ana', start_date: '2026-10-08' });
  const { entries } = (await api.get('entries', { ...WEEK, matched: false })).data;
  await api.post('assignments', { entry_ids: entries.map(({ id }: any) => id), overhead: 'Learning' });
  await tickAt(DUE);
  t.strictSame([smtp.recipients(), (await api.get('status')).data.reminder.waiting], [[], null]);
});

test('time that was added just before the run counts', async (t) => {
  const { api, smtp, toggl, clock, tickAt } = await reminded(t);
  clock.set('2026-10-13T07:59:00Z');
  t.equal((await api.post('reminders/send', { dry_run: true })).data.deliveries.length, 2);
  toggl.addAll(week(ANA, [0, 0, 0, 8], LINKED));
  await tickAt(DUE);
  t.strictSame(smtp.recipients(), ['ben@example.com']);
});

test('nothing is sent from figures in doubt, and the run waits for better', async (t) => {
  const { api, smtp, toggl, tickAt } = await reminded(t);
  await api.post('sync', WEEK);
  let isDown = true;
  toggl.intercept((_request, usual) => (isDown ? { status: 410 } : usual()));
  await tickAt(DUE);
  t.strictSame(smtp.recipients(), []);
  t.match((await api.get('status')).data.reminder.waiting.reason, 'It needs whole and fresh hours');
  isDown = false;
  await tickAt('2026-10-13T08:10:00Z');
  t.equal(smtp.mails.length, 2);
});

test('a failed mail is the only one that is tried again, and the digest is sent besides', async (t) => {
  const { api, smtp, tickAt } = await reminded(t, { DIGEST_PERSONAL: 'true' });
  smtp.unknownUsers.add('ana@example.com');
  await tickAt(DUE);
  smtp.unknownUsers.clear();
  await tickAt('2026-10-13T08:02:00Z');
  t.strictSame(smtp.recipients(), ['ben@example.com', 'ana@example.com']);
  await api.post('digest/send');
  t.equal(smtp.mails.length, 5);
});

test('a reminder that is half set up stops the start', async (t) => {
  t.throws(
    () => loadConfig({ env: { REMINDER_SCHEDULE: 'weekly' }, envFile: null }),
    /SMTP_URL[^]*HOURBRIDGE_PUBLIC_URL/,
  );
});

test("a notice reaches each of the team's channels once, as text", async (t) => {
  const { api, smtp, slack, folder } = await setUpDigest(t, ['mail', 'slack', 'file']);
  const { sendNotices, teamDestinations } = await loadMailings();
  const notice = {
    title: '<b>Site</b>\nis late',
    lines: ['<!channel>'],
    links: [{ text: 'Open', url: 'https://hours.example.com/' }],
  };
  const send = async (topic: string) => {
    const notices = teamDestinations(api.app.settings).map((to) => ({ to, notice }));
    const results = await sendNotices(api.app, { topic, start: WEEK.start_date, end: WEEK.end_date }, notices);
    return results.map(({ outcome }) => outcome).join();
  };
  t.equal(await send('alert:1'), 'sent,sent,sent');
  t.equal(await send('alert:1'), 'already_sent,already_sent,already_sent');
  t.equal(await send('alert:2'), 'sent,sent,sent');
  t.equal((await api.get('digest/deliveries', { topic: 'alert' })).data.total, 6);
  t.equal(smtp.mails[0]!.subject, '<b>Site</b> is late');
  const texts = [
    smtp.mails[0]!.html,
    JSON.stringify(slack.messages),
    readFileSync(join(folder, readdirSync(folder)[0]!), 'utf8'),
  ];
  for (const text of texts) t.match(text, /(&lt;|\\<)!channel/);
});
