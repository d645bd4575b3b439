import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'tap';
import { writeDurably } from '../../../src/features/digest/sql/deliveries.js';
import type { FakeReply } from '../../fakes/http.js';
import { SMTP_PASSWORD, SMTP_USER } from '../../fakes/smtp.js';
import { until } from '../../support/executable.js';
import { matchWholeLists } from '../../support/patterns.js';
import { history, LEAD, OFFICE, send, setUpDigest } from './set-up.js';

const BOTH = { DIGEST_TO: `${LEAD}, ${OFFICE}` };

test('a second send delivers nothing and asks Toggl nothing, and a dry run changes nothing', async (t) => {
  const { api, toggl, smtp, slack, clock } = await setUpDigest(t, ['mail', 'slack']);
  t.strictSame(await send(api, { dry_run: true }), { slack: 'would_send', [LEAD]: 'would_send' });
  t.strictSame([await history(api), smtp.connections, slack.requests], [[], 0, []]);
  await send(api);
  clock.advance(86_400);
  const asked = toggl.requests.length;
  for (const force of [false, true])
    t.strictSame(await send(api, { force }), { slack: 'already_sent', [LEAD]: 'already_sent' });
  t.strictSame([smtp.mails.length, slack.messages.length, toggl.requests.length], [1, 1, asked]);

  t.strictSame(await send(api, { resend: true, channel: 'slack' }), { slack: 'sent' });
  t.strictSame([smtp.mails.length, slack.messages.length], [1, 2]);
});

test('while one sender is at work its delivery shows as sending, and another waits and repeats nothing', async (t) => {
  const { api, smtp, restart } = await setUpDigest(t, ['mail'], { env: BOTH });
  const other = await restart();
  let release!: (verdict: 'accept') => void;
  const released = new Promise<'accept'>((resolve) => (release = resolve));
  smtp.onMessage = () => released;
  const first = send(api);
  await until(() => smtp.mails.length, 'the first mail');
  const second = send(other, { force: true });
  matchWholeLists(t, await history(other), [{ recipient: LEAD, state: 'sending' }]);
  release('accept');
  t.strictSame(await first, { [LEAD]: 'sent', [OFFICE]: 'sent' });
  t.strictSame(await second, { [LEAD]: 'already_sent', [OFFICE]: 'already_sent' });
  t.strictSame(smtp.recipients(), [LEAD, OFFICE]);
});

test('a shutdown lets the mail under way finish, and the next start sends the rest', async (t) => {
  const { api, smtp, restart } = await setUpDigest(t, ['mail'], { env: BOTH });
  let closed: Promise<void> | undefined;
  smtp.onMessage = async () => {
    closed ??= api.close();
    await until(() => api.app.closing.aborted, 'the shutdown');
    return 'accept' as const;
  };
  await api.post('digest/send');
  await closed;
  t.strictSame(await send(await restart()), { [LEAD]: 'already_sent', [OFFICE]: 'sent' });
});

test('mail that was surely not accepted has failed, and is sent by the next try', async (t) => {
  const { api, smtp } = await setUpDigest(t, ['mail'], { env: BOTH });
  const failed = { [LEAD]: 'failed', [OFFICE]: 'failed' };
  smtp.isDown = true;
  t.strictSame([await send(api), smtp.connections], [failed, 1], 'a server that is down is tried once for all');
  Object.assign(smtp, { isDown: false, dropsEnvelope: true });
  t.strictSame(await send(api), failed);
  Object.assign(smtp, { dropsEnvelope: false, onMessage: () => 'defer' });
  t.strictSame(await send(api), failed);
  Object.assign(smtp, { unknownUsers: new Set([LEAD]), onMessage: () => 'accept' });
  t.strictSame(await send(api), { [LEAD]: 'failed', [OFFICE]: 'sent' });
  smtp.unknownUsers.clear();
  t.strictSame(await send(api), { [LEAD]: 'sent', [OFFICE]: 'already_sent' });
  t.strictSame(smtp.recipients(), [OFFICE, LEAD]);
});

test('a connection lost after the data leaves the outcome unknown until it is forced', async (t) => {
  const { api, smtp } = await setUpDigest(t, ['mail'], { env: BOTH });
  smtp.onMessage = ({ recipients }) => (recipients.includes(LEAD) ? 'drop' : 'accept');
  t.strictSame(await send(api), { [LEAD]: 'unknown', [OFFICE]: 'sent' });
  smtp.onMessage = () => 'accept';
  t.strictSame(await send(api), { [LEAD]: 'unknown', [OFFICE]: 'already_sent' });

  smtp.isDown = true;
  t.equal((await send(api, { force: true }))[LEAD], 'failed');
  smtp.isDown = false;
  t.equal((await send(api))[LEAD], 'unknown', 'a forced try that fails leaves the doubt in place');
  t.strictSame(await send(api, { force: true }), { [LEAD]: 'sent', [OFFICE]: 'already_sent' });
  t.strictSame(smtp.recipients(), [LEAD, OFFICE, LEAD]);
});

