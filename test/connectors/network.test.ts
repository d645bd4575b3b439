import { test, type Test } from 'tap';
import { loadConfig } from '../../src/config.js';
import { UnknownOutcome } from '../../src/connectors/client.js';
import { chooseProxy } from '../../src/connectors/network/choose-proxy.js';
import { createFetch } from '../../src/connectors/network/fetch.js';
import { postToSlack } from '../../src/connectors/slack.js';
import { digest } from '../../src/features/digest/index.js';
import { fakeFibery } from '../fakes/fibery.js';
import { startFakeServer } from '../fakes/http.js';
import { fakeProxy, PROXY_PASSWORD, withTls } from '../fakes/proxy.js';
import { fakeSlack, WEBHOOK_PATH } from '../fakes/slack.js';
import { fakeSmtp, SMTP_PASSWORD } from '../fakes/smtp.js';
import { fakeTodoist } from '../fakes/todoist.js';
import { fakeToggl, startApp, togglEnv, type Env } from '../support/app.js';
import { selfSigned } from '../support/certificate.js';
import { testClock, WEEK } from '../support/clock.js';
import { run } from '../support/executable.js';

const settingsOf = (env: Env) => loadConfig({ env, envFile: null });
const portOf = ({ url }: { url: string }) => Number(new URL(url).port);
const MAIL = { DIGEST_FROM: 'hours@example.com', DIGEST_TO: 'lead@example.com' };

async function failureOf(work: Promise<unknown>) {
  return work.then(
    () => new Error('It worked.'),
    (error: unknown) => error as Error,
  );
}

test('the scheme picks the proxy, and NO_PROXY and loopback go directly', async (t) => {
  const proxyFor = (url: string, env: Env = {}) =>
    chooseProxy(new URL(url), settingsOf({ HTTPS_PROXY: 'secure.test:1', HTTP_PROXY: 'http://plain.test', ...env }))
      ?.url.hostname;
  t.equal(proxyFor('https://a.test'), 'secure.test');
  t.equal(proxyFor('http://a.test'), 'plain.test');
  t.equal(proxyFor('https://a.test', { HTTPS_PROXY: '' }), undefined);
  t.equal(proxyFor('https://a.test', { https_proxy: 'lower.test' }), 'lower.test');
  t.equal(proxyFor('https://a.test', { no_proxy: 'a.test' }), undefined);
  for (const host of ['localhost', '127.0.0.2:80', '[::1]']) t.equal(proxyFor(`http://${host}`), undefined, host);

  const cases: [list: string, host: string, isDirect: boolean][] = [
    ['*', 'a.test', true],
    ['b.test, A.Test', 'api.a.test', true],
    ['b.test .a.test', 'a.test', true],
    ['*.a.test', 'api.a.test.', true],
    ['a.test', 'data.test', false],
    ['a.test:443', 'a.test', true],
    ['a.test:443', 'a.test:8443', false],
    ['192.0.2.0/24', '192.0.2.7', true],
    ['192.0.2.0/24', '198.51.100.7', false],
    ['192.0.2.0/99,192.0.2.0/,2.7', '192.0.2.7', false],
    ['2001:db8::/32', '[2001:db8::7]', true],
    ['[2001:db8::7]:443', '[2001:db8::7]', true],
  ];
  for (const [list, host, isDirect] of cases)
    t.equal(proxyFor(`https://${host}`, { NO_PROXY: list }) === undefined, isDirect, `${host} in ${list}`);

  for (const HTTPS_PROXY of ['socks5://me:hunter2@proxy.test', 'http://me:12/hunter2@proxy.test']) {
    t.equal(proxyFor('https://localhost', { HTTPS_PROXY }), undefined, 'it is no fault until it is needed');
    t.throws(() => proxyFor('https://a.test', { HTTPS_PROXY }), { message: /^HTTPS_PROXY must be (?!.*hunter2)/ });
  }
});

