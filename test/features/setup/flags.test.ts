import { spawnSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'tap';
import { fiberyOrigin } from '../../../src/features/setup/steps/fibery.js';
import { smtpUrlOf } from '../../../src/features/setup/steps/mail.js';
import { FIBERY_TOKEN } from '../../fakes/fibery.js';
import { fakeSmtp } from '../../fakes/smtp.js';
import { TODOIST_TOKEN } from '../../fakes/todoist-data.js';
import { ADMIN_TOKEN, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { run } from '../../support/executable.js';
import { matchWholeLists } from '../../support/patterns.js';
import { newTeam, secretsIn, WRONG_TOKEN } from './set-up.js';

test('flags answer every question, and no secret is printed or logged', async (t) => {
  const team = await newTeam(t, { otherWorkspaces: [{ id: 55, name: 'Side project' }] });
  const smtp = await fakeSmtp(t);
  const answers = {
    '--toggl-token': ADMIN_TOKEN,
    '--workspace': 'example workspace',
    '--fibery-url': team.fibery.url,
    '--fibery-token': FIBERY_TOKEN,
    '--todoist-token': TODOIST_TOKEN,
    '--slack-webhook-url': team.slack.webhookUrl,
    '--smtp-url': smtp.url,
    '--digest-from': 'Zoë #1 <hours@example.com>',
    '--digest-to': 'ana@example.com, ben@example.com',
    '--digest-dir': 'digests',
  };
  const args = ['init', '--json', '--proposals', ...Object.entries(answers).flat()];
  const { code, json, stdout, stderr } = await run(t, args, { ...team.env, LOG_LEVEL: 'trace' }, team.folder);

  t.equal(code, 0, stderr);
  t.equal(json.data.last_week.duration_seconds, 12_600);
  t.has(json.metadata, { complete: true, stale: false });
  t.match(json.metadata.warnings.join('\n'), /mail: The password would travel without TLS/);
  t.match(stderr, '"level":"debug"');
  t.same(secretsIn(stdout + stderr), []);
  t.equal(team.mode(), 0o600);
  t.has(team.saved(), {
    TOGGL_WORKSPACE_ID: '77',
    FIBERY_MATCH_DATABASES: 'Product/Task',
    TODOIST_API_TOKEN: TODOIST_TOKEN,
    SLACK_WEBHOOK_URL: team.slack.webhookUrl,
    SMTP_URL: smtp.url,
    DIGEST_FROM: 'Zoë #1 <hours@example.com>',
    DIGEST_DIR: join(realpathSync(team.folder), 'digests'),
  });
  t.same(json.data.saved, Object.keys(team.saved()));
  t.equal(team.slack.requests.length + smtp.mails.length, 0, 'nothing is sent');
  t.equal(team.spent(), 4);

  const { command, args: words } = json.data.mcp_server;
  const params = { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'test', version: '1' } };
  const input = `${JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'initialize', params })}\n`;
  const assistant = spawnSync(command, words, { cwd: '/', env: team.env, input, encoding: 'utf8' });
  t.equal(JSON.parse(assistant.stdout).result.serverInfo.name, 'hourbridge', 'the settings work with no PATH');
});

test('a file that is there keeps every line, its link and its own token, and becomes private', async (t) => {
  const team = await newTeam(t);
  const lines = `# Ours\r\nTOGGL_API_TOKEN="${ADMIN_TOKEN}" # Ana's\r\nOTHER_TOOL=1\r\nHOURBRIDGE_TIMZONE=UTC`;
  writeFileSync(join(team.folder, 'real.env'), lines, { mode: 0o644 });
  symlinkSync('real.env', team.file);

  const { code, stdout, stderr } = await run(t, ['init'], { ...team.env, TOGGL_API_TOKEN: MEMBER_TOKEN }, team.folder);

  t.equal(code, 0, stderr);
  t.match(stdout, /Total +3\.50/);
  t.equal(readFileSync(team.file, 'utf8'), `${lines}\r\nTOGGL_WORKSPACE_ID=77\r\n`);
  t.ok(lstatSync(team.file).isSymbolicLink());
  t.equal(team.mode(), 0o600);
  t.same(readdirSync(team.folder).sort(), ['.env', '.local', 'real.env']);
  t.match(stderr, 'The environment has another TOGGL_API_TOKEN');
  t.match(stderr, 'HOURBRIDGE_TIMZONE in .env is not a setting');
  t.equal(team.spent(), 4);
});

test('--proposals alone adds what is not set, and replaces nothing', async (t) => {
  const team = await newTeam(t);
  writeFileSync(team.file, `TOGGL_API_TOKEN=${ADMIN_TOKEN}\nFIBERY_ESTIMATE_FIELD=Capacity\n`);

  await run(t, ['init', '--proposals'], { ...team.env, ...team.fibery.env }, team.folder);

  t.has(team.saved(), { FIBERY_MATCH_DATABASES: 'Product/Task', FIBERY_ESTIMATE_FIELD: 'Capacity' });
});

test('without a terminal, an answer that is missing or wrong stops it, and is not saved', async (t) => {
  const team = await newTeam(t);
  const init = (...args: string[]) => run(t, ['init', ...args], team.env, team.folder);

  const [missing, refused, elsewhere] = await Promise.all([
    init(),
    init('--toggl-token', WRONG_TOKEN),
    init('--toggl-token', ADMIN_TOKEN, '--workspace', '55'),
  ]);

  t.match(missing, { code: 2, stderr: /Give a value with --toggl-token/ });
  t.match(refused, { code: 1, stderr: /Error: Toggl .*token/ });
  t.match(elsewhere, { code: 2, stderr: /no workspace "55".*Example workspace \(77\)/ });
  t.same(secretsIn(refused.stderr + elsewhere.stderr), []);
  t.same(readdirSync(team.folder), []);
  t.equal(team.spent(), 0);
});

test('when the quota is used up, the settings are saved and no total is claimed', async (t) => {
  const team = await newTeam(t, { quota: 0 });
  const args = ['init', '--json', '--env-file', 'team.env'];

  const { code, json } = await run(t, args, { ...team.env, TOGGL_API_TOKEN: ADMIN_TOKEN }, team.folder);

  t.equal(code, 1);
  t.equal(json.data.last_week, null);
  matchWholeLists(t, json.data.checks, [{ status: 'failed', message: /quota.*The settings are saved/ }]);
  t.equal(readFileSync(json.data.env_file, 'utf8'), `TOGGL_API_TOKEN=${ADMIN_TOKEN}\nTOGGL_WORKSPACE_ID=77\n`);
  t.equal(team.spent(), 1);
});

test('addresses are taken as people give them', async (t) => {
  for (const given of ['acme', 'Acme.fibery.io', 'https://acme.fibery.io/Scrum/Task/Design-UI-456?x=1'])
    t.equal(fiberyOrigin(given), 'https://acme.fibery.io');

  t.equal(smtpUrlOf('mail.example.com', '', ''), 'smtp://mail.example.com:587');
  t.equal(smtpUrlOf('mail.example.com:465', 'a@b', '5%/#'), 'smtps://a%40b:5%25%2F%23@mail.example.com:465');
  t.equal(smtpUrlOf('mail.example.com:25', 'a', 'b'), 'smtp://a:b@mail.example.com:25?requireTLS=true');
  t.equal(smtpUrlOf('smtp://a:b@mail.example.com', '', ''), 'smtp://a:b@mail.example.com');
});
