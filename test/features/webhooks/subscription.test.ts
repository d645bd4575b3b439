import { test, type Test } from 'tap';
import { LOCAL_ADMIN } from '../../../src/core/callers.js';
import { contextFor, execute, type Operation } from '../../../src/surfaces/operations/operation.js';
import { getWebhookStatus } from '../../../src/features/webhooks/operations/get-webhook-status.js';
import { installWebhook } from '../../../src/features/webhooks/operations/install-webhook.js';
import { removeWebhook } from '../../../src/features/webhooks/operations/remove-webhook.js';
import { ANA, BEN, CHO, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { addWebhooks, entryEvent, SECRET } from '../../fakes/toggl-webhooks.js';
import { fakeToggl, setUp, startApp, togglEnv, type Env } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { run, startServer } from '../../support/executable.js';

const ON = { TOGGL_WEBHOOK_SECRET: SECRET, HOURBRIDGE_ALLOW_WRITES: 'true' };

async function withServer(t: Test) {
  const { api, toggl, clock, env } = await setUp(t, { env: ON });
  const url = await api.server.listen({ host: '127.0.0.1', port: 0 });
  async function call(operation: Operation, input: object = {}, more: Env = {}): Promise<any> {
    const { app } = await startApp(t, { ...env, HOURBRIDGE_PUBLIC_URL: url, ...more }, { clock });
    return (await execute(operation, input, contextFor(app, LOCAL_ADMIN))).data;
  }
  const writes = () => toggl.requests.filter(({ method, path }) => method !== 'GET' && path.startsWith('/webhooks'));
  return { api, toggl, clock, env, url, call, writes, ...addWebhooks(toggl, clock.now) };
}

test('install, a live event, status and remove work from the command line, and never show the secret', async (t) => {
  const toggl = await fakeToggl(t);
  const { subscriptions, publish } = addWebhooks(toggl);
  const plain = togglEnv(t, toggl);
  await run(t, ['sync', '--from', WEEK.start_date, '--to', WEEK.end_date], plain);
  const server = await startServer(t, { ...plain, ...ON, LOG_LEVEL: 'trace' });
  const env = { ...plain, ...ON, HOURBRIDGE_PUBLIC_URL: server.url, LOG_LEVEL: 'trace' };
  const outputs: unknown[] = [server.output];
  async function webhook(...args: string[]) {
    const result = await run(t, ['webhook', ...args], env);
    outputs.push(result);
    return result;
  }

  t.match(await webhook('install'), { code: 0, stdout: /^Installed/, stderr: /refuses forwarded requests/ });
  await publish(entryEvent('created', toggl.add({ user: CHO, start: '2026-10-05T00:10', seconds: 100 }), Date.now()));
  const report = await server.getJson(`/api/v1/reports/summary?${new URLSearchParams(WEEK).toString()}`);
  t.equal(report.data.totals.duration_seconds, 100);
  t.equal(toggl.reportRequests().length, 1, 'install has read the zones that the first sync did not');

  t.match((await webhook('status')).stdout, /enabled and validated[^]*Last event +20/);
  t.has((await webhook('install', '--json')).json.data, { action: 'unchanged' });
  t.match(await webhook('remove'), { code: 2, stderr: /--yes/ });
  t.match((await webhook('remove', '--yes')).stdout, /^Removed/);
  t.strictSame(subscriptions, []);
  t.notMatch(JSON.stringify(outputs), SECRET);
});

test('installing twice writes once, and a dry run never', async (t) => {
  const { call, writes, subscriptions } = await withServer(t);
  const off = { HOURBRIDGE_ALLOW_WRITES: 'false' };
  t.has(await call(installWebhook, { dry_run: true }, off), { action: 'created', subscription: null });
  t.equal(writes().length, 0);
  t.has(await call(installWebhook), { action: 'created', subscription: { validated: true } });
  const count = writes().length;
  t.has(await call(installWebhook), { action: 'unchanged' });
  t.has(await call(removeWebhook, { dry_run: true }, off), { removed: { id: '555' } });
  t.equal(writes().length, count);
  t.strictSame(
    subscriptions[0].event_filters.map(({ action }: any) => action),
    ['created', 'updated', 'deleted'],
  );
});

test('install mends a subscription in place, whatever is wrong with it', async (t) => {
  const { call, subscriptions } = await withServer(t);
  await call(installWebhook);
  for (const flaw of [
    { enabled: false },
    { secret: 'an-earlier-secret' },
    { url_callback: 'https://old.example.com/webhooks/toggl' },
    { event_filters: [{ entity: 'time_entry', action: 'created' }] },
    { validated_at: null },
  ]) {
    Object.assign(subscriptions[0], flaw);
    t.equal((await call(getWebhookStatus)).subscription.problems.length, 1);
    t.has(await call(installWebhook), { action: 'updated', subscription: { id: '555' } });
    t.strictSame((await call(getWebhookStatus)).subscription.problems, []);
  }
});

test('a lost reply leaves one subscription', async (t) => {
  const { toggl, call, subscriptions } = await withServer(t);
  toggl.intercept(async (request, proceed) => ({
    ...(await proceed()),
    ...(request.method === 'POST' && request.path.includes('/subscriptions/') && { fault: 'drop' }),
  }));
  t.has(await call(installWebhook), { action: 'created', subscription: { validated: true } });
  t.equal(subscriptions.length, 1);
});

test("someone else's subscription is never changed or removed, even when it takes the only place", async (t) => {
  const { call, url, subscriptions } = await withServer(t);
  const rest = { enabled: true, secret: 'their-secret', event_filters: [] };
  subscriptions.push(
    {
      ...rest,
      subscription_id: 1,
      user_id: ANA,
      description: 'hourbridge',
      url_callback: 'https://staging.example.com/webhooks/toggl',
    },
    { ...rest, subscription_id: 2, user_id: BEN, description: 'Payroll', url_callback: `${url}/webhooks/toggl` },
  );
  const before = structuredClone(subscriptions);
  await t.rejects(call(installWebhook), /no room for another subscription/);
  t.has(await call(removeWebhook), { removed: null });
  t.has(await call(getWebhookStatus), { subscription: null });
  t.strictSame(subscriptions, before);
});

test('install says what is missing', async (t) => {
  const { api, call, subscriptions } = await withServer(t);
  for (const [env, message] of [
    [{ HOURBRIDGE_ALLOW_WRITES: 'false' }, /HOURBRIDGE_ALLOW_WRITES=true/],
    [{ HOURBRIDGE_PUBLIC_URL: '' }, /Set HOURBRIDGE_PUBLIC_URL/],
    [{ TOGGL_WEBHOOK_SECRET: '' }, /Set TOGGL_WEBHOOK_SECRET/],
    [{ TOGGL_API_TOKEN: '' }, /No Toggl token/],
    [{ TOGGL_API_TOKEN: MEMBER_TOKEN }, /admin's token/],
    [{ TOGGL_WEBHOOK_SECRET: 'not-that-of-the-server' }, /status 401.*same TOGGL_WEBHOOK_SECRET/],
  ] as const) {
    await t.rejects(call(installWebhook, {}, env), message);
  }
  await t.rejects(call(removeWebhook, {}, { HOURBRIDGE_ALLOW_WRITES: 'false' }), { code: 'WRITES_DISABLED' });
  await api.close();
  await t.rejects(call(installWebhook), /hourbridge serve` is running.*refuses forwarded requests/);
  t.strictSame(subscriptions, []);
});
