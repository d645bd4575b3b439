import { existsSync, readFileSync } from 'node:fs';
import { test } from 'tap';
import { FIBERY_TOKEN } from '../../fakes/fibery.js';
import { fakeSmtp, SMTP_PASSWORD, SMTP_USER } from '../../fakes/smtp.js';
import { TODOIST_TOKEN } from '../../fakes/todoist-data.js';
import { ADMIN_TOKEN } from '../../fakes/toggl-data.js';
import { selfSigned } from '../../support/certificate.js';
import { launchInTerminal, NEEDS_TERMINAL } from '../../support/terminal.js';
import { newTeam, secretsIn, WRONG_TOKEN } from './set-up.js';

test('in a terminal, init goes from nothing to a report, and a second run loses nothing', NEEDS_TERMINAL, async (t) => {
  const team = await newTeam(t, { otherWorkspaces: [{ id: 55, name: 'Side project' }] });
  const certificate = selfSigned(t);
  const smtp = await fakeSmtp(t, { certificate });
  const env = { ...team.env, NODE_EXTRA_CA_CERTS: certificate.file };

  const first = launchInTerminal(t, ['init'], env, team.folder);
  await first.answer(
    ['Toggl token (hidden)', ''],
    ['Toggl token (hidden)', WRONG_TOKEN],
    ['Toggl token (hidden)', ` ${ADMIN_TOKEN} `],
    ['Which workspace? [2]', '3'],
    ['Which workspace? [2]', ''],
    ['Connect Fibery? [y/N]', 'y'],
    ['Fibery address', `${team.fibery.url}/Product/Task/Some-page-1`],
    ['Fibery token', FIBERY_TOKEN],
    ['Use them? [Y/n]', ''],
    // One paste, which brings the token before it is asked for.
    ['Connect Todoist? [y/N]', `yes\r${TODOIST_TOKEN}`],
    ['Add a channel? [1]', '3'],
    ['Mail server', smtp.host],
    ['User', SMTP_USER],
    ['Password (hidden)', SMTP_PASSWORD],
    ["Sender's address", 'hours@example.com'],
    ['Recipients', 'team@example.com'],
  );
  const { code, screen } = await first.ended;

  t.equal(code, 0, screen);
  t.match(screen, /1\. Side project \(55\), where you are no admin\n +2\. Example workspace \(77\)\n/);
  t.match(screen, /Last week.*Ana Example +2\.00.*Ben Example +1\.50.*Total +3\.50.*"mcpServers"/s);
  t.match(screen, "Sender's address: hours@example.com\n", 'a plain answer is shown');
  t.same(secretsIn(screen), []);
  t.equal(team.mode(), 0o600);
  t.strictSame(team.saved(), {
    TOGGL_API_TOKEN: ADMIN_TOKEN,
    TOGGL_WORKSPACE_ID: '77',
    FIBERY_URL: team.fibery.url,
    FIBERY_API_TOKEN: FIBERY_TOKEN,
    FIBERY_MATCH_DATABASES: 'Product/Task',
    FIBERY_PARENT_FIELDS:
      'Product/Sub-task.Task, Product/Bug.Feature, Product/Sub-bug.Parent Bug, Product/Task.Feature',
    FIBERY_ESTIMATE_FIELD:
      'Product/Sub-task.Estimate, Product/Bug.Effort, Product/Sub-bug.Estimate, Product/Task.Estimate, Product/Feature.Size',
    TODOIST_API_TOKEN: TODOIST_TOKEN,
    SMTP_URL: `${smtp.url}?requireTLS=true`,
    DIGEST_FROM: 'hours@example.com',
    DIGEST_TO: 'team@example.com',
  });
  t.equal(smtp.mails.length, 0);

  const [before, spent] = [readFileSync(team.file, 'utf8'), team.spent()];
  const second = launchInTerminal(t, ['init'], env, team.folder);
  await second.answer(
    ['Enter keeps the current one', ''],
    ['Which workspace? [2]', ''],
    ['Go through it again? [y/N]', 'y'],
    [`Fibery address [${team.fibery.url}]`, ''],
    ['Enter keeps the current one', ''],
    ['Change it? [y/N]', 'y'],
    ['Todoist token', WRONG_TOKEN],
    ['Try again? [Y/n]', 'n'],
    ['Add a channel? [1]', '3'],
    ['Enter keeps the current one', ''],
    ['[hours@example.com]', ''],
    ['[team@example.com]', ''],
  );
  const again = await second.ended;

  t.equal(again.code, 0, again.screen);
  t.match(again.screen, /Total +3\.50/);
  t.same(secretsIn(again.screen), []);
  t.equal(readFileSync(team.file, 'utf8'), before);
  t.equal(team.spent() - spent, 2, "only doctor's two requests");
});

test('Ctrl+D and Ctrl+C stop it, and the steps that were finished are kept', NEEDS_TERMINAL, async (t) => {
  const team = await newTeam(t);

  const early = launchInTerminal(t, ['init'], team.env, team.folder);
  await early.press('Toggl token', '\x04');
  t.match(await early.ended, { code: 2, screen: /The input ended/ });
  t.notOk(existsSync(team.file));

  const late = launchInTerminal(t, ['init'], team.env, team.folder);
  await late.answer(['Toggl token', ADMIN_TOKEN], ['Connect Fibery?', ''], ['Connect Todoist?', 'y']);
  await late.press('Todoist token', `${TODOIST_TOKEN}\x03`);
  const { code, screen } = await late.ended;
  t.equal(code, 130);
  t.same(secretsIn(screen), []);
  t.strictSame(team.saved(), { TOGGL_API_TOKEN: ADMIN_TOKEN, TOGGL_WORKSPACE_ID: '77' });
});
