import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { test } from 'tap';
import { fakeSlack } from '../fakes/slack.js';
import { fakeToggl, startApp, togglEnv } from '../support/app.js';
import { testClock } from '../support/clock.js';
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