test('every service is reached through the proxy, over TLS that NODE_EXTRA_CA_CERTS makes trusted', async (t) => {
  const certificate = selfSigned(t);
  const [toggl, fibery, todoist, slack, smtp] = await Promise.all([
    fakeToggl(t),
    fakeFibery(t),
    fakeTodoist(t),
    fakeSlack(t),
    fakeSmtp(t, { certificate }),
  ]);
  const hosts: Record<string, number> = {};
  for (const [name, { url }] of Object.entries({ toggl, fibery, todoist, slack }))
    hosts[`${name}.example.test:443`] = await withTls(t, url, certificate);
  const proxy = await fakeProxy(t, hosts);
  const env = togglEnv(t, toggl, {
    ...fibery.env,
    ...todoist.env,
    ...MAIL,
    https_proxy: proxy.url,
    NODE_EXTRA_CA_CERTS: certificate.file,
    TOGGL_BASE_URL: 'https://toggl.example.test',
    FIBERY_URL: 'https://fibery.example.test',
    TODOIST_BASE_URL: 'https://todoist.example.test',
    SLACK_WEBHOOK_URL: `https://slack.example.test${WEBHOOK_PATH}`,
    SMTP_URL: smtp.url,
  });

  const { checks } = (await run(t, ['doctor', '--json'], env)).json.data;
  t.has(Object.fromEntries(checks.map(({ name, status }: any) => [name, status])), {
    token: 'ok',
    fibery: 'ok',
    Todoist: 'ok',
    mail: 'ok',
  });
  t.match(checks.find(({ name }: any) => name === 'mail').message, 'accepts the login, over TLS');
  t.equal(smtp.mails.length, 0);

  slack.intercept(async (_request, proceed) => ({ ...(await proceed()), fault: 'drop' }));
  const { stdout } = await run(t, ['digest', 'send'], { ...env, SMTP_URL: '', DIGEST_TO: '' });
  t.match(stdout, /slack +webhook +.*unknown/i, 'a reply that is lost in the tunnel leaves the outcome open');
  t.equal(slack.messages.length, 1);
  t.strictSame(new Set(proxy.seen), new Set(Object.keys(hosts).map((host) => `CONNECT ${host}`)));
  t.equal(toggl.requests[0]!.headers.host, 'toggl.example.test');
  t.notOk(toggl.requests.some(({ headers }) => headers['proxy-authorization']));
});

