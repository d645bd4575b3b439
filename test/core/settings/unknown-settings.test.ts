import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test, type Test } from 'tap';
import { loadConfig } from '../../../src/config.js';
import { tempFolder, type Env } from '../../support/app.js';
import { run } from '../../support/executable.js';
import { matchWholeLists } from '../../support/patterns.js';

const fromEnvironment = (env: Env) => loadConfig({ env, envFile: null }).warnings;

function fileWith(t: Test, text: string) {
  const envFile = join(tempFolder(t), 'team.env');
  writeFileSync(envFile, text);
  return envFile;
}
const fromFile = (t: Test, text: string) => loadConfig({ env: {}, envFile: fileWith(t, text) }).warnings;

test('a name that looks like ours gets the nearest setting, from the file or the environment', async (t) => {
  const meant = {
    HOURBRIDGE_TIMZONE: 'HOURBRIDGE_TIMEZONE',
    HOURBRIGDE_TIMEZONE: 'HOURBRIDGE_TIMEZONE',
    HOURBRIDGE_PORT: 'PORT',
    HOURBRIDGE_CACHE_TTL: 'HOURBRIDGE_CACHE_TTL_SECONDS',
    TOGGLE_API_TOKEN: 'TOGGL_API_TOKEN',
    TOGGL_TOKEN: 'TOGGL_API_TOKEN',
    TOGGL_API_KEY: 'TOGGL_API_TOKEN',
    FIBERY_TOKEN: 'FIBERY_API_TOKEN',
    SLACK_WEBHOOK: 'SLACK_WEBHOOK_URL',
  };
  for (const [name, setting] of Object.entries(meant)) {
    const warning = (place: string) =>
      `${name} in ${place} is not a setting, and is ignored. The nearest is ${setting}.`;
    t.strictSame(fromEnvironment({ [name]: 'a-secret' }), [warning('the environment')]);
    matchWholeLists(t, fromFile(t, `${name}=a-secret`), [new RegExp(`^${warning('.*team.env')}$`)]);
  }
  matchWholeLists(t, fromFile(t, 'SMTP_HOST=x\nSMTP_PORT=25'), [/nearest is SMTP_URL/, /nearest is SMTP_URL/]);
  matchWholeLists(t, fromFile(t, 'toggl_timezone=UTC'), [/^TOGGL_TIMEZONE .* The nearest is HOURBRIDGE_TIMEZONE\.$/]);
  matchWholeLists(t, fromEnvironment({ toggl_api_token: 'x' }), [
    /^toggl_api_token .* The nearest is TOGGL_API_TOKEN\.$/,
  ]);
});

test("other programs' variables, empty ones and Kubernetes' service links get no warning", async (t) => {
  const others =
    'HOST PORTS LOGLEVEL TZ SMTP_HOST SMTP_USER SLACK_BOT_TOKEN ALL_PROXY FTP_PROXY HOURBRIDGE_SERVICE_HOST';
  const env = Object.fromEntries(others.split(' ').map((name) => [name, 'x']));
  const more = { no_proxy: 'x', HOURBRIDGE_PORT: 'tcp://10.0.0.1:3000', HOURBRIDGE_TIMZONE: '' };
  t.strictSame(fromEnvironment({ ...env, ...more }), []);
  t.strictSame(fromEnvironment({ TOGGL_TOKEN: 'for-another-tool', TOGGL_API_TOKEN: 'ours' }), []);
  t.strictSame(fromFile(t, 'DATABASE_URL=x\nCOMPOSE_PROJECT_NAME=x\nhourbridge_timezone=UTC'), []);
});

test('the error for a missing setting names its misspelling', async (t) => {
  t.throws(() => fromEnvironment({ DIGEST_TO: 'a@example.com', DIGEST_FROM: 'a@example.com', SMPT_URL: 'smtp://x' }), {
    message: /SMTP_URL.*\nSMPT_URL in the environment is not a setting/,
  });
});

test('a command warns on stderr, and doctor lists the warnings once', async (t) => {
  const env = { HOURBRIDGE_WEEKSTART: 'sunday' };
  const flags = ['--json', '--env-file', fileWith(t, 'HOURBRIDGE_TIMZONE=UTC')];
  const [links, doctor] = await Promise.all([
    run(t, ['link', 'list', ...flags], env),
    run(t, ['doctor', ...flags], env),
  ]);

  t.match(links.stderr, /^Warning: HOURBRIDGE_TIMZONE in .*\nWarning: HOURBRIDGE_WEEKSTART in the environment/);
  matchWholeLists(t, doctor.json.data.checks.slice(0, 2), [
    { name: 'settings', status: 'warning', message: /HOURBRIDGE_TIMEZONE/ },
    { name: 'settings', status: 'warning', message: /HOURBRIDGE_WEEK_START/ },
  ]);
  t.equal(doctor.stderr, '');
});
