import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { test } from 'tap';
import { sumOf } from '../../src/core/collections.js';
import { addRate, centsIn, WEBSITE } from '../engine/reports/money/set-up.js';
import { randomEntries } from '../fakes/toggl-data.js';
import { fakeSlack } from '../fakes/slack.js';
import { fakeToggl, startApp, togglEnv } from '../support/app.js';
import { testClock, WEEK } from '../support/clock.js';
import { migrationHashes } from './interface.js';

const RELEASES = new URL('../fixtures/releases/', import.meta.url);

for (const release of readdirSync(RELEASES)) {
  const { key, embed, answers, migrations } = JSON.parse(
    readFileSync(new URL(`${release}/answers.json`, RELEASES), 'utf8'),
  );

  test(`a database of ${release} opens whole: entries, links, keys, embeds and the digest's ledger`, async (t) => {
    const [toggl, slack] = [await fakeToggl(t), await fakeSlack(t)];
    const env = togglEnv(t, toggl, { SLACK_WEBHOOK_URL: slack.webhookUrl });
    copyFileSync(new URL(`${release}/database.sqlite`, RELEASES), env.HOURBRIDGE_DB!);
    const api = await startApp(t, env, { clock: testClock() });
    const headers = { authorization: `Bearer ${key}` };

    for (const [path, recorded] of Object.entries<any>(answers)) {
      t.hasStrict((await api.request({ url: `/api/v1/${path}`, headers })).data, recorded, path);
    }
    t.equal((await api.get('links')).status, 401);
    t.equal((await api.get(`${embed}.json`)).status, 200);
    t.has((await api.post('digest/send', {}, headers)).data.deliveries, [{ outcome: 'already_sent' }]);
    t.strictSame([toggl.requests.length, api.app.db.column('PRAGMA integrity_check')], [0, ['ok']]);
  });

  test(`the migrations of ${release} have not been edited`, async (t) => {
    t.hasStrict(migrationHashes(), migrations);
  });
}

test('a database of 0.1.0 gets its amounts when they are asked for, and never gives zero for them', async (t) => {
  const clock = testClock();
  const toggl = await fakeToggl(t, { now: clock.now });
  // The entries from which it was recorded.
  for (const entry of randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 1 }))
    toggl.add({ ...entry, at: 'now' });
  toggl.rates.set(WEBSITE, { cents: 6000, currency: 'EUR' });
  const env = togglEnv(t, toggl);
  copyFileSync(new URL('0.1.0/database.sqlite', RELEASES), env.HOURBRIDGE_DB!);
  const api = await startApp(t, env, { clock });
  const { key } = JSON.parse(readFileSync(new URL('0.1.0/answers.json', RELEASES), 'utf8'));
  const ask = (query: object) => api.get('reports/summary', { ...WEEK, ...query }, { authorization: `Bearer ${key}` });
  addRate(api, { projectId: WEBSITE, hourlyCents: 1 });
  const billable = (await ask({ billable: true })).data.totals.duration_seconds;
  t.equal(toggl.requests.length, 0, 'its hours are fresh');

  let isDown = true;
  toggl.intercept((_request, proceed) => (isDown ? { status: 403, json: 'No.' } : proceed()));
  t.equal((await ask({ amounts: true })).data, null);
  const { data, metadata } = await ask({ amounts: true, allow_partial: true });
  t.strictSame([data.totals.amounts, data.totals.unrated_seconds, metadata.complete], [[], billable, false]);

  isDown = false;
  const entries = toggl.between(WEEK.start_date, WEEK.end_date);
  const cents = sumOf(entries, (entry) => toggl.priceOf(entry).billable_amount_in_cents ?? 0);
  const whole = await ask({ amounts: true });
  t.ok(cents > 0);
  t.same([centsIn([whole.data.totals]), whole.metadata.complete], [{ EUR: cents }, true]);
});
