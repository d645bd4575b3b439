import { join } from 'node:path';
import type { Test } from 'tap';
import { fakeFibery, type FiberyOptions } from '../../fakes/fibery.js';
import { fakeSlack } from '../../fakes/slack.js';
import { fakeSmtp } from '../../fakes/smtp.js';
import { fakeTodoist } from '../../fakes/todoist.js';
import type { TogglOptions } from '../../fakes/toggl.js';
import { fakeToggl, startApp, tempFolder, togglEnv, type Env, type TestApp } from '../../support/app.js';
import { testClock } from '../../support/clock.js';

export const LEAD = 'lead@example.com';
export const OFFICE = 'office@example.com';

type Part = 'mail' | 'slack' | 'file' | 'fibery' | 'entity' | 'todoist';

interface Options {
  env?: Env;
  now?: string;
  toggl?: TogglOptions;
  fibery?: FiberyOptions;
}

/** The real app with every fake running and the named parts set up. `fibery` only reads; `entity` is its channel. */
export async function setUpDigest(t: Test, parts: Part[], options: Options = {}) {
  const clock = testClock(options.now);
  const [toggl, fibery, todoist, smtp, slack] = await Promise.all([
    fakeToggl(t, { now: clock.now, ...options.toggl }),
    fakeFibery(t, { now: clock.now, ...options.fibery }),
    fakeTodoist(t, { now: clock.now }),
    fakeSmtp(t),
    fakeSlack(t),
  ]);
  const folder = join(tempFolder(t), 'digests');
  const settings: Record<Part, Env> = {
    mail: { SMTP_URL: smtp.url, DIGEST_FROM: 'Hours <hours@example.com>', DIGEST_TO: LEAD },
    slack: { SLACK_WEBHOOK_URL: slack.webhookUrl },
    file: { DIGEST_DIR: folder },
    fibery: fibery.env,
    entity: { ...fibery.env, DIGEST_FIBERY_DATABASE: 'Reports/Digest', HOURBRIDGE_ALLOW_WRITES: 'true' },
    todoist: todoist.env,
  };
  const env = togglEnv(t, toggl, Object.assign({}, ...parts.map((part) => settings[part]), options.env));
  /** Another process on the same database. */
  const restart = (changed: Env = {}) => startApp(t, { ...env, ...changed }, { clock });
  const api = await restart();

  /** What `serve` does at that time. A failure is returned, as `serve` only logs it. */
  async function tickAt(time: string, { app }: TestApp = api) {
    clock.set(time);
    return app.jobs
      .find(({ name }) => name === 'digest')
      ?.run()
      .catch((error: unknown) => error);
  }
  return { clock, toggl, fibery, todoist, smtp, slack, folder, env, api, restart, tickAt };
}

/** Outcomes by channel, or by recipient for mail. */
export async function send(api: TestApp, input: object = {}) {
  const { data, error } = await api.post('digest/send', input);
  if (error) throw new Error(error.message);
  return Object.fromEntries(
    data.deliveries.map(({ channel, recipient, outcome }: any) => [
      recipient.includes('@') ? recipient : channel,
      outcome,
    ]),
  );
}

export const history = async (api: TestApp): Promise<any[]> => (await api.get('digest/deliveries')).data.deliveries;

/** The periods that have been sent, oldest first. */
export const periodsSent = async (api: TestApp) =>
  (await history(api))
    .filter(({ state }) => state === 'sent')
    .map((one) => `${one.start_date} ${one.end_date}`)
    .reverse();
