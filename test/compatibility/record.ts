// Records this release's interface and a database written by it: `node --import tsx test/compatibility/record.ts`.
// Run it once per release. What it has recorded is never edited afterwards.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { test } from 'tap';
import { VERSION } from '../../src/core/version.js';
import { writeBackup } from '../../src/features/backup/write-backup.js';
import { fakeTodoist } from '../fakes/todoist.js';
import { randomEntries } from '../fakes/toggl-data.js';
import { fakeSlack } from '../fakes/slack.js';
import { setUpFibery } from '../engine/catalog/fibery/set-up.js';
import { WEEK } from '../support/clock.js';
import { currentInterface, migrationHashes } from './interface.js';

const folder = fileURLToPath(new URL(`../fixtures/releases/${VERSION}/`, import.meta.url));
const save = (name: string, value: unknown) =>
  writeFileSync(folder + name, `${JSON.stringify(value, null, 1)}\n`, { flag: 'wx' });

test(`release ${VERSION} is recorded`, async (t) => {
  const [todoist, slack] = [await fakeTodoist(t), await fakeSlack(t)];
  const { api, toggl, fibery, track } = await setUpFibery(t, {
    ...todoist.env,
    SLACK_WEBHOOK_URL: slack.webhookUrl,
    HOURBRIDGE_ALLOW_WRITES: 'true',
    HOURBRIDGE_HISTORY_START: '2026-10-01',
    FIBERY_HOURS_FIELD: 'Tracked Hours',
  });
  toggl.rates.set(2001, { cents: 6000, currency: 'USD' });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 1 }));
  fibery.add('Scrum/Task', { title: 'Meetings', Parent: fibery.add('Scrum/Task', { title: 'Running the team' }) });
  track(todoist.addTask({ content: 'Send the invoice' }).content);

  async function post(path: string, body: object) {
    const { data, error } = await api.post(path, body);
    t.equal(error, null, path);
    return data;
  }
  await post('links', { pattern: 'Team m*', entity: 'fibery:scrum/task/2' });
  const [first] = (await api.get('review', WEEK)).data.items;
  await post('assignments', { entry_ids: first.entry_ids, overhead: 'Admin' });
  await post('schedules', { user_id: 'ben', hours: '8,8,8,8,0', start_date: '2026-10-01' });
  await post('days-off', { start_date: '2026-10-06', name: 'An invented holiday' });
  await post('rates', { amount: 90, currency: 'EUR' });
  await post('budgets', { client: 'Example Books', hours: 40, per: 'month' });
  const closing = await post('closings', WEEK);
  await post('writeback', { apply: true });
  await post('digest/send', {});
  const embed = new URL((await post('embeds', { widget: 'total', ...WEEK })).url).pathname;
  const { key } = api.app.access.createKey({ name: 'Invented admin', level: 'admin' });

  const week = new URLSearchParams(WEEK).toString();
  const paths = [
    'links',
    'keys',
    'embeds',
    'digest/deliveries',
    `reports/summary?${week}&group_by=user,entity,root`,
    `entries?${week}&amounts=true`,
    'assignments',
    'schedules',
    'days-off',
    'rates',
    'budgets',
    `closings/${closing.id}`,
  ];
  const answers: Record<string, unknown> = {};
  for (const path of paths) {
    const { data, error } = await api.request({ url: `/api/v1/${path}`, headers: { authorization: `Bearer ${key}` } });
    t.equal(error, null, path);
    answers[path] = data;
  }

  mkdirSync(folder, { recursive: true });
  save('interface.json', await currentInterface());
  save('answers.json', { key, embed, answers, migrations: migrationHashes() });
  writeBackup(api.app.db, `${folder}database.sqlite`, false);
});
