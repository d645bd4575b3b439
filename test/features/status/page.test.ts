import { test } from 'tap';
import { runChecks } from '../../../src/surfaces/operations/checks.js';
import { setUpFibery } from '../../engine/catalog/fibery/set-up.js';
import { FIBERY_TOKEN } from '../../fakes/fibery.js';
import { fakeSlack } from '../../fakes/slack.js';
import { fakeSmtp } from '../../fakes/smtp.js';
import { TODOIST_TOKEN } from '../../fakes/todoist-data.js';
import { fakeTodoist } from '../../fakes/todoist.js';
import { ADMIN_TOKEN, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { setUp, startApp, type TestApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { ADMIN_KEY, bearer, postForm } from '../access/visitor.js';
import { linkTo, refreshOf, settled, textOf } from '../dashboard/reading.js';
import { hold } from '../dashboard/slow-toggl.js';
import { secretsIn } from '../setup/set-up.js';

const read = async (api: TestApp, headers = {}) => textOf((await settled(api, '/status', headers)).text);
const check = (api: TestApp, headers = {}) => postForm(api, '/status/checks', {}, headers);
const runJobs = async ({ app }: TestApp) => {
  for (const job of app.jobs) await job.run().catch(() => undefined);
};

test('opening the page costs no request, and the checks cost two however often the button is pressed', async (t) => {
  const { api, toggl, clock } = await setUp(t, { toggl: { quota: 30 } });
  const spent = () => toggl.requests.filter(({ path }) => path !== '/api/v9/me').length;

  t.match(await read(api), /the checks have not been run.*They have not been run yet/);
  t.equal(toggl.requests.length, 0);

  const presses = [...(await Promise.all([check(api), check(api)])), await check(api)];
  for (const { status, headers } of presses) t.same([status, headers.location], [303, '/status']);
  t.match(await read(api), /No problem is known\..*The token sees all 4 members\. OK.*28 of 30 requests left/);
  t.equal(spent(), 2);

  clock.advance(7200);
  t.match(await read(api), 'They last ran 2 hours ago');
  t.equal(spent(), 2);
  await check(api);
  t.equal(spent(), 4);
});

test('slow checks fill the page in when they end', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_WAIT_SECONDS: '0' } });
  const release = hold(toggl, () => true);
  await check(api);
  const { text } = await api.get('/status');
  t.same([refreshOf(text), textOf(text).includes('Checking…')], ['/status', true]);

  release();
  await api.app.sharedTasks.idle();
  t.match(await read(api), 'Toggl knows it as ana@example.com');
});

test("doctor's checks show, but count as problems only under the settings that they ran with", async (t) => {
  const { api, env, clock } = await setUp(t, { env: { TOGGL_API_TOKEN: MEMBER_TOKEN, TOGGL_WORKSPACE_ID: '55' } });
  await runChecks(api.app);

  t.match(await read(await startApp(t, { ...env, PORT: '8080' }, { clock })), /1 problem Workspace .* Failed Checks/);
  const mended = await startApp(t, { ...env, TOGGL_API_TOKEN: ADMIN_TOKEN, TOGGL_WORKSPACE_ID: '77' }, { clock });
  t.match(await read(mended), /No problem is known, but.*with other settings than this server has/);
});

test('it shows the history and the jobs, and one cause as one problem until it is mended', async (t) => {
  const env = { HOURBRIDGE_REFRESH_DAYS: '14', HOURBRIDGE_HISTORY_START: '2026-09-01' };
  const { api, toggl, clock } = await setUp(t, { env });
  toggl.add({ start: '2026-10-06' });
  t.match(await read(api), /0 of 42 days.*Incomplete.*Refresh Looks for work every .*Not run yet/);

  await runJobs(api);
  t.match(await read(api), /42 of 42 days.*Whole.*Stored 1 entry\..*Refresh .* OK History .* OK/);

  clock.advance(7200);
  toggl.intercept(() => ({ status: 403 }));
  await runJobs(api);
  t.match(await read(api), /1 problem .*TOGGL_API_TOKEN.*Refresh .* Failed/);

  clock.advance(600);
  toggl.intercept();
  await runJobs(api);
  t.match(await read(api), 'No problem is known');
});