test("a proxy's refusal and an untrusted certificate are named, and not taken for Toggl's or Slack's", async (t) => {
  const toggl = await fakeToggl(t);
  const proxy = await fakeProxy(t, { 'toggl.example.test:443': await withTls(t, toggl.url, selfSigned(t)) });
  const gone = await startFakeServer(() => ({}));
  await gone.close();
  const cases: [Env, RegExp, tries: number][] = [
    [{}, /toggl.example.test's certificate is not trusted: it is self-signed.*NODE_EXTRA_CA_CERTS/, 1],
    [{ HTTPS_PROXY: proxy.host }, /The proxy in HTTPS_PROXY wants a valid login/, 1],
    [{ TOGGL_BASE_URL: 'https://other.example.test' }, /refuses other.example.test \(HTTP 403\)/, 1],
    [{ TOGGL_BASE_URL: 'http://toggl.example.test', HTTP_PROXY: proxy.host }, /HTTP_PROXY wants a valid login/, 1],
    [{ HTTPS_PROXY: gone.url }, /The proxy in HTTPS_PROXY cannot be reached \(ECONNREFUSED\)/, 0],
  ];
  for (const [more, message, tries] of cases) {
    proxy.seen.length = 0;
    const env = togglEnv(t, { url: 'https://toggl.example.test' }, { HTTPS_PROXY: proxy.url, ...more });
    const api = await startApp(t, env, { clock: testClock() });
    const { error, text } = await api.get('reports/summary', WEEK);
    t.match(error.message, message);
    t.equal(proxy.seen.length, tries);
    t.notMatch(decodeURIComponent(text + api.logs.join()), PROXY_PASSWORD);

    const failure = await failureOf(postToSlack(env.TOGGL_BASE_URL! + WEBHOOK_PATH, {}, api.app.settings));
    t.match(failure.message, message);
    t.notOk(failure instanceof UnknownOutcome, 'nothing was sent, so it may be sent again');
  }
  t.equal(toggl.requests.length, 0);
});

test('a plain request is forwarded, and a passing fault of the proxy is retried', async (t) => {
  const clock = testClock();
  const toggl = await fakeToggl(t, { now: clock.now });
  toggl.add({ start: `${WEEK.start_date}T09:00`, seconds: 5400 });
  const proxy = Object.assign(await fakeProxy(t, { 'toggl.example.test:80': portOf(toggl) }), { failures: 1 });
  const api = await startApp(t, togglEnv(t, { url: 'http://toggl.example.test' }, { HTTP_PROXY: proxy.url }), {
    clock,
  });
  t.equal((await api.get('reports/summary', WEEK)).data.totals.duration_seconds, 5400);
  t.equal(proxy.seen.length, toggl.requests.length + 1);
});

test('the fetch that libraries are given follows the proxy too', async (t) => {
  const server = await startFakeServer(({ path, text, headers, query }) =>
    path === '/empty' ? { status: 204 } : { status: 400, json: { text, query, type: headers['content-type'] } },
  );
  t.teardown(() => server.close());
  const proxy = await fakeProxy(t, { 'id.example.test:80': portOf(server) });
  const fetch = createFetch(settingsOf({ HTTP_PROXY: proxy.url }));

  const reply = await fetch('http://id.example.test/token?a=1', {
    method: 'POST',
    body: new URLSearchParams({ code: 'é' }),
  });
  t.strictSame([reply.status, reply.headers.get('content-type')], [400, 'application/json']);
  t.match(await reply.json(), { text: 'code=%C3%A9', query: { a: '1' }, type: 'x-www-form-urlencoded' });
  t.equal((await fetch(`${server.url}/empty`)).status, 204);
  t.strictSame(proxy.seen, ['POST http://id.example.test/token?a=1']);
  await server.close();
  await t.rejects(fetch(server.url), { code: 'API_ERROR', message: /^127.0.0.1 cannot be reached/ });
});

test("only Slack's ok is a delivery", async (t) => {
  const slack = await fakeSlack(t);
  for (const reply of [
    { text: `<html>Sign in to see ${WEBHOOK_PATH}</html>` },
    { status: 204 },
    { json: { ok: false } },
  ]) {
    slack.failNext(reply);
    const failure = await failureOf(postToSlack(slack.webhookUrl, { text: 'Hours' }, {}));
    t.match(failure.message, /^The reply \(HTTP 20\d\) was not Slack's "ok"(?!.*services)/);
    t.notOk(failure instanceof UnknownOutcome);
  }
  await postToSlack(slack.webhookUrl, { text: 'Hours' }, {});
  t.equal(slack.messages.length, 1);
});

async function checkMail(t: Test, SMTP_URL: string) {
  const { app } = await startApp(t, { ...MAIL, SMTP_URL });
  return (await digest.checks!(app)).map(({ name, status, message }) => `${name} ${status}: ${message}`).join();
}

test('doctor checks mail without sending any', async (t) => {
  const certificate = selfSigned(t);
  const [plain, startTls] = await Promise.all([fakeSmtp(t), fakeSmtp(t, { certificate })]);
  const overTls = plain.url.replace(/smtp(.*):\d+$/, `smtps$1:${await withTls(t, plain.url, certificate)}`);

  t.match(await checkMail(t, plain.url), /^mail warning: The password would travel without TLS\. /);
  t.match(await checkMail(t, `${startTls.url}?ignoreTLS=true`), /^mail warning: The password would travel/);
  t.match(await checkMail(t, `smtp://${plain.host}`), /^mail ok: The server answers, without TLS/);
  t.match(await checkMail(t, `${plain.url}?requireTLS=true`), /^mail failed: No secure connection/);
  const refused = await checkMail(t, plain.url.replace('@127', 'wrong@127'));
  t.match(refused, /^mail failed: .*does not accept the user and password/);
  t.notMatch(refused, SMTP_PASSWORD);
  for (const url of [startTls.url, overTls])
    t.match(await checkMail(t, url), /^mail failed: The mail server's certificate is not trusted: it is self-signed/);

  const proxy = await fakeProxy(t, { [plain.host]: portOf(plain) });
  const { logins } = plain;
  const afar = await checkMail(t, `${plain.url}?proxy=${encodeURIComponent(proxy.url)}`);
  t.match(afar, /^mail warning: .*so the login was not tried/);
  t.equal(plain.logins, logins, 'the check does not itself give the password away');
  t.equal(proxy.seen[0], `CONNECT ${plain.host}`);

  plain.isDown = true;
  t.match(await checkMail(t, plain.url), /^mail failed: The mail server cannot be reached/);
  t.equal(plain.mails.length + startTls.mails.length, 0);
});