test("Slack's refusal is a failure, and its silence an unknown outcome", async (t) => {
  const { api, slack } = await setUpDigest(t, ['slack']);
  const cases: [FakeReply, string][] = [
    [{ status: 410, text: 'channel_is_archived' }, 'failed'],
    [{ status: 429, text: 'rate_limited' }, 'failed'],
    [{ status: 500, text: 'rollup_error' }, 'failed'],
    [{ status: 302, headers: { location: '/' } }, 'failed'],
    [{ status: 504 }, 'unknown'],
    [{ fault: 'drop' }, 'unknown'],
  ];
  for (const [index, [reply, outcome]] of cases.entries()) {
    slack.failNext(reply);
    t.strictSame(await send(api, { period: `2026-W3${index}` }), { slack: outcome }, JSON.stringify(reply));
  }
  t.equal(slack.requests.length, cases.length);
  await slack.close();
  t.strictSame(await send(api), { slack: 'failed' });
});

test('no part of a webhook address or SMTP login reaches an answer, the log or the database', async (t) => {
  const { api, smtp, slack, env, restart } = await setUpDigest(t, ['mail', 'slack']);
  const wrong = await restart({ SMTP_URL: `smtp://${SMTP_USER}:wrongInvented@${smtp.host}` });
  smtp.unknownUsers.add(LEAD);
  slack.intercept(({ path }) => ({ status: 404, text: `Cannot POST ${path}` }));
  const answers = [await api.post('digest/send'), await api.get('/digest'), await wrong.post('digest/send')];
  await slack.close();
  smtp.isDown = true;
  answers.push(await api.post('digest/send'), await api.get('status'), await api.get('digest/deliveries'));
  t.match(answers[0]!.text, /HTTP 404.*550 No such mailbox/);
  t.match(answers[2]!.text, 'does not accept the user and password');

  const folder = dirname(env.HOURBRIDGE_DB!);
  const files = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'latin1'));
  const everything = [...answers.map(({ text }) => text), ...api.logs, ...wrong.logs, ...files].join();
  const secrets = [
    SMTP_PASSWORD,
    encodeURIComponent(SMTP_PASSWORD),
    'wrongInvented',
    SMTP_USER,
    'T0000TEST',
    'WebhookSecret',
  ];
  t.strictSame(
    [...secrets, smtp.host, slack.url].filter((secret) => everything.includes(secret)),
    [],
  );
});

test('a lost reply from Fibery never makes a second entity', async (t) => {
  const { api, fibery } = await setUpDigest(t, ['entity']);
  fibery.intercept(async ({ text }, proceed) => {
    const reply = await proceed();
    return text.includes('fibery.entity/create') ? { fault: 'drop' } : reply;
  });
  t.strictSame(await send(api), { fibery: 'failed' });
  t.strictSame(await send(api), { fibery: 'sent' });
  t.strictSame(await send(api, { resend: true }), { fibery: 'sent' });
  t.strictSame(
    fibery
      .all('Reports/Digest')
      .map((entity) => [fibery.valueOf(entity, 'Name'), fibery.valueOf(entity, 'Description').split('\n')[0]]),
    [['Time digest · Week 41 · 5 – 11 Oct 2026', '# Where the week went']],
  );
});

test('a channel that cannot be written says why, and the others go out', async (t) => {
  const { fibery, folder, restart } = await setUpDigest(t, ['entity', 'file', 'slack']);
  const errors = async (env: Record<string, string>) =>
    (await (await restart(env)).post('digest/send')).data.deliveries.map(({ error }: any) => error);
  writeFileSync(folder, '');
  matchWholeLists(t, await errors({ HOURBRIDGE_ALLOW_WRITES: 'false' }), [
    /DIGEST_DIR/,
    null,
    /HOURBRIDGE_ALLOW_WRITES=true/,
  ]);
  rmSync(folder);
  matchWholeLists(t, await errors({ DIGEST_FIBERY_DATABASE: 'Task' }), [
    null,
    null,
    /could be Dev\/Task or Scrum\/Task/,
  ]);
  matchWholeLists(t, await errors({ DIGEST_FIBERY_DATABASE: 'Nowhere' }), [null, null, /no database called "Nowhere"/]);
  t.strictSame([readdirSync(folder), fibery.commands], [['digest-2026-W41.md'], []]);
});

test('the intent is written with a sync to disk each time, and other writes stay fast', async (t) => {
  const { db } = (await setUpDigest(t, [])).api.app;
  const level = () => db.column('PRAGMA synchronous')[0];
  t.strictSame([writeDurably(db, level), level(), writeDurably(db, level), level()], [2, 1, 2, 1]);
});
