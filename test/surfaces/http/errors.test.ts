import { test } from 'tap';
import { startServer } from '../../../src/server.js';
import { setUp, startApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { OPERATIONS } from '../../support/interface.js';

test('bad input gets its code and names the cause, at no cost in quota', async (t) => {
  const { api, toggl } = await setUp(t);
  const refusals: [string, string, RegExp][] = [
    ['start_date=2026-02-30&end_date=2026-03-01', 'INVALID_DATE_FORMAT', /start_date.*2026-02-30/],
    ['start_date=2026-03-02&end_date=2026-03-01', 'INVALID_DATE_RANGE', /before/],
    ['start_date=2006-01-01&end_date=2026-03-01', 'DATE_RANGE_EXCEEDS_LIMIT', /3660/],
    ['period=soon', 'INVALID_PARAMS', /last-week/],
    ['user=101', 'INVALID_PARAMS', /Unknown parameter user\b.*user_id/],
    ['tag=a&tag=b', 'INVALID_PARAMS', /tag is given more than once/],
    ['user_id=', 'INVALID_PARAMS', /user_id: must not be empty/],
    ['billable=yes', 'INVALID_PARAMS', /billable: must be true or false/],
    ['group_by=user,team', 'INVALID_PARAMS', /group_by.*entity/],
    ['limit=10001', 'INVALID_PARAMS', /1 to 10000/],
    ['format=pdf', 'INVALID_PARAMS', /csv, xlsx, md/],
    ['entity=fibery:scrum/task', 'INVALID_PARAMS', /not an entity/],
    [`search=${'x'.repeat(4097)}`, 'INVALID_PARAMS', /search.*4096/],
  ];
  for (const [query, code, message] of refusals) {
    const { status, body } = await api.request({ url: `/api/v1/reports/summary?${query}` });
    t.match(
      { status, body },
      { status: 400, body: { status: 'error', data: null, error: { code, message } } },
      query.slice(0, 50),
    );
  }
  t.equal(toggl.requests.length, 0);
});

test('what does not exist is a 404 in the envelope', async (t) => {
  const { api } = await setUp(t);
  t.has(await api.get('reports/summary', { ...WEEK, user_id: 'nobody@example.com' }), {
    status: 404,
    error: { code: 'USER_NOT_FOUND' },
  });
  t.has(await api.get('entities/fibery:scrum/task/1', WEEK), { status: 404, error: { code: 'NOT_FOUND' } });
  t.has(await api.get('nothing'), { status: 404, error: { code: 'NOT_FOUND' } });
});

test('a body that is malformed or too large is refused in the envelope, and an empty one is no input', async (t) => {
  const { api } = await setUp(t);
  const post = (payload: string, type = 'application/json') =>
    api.request({ method: 'POST', url: '/api/v1/sync', payload, headers: { 'content-type': type } });
  for (const answer of [
    await post('{'),
    await post('[]'),
    await post('{}', 'text/plain'),
    await api.request({ url: '/api/v1/entities/%zz' }),
  ]) {
    t.has(answer, { status: 400, error: { code: 'INVALID_PARAMS' } });
  }
  t.has(await post(JSON.stringify({ period: 'x'.repeat(1 << 20) })), {
    status: 413,
    error: { code: 'PAYLOAD_TOO_LARGE' },
  });
  t.has(await post(''), { status: 200, metadata: { start_date: '2026-10-12' } });
});

test('a fault of our own is logged, and its text is not sent', async (t) => {
  const { api } = await setUp(t);
  api.app.db.run('DROP TABLE days');
  const { status, error } = await api.get('status');
  t.strictSame({ status, code: error.code }, { status: 500, code: 'INTERNAL_ERROR' });
  t.notMatch(error.message, /days/);
  t.match(api.logs.join(), /no such table: days/);
});

test('with no token the server is up, and every report says what to set', async (t) => {
  const api = await startApp(t, {});
  t.equal((await api.get('/health')).status, 200);
  for (const [path, query] of [
    ['users', {}],
    ['status', {}],
    ['reports/summary', { ...WEEK, allow_partial: true }],
  ] as const) {
    t.match(await api.get(path, query), {
      status: 503,
      error: { code: 'SERVICE_NOT_INITIALIZED', message: /TOGGL_API_TOKEN/ },
    });
  }
});

test('with no key, only this machine is served', async (t) => {
  const { api } = await setUp(t);
  const foreign: Record<string, string>[] = [
    { host: 'example.com' },
    { host: 'localhost.example.com' },
    { origin: 'https://example.com' },
    { origin: 'null' },
    { host: 'localhost:3000', origin: 'http://localhost:8080' },
    { 'x-forwarded-for': '127.0.0.1' },
    { forwarded: 'for=127.0.0.1' },
  ];
  for (const headers of foreign)
    t.has(await api.get('status', {}, headers), { status: 403, error: { code: 'FORBIDDEN' } });
  t.equal((await api.get('status', {}, { host: 'localhost:3000', origin: 'http://localhost:3000' })).status, 200);

  const { api: exposed } = await setUp(t, { env: { HOURBRIDGE_HOST: '0.0.0.0', PORT: '0' } });
  await t.rejects(startServer(exposed.app), { message: /HOURBRIDGE_API_KEY/ });
});

test('with a key, everything needs it but health and the API docs', async (t) => {
  const { api } = await setUp(t, { env: { HOURBRIDGE_API_KEY: 'an-invented-admin-key' } });
  for (const headers of [{}, { authorization: 'Bearer wrong' }] as Record<string, string>[]) {
    t.has(await api.get('status', {}, headers), {
      status: 401,
      headers: { 'www-authenticate': 'Bearer' },
      error: { code: 'UNAUTHORIZED' },
    });
  }
  t.equal(
    (await api.get('status', {}, { authorization: 'Bearer an-invented-admin-key', host: 'hours.example.com' })).status,
    200,
  );
  for (const path of ['/health', '/openapi.json', '/docs']) t.equal((await api.get(path)).status, 200, path);
});

test('the OpenAPI document has every route, and its page loads nothing from elsewhere', async (t) => {
  const { api } = await setUp(t);
  const { paths } = (await api.get('/openapi.json')).body;
  for (const { route } of OPERATIONS) {
    if (route) t.ok(paths[route.path.replace('*', '')][route.method.toLowerCase()], route.path);
  }
  const addresses = [...(await api.get('/docs')).text.matchAll(/(?:src|href)="([^"]+)"/g)].map(
    ([, address]) => address!,
  );
  t.ok(addresses.length > 2);
  for (const address of addresses) {
    const url = new URL(address, 'http://localhost/docs');
    t.strictSame([url.host, (await api.get(url.pathname)).status], ['localhost', 200], address);
  }
});
