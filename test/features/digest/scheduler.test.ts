import { readdirSync } from 'node:fs';
import { test } from 'tap';
import { isReport } from '../../fakes/toggl.js';
import type { TestApp } from '../../support/app.js';
import { hasWholeLists, matchWholeLists } from '../../support/patterns.js';
import { LEAD, OFFICE, periodsSent, setUpDigest } from './set-up.js';

// The zone is Berlin's, so the default schedule is due at 07:00 UTC until 25 October and at 08:00 after it.
const SUNDAY = '2026-10-11T12:00:00Z';
const DUE = '2026-10-12T07:00:00Z';
const W41 = '2026-10-05 2026-10-11';

const statusOf = async (api: TestApp) => (await api.get('status')).data.digest;

test('it goes out on Monday at nine, once, however many servers there are', async (t) => {
  const { api, smtp, tickAt, restart } = await setUpDigest(t, ['mail']);
  await tickAt(SUNDAY);
  hasWholeLists(t, await statusOf(api), { next_run_at: DUE, channels: ['email'], waiting: null, latest: null });
  await tickAt('2026-10-12T06:59:59Z');
  t.equal(smtp.mails.length, 0);

  const other = await restart();
  await Promise.all([tickAt(DUE), tickAt(DUE, other)]);
  await tickAt('2026-10-12T09:00:00Z', await restart());
  t.strictSame([smtp.recipients(), await periodsSent(api)], [[LEAD], [W41]]);
  t.has(await statusOf(api), { next_run_at: '2026-10-19T07:00:00Z', waiting: null, latest: { counts: { sent: 1 } } });
  const revision = api.app.db.revision();
  await tickAt('2026-10-12T10:00:00Z');
  t.equal(api.app.db.revision(), revision, 'an idle tick writes nothing');
});

test('a run that was due before the channel was set is not made up', async (t) => {
  const { api, smtp, tickAt, restart } = await setUpDigest(t, ['mail']);
  await tickAt('2026-10-12T07:00:01Z');
  await tickAt('2026-10-13T07:00:00Z');
  await tickAt('2026-10-14T07:00:00Z', await restart({ SMTP_URL: '', DIGEST_TO: '' }));
  await tickAt('2026-10-21T07:00:00Z');
  t.equal(smtp.mails.length, 0);
  await tickAt('2026-10-26T08:00:00Z');
  t.strictSame(await periodsSent(api), ['2026-10-19 2026-10-25']);
});

test('after downtime only the latest missed run is made up, once', async (t) => {
  const { api, smtp, tickAt, restart } = await setUpDigest(t, ['mail']);
  await tickAt(SUNDAY);
  const back = await restart();
  await tickAt('2026-10-21T12:00:00Z', back);
  await tickAt('2026-10-21T13:00:00Z', back);
  t.strictSame([smtp.mails.length, await periodsSent(api)], [1, ['2026-10-12 2026-10-18']]);
});

test('a run that is made up in a later week covers the period of its due time', async (t) => {
  const { api, tickAt } = await setUpDigest(t, ['file'], { env: { DIGEST_SCHEDULE: 'every friday at 5pm' } });
  await tickAt('2026-10-13T12:00:00Z');
  await tickAt('2026-10-20T12:00:00Z');
  t.strictSame(await periodsSent(api), [W41]);
});

test('a schedule that fires more often than its period changes sends each period once', async (t) => {
  for (const [DIGEST_PERIOD, expected] of Object.entries({
    'last-week': [W41, '2026-10-12 2026-10-18'],
    'this-week': ['2026-10-12 2026-10-12', '2026-10-12 2026-10-15', '2026-10-19 2026-10-19'],
  })) {
    const { api, slack, tickAt } = await setUpDigest(t, ['slack'], {
      env: { DIGEST_SCHEDULE: 'Every mon/thu, at 17:30', DIGEST_PERIOD },
    });
    for (let day = 11; day <= 20; day++) await tickAt(`2026-10-${day}T16:00:00Z`);
    t.strictSame([await periodsSent(api), slack.messages.length], [expected, expected.length]);
  }
});

test('a changed schedule counts from the change, and repeats no period', async (t) => {
  const { api, smtp, tickAt, restart } = await setUpDigest(t, ['mail']);
  await tickAt('2026-10-06T12:00:00Z');
  const changed = await restart({ DIGEST_SCHEDULE: 'every wednesday' });
  await tickAt('2026-10-08T12:00:00Z', changed);
  t.equal(smtp.mails.length, 0);
  await tickAt('2026-10-14T07:00:00Z', changed);
  const again = await restart({ DIGEST_SCHEDULE: 'every friday' });
  for (const day of [15, 16]) await tickAt(`2026-10-${day}T07:00:00Z`, again);
  t.strictSame([smtp.mails.length, await periodsSent(api)], [1, [W41]]);
});

test('a recipient who is added after a run was due begins with the next one', async (t) => {
  const { smtp, tickAt, restart } = await setUpDigest(t, ['mail']);
  await tickAt(SUNDAY);
  const more = await restart({ DIGEST_TO: `${LEAD},${OFFICE}` });
  await tickAt('2026-10-13T07:00:00Z', more);
  await tickAt('2026-10-14T07:00:00Z', more);
  t.strictSame(smtp.recipients(), [LEAD]);
  await tickAt('2026-10-19T07:00:00Z', more);
  t.strictSame(smtp.recipients(), [LEAD, LEAD, OFFICE]);
});