test('a spent quota and a misspelt setting are problems, each with its fix', async (t) => {
  const env = { HOURBRIDGE_REFRESH_DAYS: '14', HOURBRIDGE_TIMZONE: 'UTC', 'HOURBRIDGE_<b>': '1' };
  const { api } = await setUp(t, { env, toggl: { quota: 1 } });
  await api.get('reports/summary', WEEK);
  await runJobs(api);

  const { text } = await api.get('/status');
  t.match(textOf(text), /3 problems.*The nearest is HOURBRIDGE_TIMEZONE.*It is used up\. Wait until .*11:00/);
  t.match(textOf(text), /Refresh .* Waiting/);
  t.match(text, 'HOURBRIDGE_&lt;b>');
});

test('no secret is shown or kept, even when a service quotes it', async (t) => {
  const [todoist, slack, smtp] = await Promise.all([fakeTodoist(t), fakeSlack(t), fakeSmtp(t)]);
  const { api, toggl, fibery } = await setUpFibery(t, {
    ...todoist.env,
    HOURBRIDGE_API_KEY: ADMIN_KEY,
    HOURBRIDGE_REFRESH_DAYS: '14',
    SLACK_WEBHOOK_URL: slack.webhookUrl,
    SMTP_URL: smtp.url,
    DIGEST_FROM: 'hours@example.com',
    DIGEST_TO: 'team@example.com',
  });
  const admin = bearer(ADMIN_KEY);
  smtp.unknownUsers.add('team@example.com');
  slack.intercept(({ path }) => ({ status: 400, text: `No ${path}` }));
  await api.post('digest/send', {}, admin);
  for (const [fake, token] of [
    [toggl, ADMIN_TOKEN],
    [fibery, FIBERY_TOKEN],
    [todoist, TODOIST_TOKEN],
  ] as const) {
    fake.intercept(() => ({ status: 400, json: { message: `Bad ${token}`, error: `Bad ${token}` } }));
  }
  await check(api, admin);
  await api.app.sharedTasks.idle();
  await runJobs(api);

  const { text } = await api.get('/status', {}, admin);
  t.match(textOf(text), /\[redacted\].*2 deliveries of the last digest failed/);
  t.same(secretsIn(text + JSON.stringify(api.app.db.all('SELECT * FROM meta')) + api.logs.join('')), []);
  t.notMatch(text, ADMIN_KEY);
});

test('only an admin sees the page, its link and its button', async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  const admin = bearer(ADMIN_KEY);
  const statuses = async (headers: Record<string, string>) => [
    (await api.get('/status', {}, headers)).status,
    (await check(api, headers)).status,
  ];

  t.same(await statuses({}), [401, 401]);
  for (const level of ['read', 'write']) {
    const headers = bearer((await api.post('keys', { name: level, level }, admin)).data.key);
    t.same(await statuses(headers), [403, 403], level);
    t.equal(linkTo((await api.get('/embeds', {}, headers)).text, 'Status'), undefined);
  }
  t.equal(toggl.requests.length, 0);
  t.same(await statuses(admin), [200, 303]);
  t.equal(linkTo((await api.get('/embeds', {}, admin)).text, 'Status'), '/status');
});

test('the demo, and a server with no token, say how to connect a team', async (t) => {
  const demo = await startApp(t, {}, { demo: true });
  t.match(textOf((await demo.get('/embeds')).text), 'To connect your own, run npx hourbridge init');
  for (const api of [demo, await startApp(t, {})]) t.match(await read(api), /Toggl is not connected.*hourbridge init/);
});
