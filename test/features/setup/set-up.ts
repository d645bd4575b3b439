import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Test } from 'tap';
import { addDays } from '../../../src/core/days.js';
import { parseEnvFile } from '../../../src/core/settings/env-file.js';
import { teamSchema } from '../../fakes/fibery-schema.js';
import { fakeFibery, FIBERY_TOKEN } from '../../fakes/fibery.js';
import { fakeSlack, WEBHOOK_PATH } from '../../fakes/slack.js';
import { SMTP_PASSWORD } from '../../fakes/smtp.js';
import { TODOIST_TOKEN } from '../../fakes/todoist-data.js';
import { fakeTodoist } from '../../fakes/todoist.js';
import { ADMIN_TOKEN, BEN } from '../../fakes/toggl-data.js';
import type { TogglOptions } from '../../fakes/toggl.js';
import { fakeToggl, tempFolder } from '../../support/app.js';

export const WRONG_TOKEN = '99999999999999999999999999999999';

const SECRETS = [
  ADMIN_TOKEN,
  WRONG_TOKEN,
  FIBERY_TOKEN,
  TODOIST_TOKEN,
  WEBHOOK_PATH,
  SMTP_PASSWORD,
  encodeURIComponent(SMTP_PASSWORD),
];

export const secretsIn = (text: string) => SECRETS.filter((secret) => text.includes(secret));

/** The executable has the real clock. Its weeks are those of the token's owner, who is in Berlin. */
function aWeekAgo() {
  return addDays(new Date().toLocaleDateString('sv', { timeZone: 'Europe/Berlin' }), -7);
}

/** Every service, with 3.5 hours tracked last week, and an empty folder. `env` says only where the fakes are. */
export async function newTeam(t: Test, options: TogglOptions = {}) {
  const [toggl, fibery, todoist, slack] = await Promise.all([
    fakeToggl(t, options),
    fakeFibery(t, { schema: teamSchema() }),
    fakeTodoist(t),
    fakeSlack(t),
  ]);
  fibery.add('Product/Task', { id: 1, Feature: fibery.add('Product/Feature', { id: 1 }), Estimate: 1 });
  toggl.addAll([
    { start: aWeekAgo(), seconds: 7200, description: '#1 [Product] [Task]' },
    { user: BEN, start: aWeekAgo(), seconds: 5400, description: 'Reading' },
  ]);
  const folder = tempFolder(t);
  const file = join(folder, '.env');
  return {
    toggl,
    fibery,
    todoist,
    slack,
    folder,
    file,
    env: {
      HOME: folder,
      TOGGL_BASE_URL: toggl.url,
      TOGGL_REQUESTS_PER_SECOND: '100000',
      FIBERY_REQUESTS_PER_SECOND: '100000',
      TODOIST_BASE_URL: todoist.url,
    },
    saved: () => parseEnvFile(readFileSync(file), file),
    mode: () => statSync(file).mode & 0o777,
    /** The requests that count against the workspace's quota. */
    spent: () => toggl.requests.filter(({ path }) => !path.startsWith('/api/v9/me')).length,
  };
}