test('neither clock change skips or repeats a run in the hour that it affects', async (t) => {
  for (const day of ['2026-03-29', '2026-10-25']) {
    const env = { DIGEST_SCHEDULE: 'every day at 02:30', DIGEST_PERIOD: 'today' };
    const { api, slack, tickAt } = await setUpDigest(t, ['slack'], { env });
    for (let minutes = -60; minutes <= 240; minutes += 15)
      await tickAt(new Date(Date.parse(day) + minutes * 60_000).toISOString());
    t.strictSame([slack.messages.length, await periodsSent(api)], [1, [`${day} ${day}`]]);
  }
});

test('a clock that is set back repeats nothing, and does not silence the schedule', async (t) => {
  const { api, smtp, tickAt } = await setUpDigest(t, ['mail']);
  for (const time of [SUNDAY, DUE, SUNDAY, DUE]) await tickAt(time);
  t.equal(smtp.mails.length, 1);
  for (const time of ['2030-01-09T07:00:00Z', '2026-10-13T07:00:00Z', '2026-10-19T07:00:00Z']) await tickAt(time);
  t.ok((await periodsSent(api)).includes('2026-10-12 2026-10-18'));
});

test('weeks that start on Sunday and ISO week 53 have the right days and names', async (t) => {
  for (const [weekStart, days] of [
    [0, '2026-12-27 2027-01-02'],
    [1, '2026-12-28 2027-01-03'],
  ] as const) {
    const { api, toggl, folder, tickAt } = await setUpDigest(t, ['file'], { toggl: { weekStart } });
    toggl.add({ start: '2026-12-27', seconds: 3600 });
    toggl.add({ start: '2027-01-03', seconds: 7200 });
    for (const day of ['01', '04']) await tickAt(`2027-01-${day}T08:00:00Z`);
    t.strictSame([await periodsSent(api), readdirSync(folder)], [[days], ['digest-2026-W53.md']]);
    t.equal((await api.get('digest')).data.totals.duration_hours, weekStart + 1);
  }
});

test('a failed channel is retried with backoff, and the others are not repeated', async (t) => {
  const { api, smtp, slack, tickAt } = await setUpDigest(t, ['mail', 'slack']);
  slack.failNext({ status: 500, text: 'rollup_error' }, { times: 3 });
  await tickAt(SUNDAY);
  const tries = [];
  for (let minute = 0; minute < 10; minute++) {
    await tickAt(`2026-10-12T07:0${minute}:00Z`);
    tries.push(slack.requests.length);
    if (minute === 4)
      t.match((await statusOf(api)).waiting, { reason: '1 delivery failed (slack)', retry_at: '07:07:00Z' });
  }
  t.strictSame(tries, [1, 2, 2, 3, 3, 3, 3, 4, 4, 4]);
  t.strictSame([smtp.mails.length, slack.messages.length, (await statusOf(api)).waiting], [1, 1, null]);
});

test('a failure that digest send has mended is no longer waited for', async (t) => {
  const { api, slack, tickAt } = await setUpDigest(t, ['slack']);
  slack.failNext({ status: 503 });
  for (const time of [SUNDAY, DUE]) await tickAt(time);
  t.match((await api.get('/digest')).text, /5 – 11 Oct 2026 is waiting.*HTTP 503/s);
  await api.post('digest/send');
  t.equal((await statusOf(api)).waiting, null);
  await tickAt('2026-10-12T08:00:00Z');
  t.equal(slack.messages.length, 1);
});

test('the schedule never repeats a delivery whose outcome is unknown', async (t) => {
  const { api, smtp, tickAt } = await setUpDigest(t, ['mail'], { env: { DIGEST_SCHEDULE: 'every weekday' } });
  smtp.onMessage = () => 'drop';
  for (const time of [SUNDAY, DUE, '2026-10-12T09:00:00Z', '2026-10-13T09:00:00Z']) await tickAt(time);
  t.equal(smtp.mails.length, 1);
  t.has(await statusOf(api), { waiting: null, latest: { counts: { unknown: 1 } } });
});

test('on missing or stale hours it waits, says why, and goes out when they are fresh', async (t) => {
  for (const isStored of [false, true]) {
    const { api, toggl, smtp, tickAt } = await setUpDigest(t, ['mail']);
    await tickAt(SUNDAY);
    if (isStored) await api.get('digest', { period: '2026-W41' });
    toggl.add({ start: '2026-10-11T20:00' });
    toggl.intercept((request, proceed) => (isReport(request) ? { status: 503 } : proceed()));
    await tickAt(DUE);
    t.match((await statusOf(api)).waiting, { start_date: '2026-10-05', reason: /whole and fresh hours.*HTTP 503/ });
    t.equal((await api.post('digest/send')).error.code, 'API_ERROR');
    t.equal(smtp.mails.length, 0);

    toggl.intercept();
    await tickAt('2026-10-12T07:10:00Z');
    matchWholeLists(t, smtp.mails, [{ subject: /1\.00 h/ }]);
    t.equal((await statusOf(api)).waiting, null);
  }
});

test('hours that were fetched before the run was due are fetched again', async (t) => {
  const { api, toggl, smtp, tickAt } = await setUpDigest(t, ['mail']);
  await tickAt('2026-10-12T06:50:00Z');
  await api.get('digest');
  toggl.add({ start: '2026-10-09' });
  await tickAt(DUE);
  matchWholeLists(t, smtp.mails, [{ subject: /1\.00 h/ }]);
});
