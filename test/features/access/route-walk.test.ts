import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import ExcelJS from 'exceljs';
import type { FastifyInstance, InjectOptions, RouteOptions } from 'fastify';
import { test, type Test } from 'tap';
import { ANA, BEN, CHO } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { setUp } from '../../support/app.js';
import { OPERATIONS } from '../../support/interface.js';
import { planTasks, task } from '../dashboard/plans.js';
import { ADMIN_KEY, bearer, signIn } from './visitor.js';

/** Every route that answers without a key. Adding one here is a decision: it must be harmless, or carry its own proof. */
const PUBLIC = [
  /^\/health$/,
  /^\/(docs(\/.*)?|openapi\.json)$/,
  /^\/sign-in(\/(provider|callback|mail|link))?$/,
  /^\/\.well-known\/oauth-/,
  /^\/oauth\/(register|token|revoke)$/,
  /^\/assets\/[\w.]+$/,
  /^\/embed\/:token(\/badge\.svg)?$/,
  /^\/oembed$/,
  /^\/webhooks\/toggl$/,
  /^\/fibery(\/.*)?$/,
];

/** The routes, other than GET, that a read key may call. Each checks the level of what it is asked to do. */
const OPEN_TO_READERS = [
  /^\/api\/v1\/sync$/,
  /^\/api\/v1\/tools\//,
  /^\/mcp$/,
  /^\/sign-out$/,
  /^\/oauth\/authorize$/,
  /^\/(api\/v1\/grants|assistants)\//,
];

/** What gives Ana and Cho away. The one-person key is Ben's. */
const OTHERS = /Ana Example|Cho Example|ana@example|cho@example|confidential/i;

const TOOLS = OPERATIONS.filter(({ tool }) => tool);
const SHARED = 'fibery:scrum/task/1';
const NOT_BENS = 'fibery:scrum/task/2';

interface Route {
  method: string;
  url: string;
  isPublic: boolean;
}

/** A busy app, and its routes as Fastify registers them, so that no list here can fall behind. */
async function walkable(t: Test) {
  const registered: RouteOptions[] = [];
  const watch = (message: unknown) =>
    void (message as { fastify: FastifyInstance }).fastify.addHook('onRoute', (route) => void registered.push(route));
  subscribe('fastify.initialization', watch);
  const { api, toggl } = await setUp(t, {
    env: {
      HOURBRIDGE_API_KEY: ADMIN_KEY,
      HOURBRIDGE_ALLOW_WRITES: 'true',
      HOURBRIDGE_RATE_LIMIT_PER_MINUTE: '0',
      TOGGL_WEBHOOK_SECRET: 'a-webhook-secret-for-tests',
    },
  }).finally(() => unsubscribe('fastify.initialization', watch));
  const routes: Route[] = registered.flatMap(({ method, url, config }) =>
    [method].flat().map((one) => ({ method: one, url, isPublic: config?.access === 'public' })),
  );

  const assignees = toggl.users.map(({ name, email }) => ({ name, email }));
  planTasks(api, { 1: { assignees, estimateSeconds: 60 }, 2: { title: 'Confidential merger', parent: task(1) } });
  for (const day of ['2026-10-06', '2026-10-12']) {
    toggl.addAll([
      { user: BEN, start: `${day}T00:10`, description: 'Shared work #1 [Scrum] [Task]' },
      { user: BEN, start: `${day}T00:20`, description: 'Reading about a merger' },
      {
        user: ANA,
        start: `${day}T22:00`,
        description: 'Confidential wording #1 [Scrum] [Task] [Confidential project]',
      },
      { user: ANA, start: `${day}T22:30`, description: 'Confidential call', seconds: 50_000 },
      { user: CHO, start: `${day}T09:00`, description: 'Confidential draft #2 [Scrum] [Task]' },
    ]);
  }
  toggl.add({ user: ANA, start: '2026-10-12T09:00', description: 'Confidential timer', seconds: null });

  const admin = bearer(ADMIN_KEY);
  await api.get('reports/summary', { period: '2026-10' }, admin);
  await api.post('links', { pattern: 'Confidential rule', entity: NOT_BENS }, admin);
  await api.post('embeds', { widget: 'people', title: 'Confidential embed' }, admin);
  const keyFor = async (input: object): Promise<string> =>
    (await api.post('keys', { name: 'Test', ...input }, admin)).data.key;
  return { api, toggl, routes, keyFor };
}

const nameOf = ({ method, url }: Route) => `${method} ${url}`;

function pathsOf({ url }: Route) {
  if (url.startsWith('/api/v1/tools/')) return TOOLS.map(({ name }) => `/api/v1/tools/${name}`);
  if (url.endsWith('*')) return [SHARED, NOT_BENS].map((key) => url.replace('*', key));
  return [...new Set(['1', ANA, BEN].map((id) => url.replace(/:\w+/g, String(id))))];
}

/** Many ways to call a route. Most suit only a few routes, and the rest refuse them. */
function requestsTo(route: Route, inputs: Record<string, string>[]): InjectOptions[] {
  const method = route.method as 'GET' | 'POST';
  if (route.url === '/mcp' && method === 'POST') {
    const headers = { accept: 'application/json, text/event-stream' };
    return TOOLS.flatMap(({ name }) =>
      inputs.map((input) => {
        const payload = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: input } };
        return { method, url: route.url, headers, payload };
      }),
    );
  }
  return pathsOf(route).flatMap((url) =>
    inputs.map((input) => (method === 'POST' ? { method, url, payload: input } : { method, url, query: input })),
  );
}

test('without a key, every route is refused unless it is listed as public', async (t) => {
  const { api, routes } = await walkable(t);
  t.ok(
    ['GET /', 'POST /api/v1/keys', 'GET /openapi.json'].every((name) => routes.map(nameOf).includes(name)),
    'routes are found',
  );

  for (const route of routes) {
    const isListed = PUBLIC.some((pattern) => pattern.test(route.url));
    if (route.isPublic) t.ok(isListed, `${nameOf(route)} is meant to be public`);
    for (const request of requestsTo(route, [{}])) {
      const { status, text } = await api.request(request);
      if (!route.isPublic && status !== 401) t.fail(`${nameOf(route)} answered ${status}`);
      if (OTHERS.test(text)) t.fail(`${nameOf(route)} tells of the team`);
    }
  }
  t.equal((await api.get('/no-such-route')).status, 401);
});

test('a read key changes nothing on any route', async (t) => {
  const { api, toggl, routes, keyFor } = await walkable(t);
  const headers = bearer(await keyFor({ level: 'read' }));
  const { db } = api.app;
  const tables = ['access_keys', 'link_rules', 'assignments', 'embeds', 'entries'];
  const contents = () => tables.map((table) => db.all(`SELECT * FROM ${table}`));
  const before = contents();
  const inputs: Record<string, string>[] = [
    {},
    { id: '1' },
    { name: 'Mine', level: 'admin' },
    { pattern: 'Confidential call', entity: SHARED },
    { description: 'Confidential call', entity: SHARED },
    { widget: 'total' },
    { force: 'true' },
  ];

  for (const route of routes.filter(({ isPublic, method }) => !isPublic && method !== 'HEAD')) {
    const mustRefuse = route.method !== 'GET' && !OPEN_TO_READERS.some((open) => open.test(route.url));
    const statuses = new Set<number>();
    for (const request of requestsTo(route, inputs)) {
      statuses.add((await api.request({ ...request, headers: { ...request.headers, ...headers } })).status);
    }
    if (mustRefuse) t.same([...statuses], [403], nameOf(route));
  }
  t.same(contents(), before);
  t.same(
    toggl.requests.filter((request) => request.method !== 'GET' && !isReport(request)),
    [],
  );
  t.same(
    OPERATIONS.filter((one) => one.changes && one.access === 'read' && !('accessFor' in one)).map(({ name }) => name),
    ['revoke_grant'],
    'an operation that readers may call and that can change something raises its level by input',
  );
});

test('a cookie sent from another site changes nothing on any route', async (t) => {
  const { api, routes } = await walkable(t);
  const headers = { ...(await signIn(api, ADMIN_KEY)), 'sec-fetch-site': 'cross-site' };
  for (const route of routes.filter(({ isPublic, method }) => !isPublic && !['GET', 'HEAD'].includes(method))) {
    t.equal((await api.request({ ...requestsTo(route, [{}])[0], headers })).status, 403, nameOf(route));
  }
});

test('no answer to a one-person key tells of anyone else', async (t) => {
  const { api, routes, keyFor } = await walkable(t);
  const inputs: Record<string, string>[] = [
    {},
    { period: '2026-10' },
    { user_id: String(ANA) },
    { entity: SHARED, include_descendants: 'true' },
    { entity: NOT_BENS },
    { query: 'merger' },
    { group_by: 'user,entity,root,project,description' },
    { format: 'csv' },
    { format: 'xlsx' },
  ];

  async function routesThatTell(key: string, pattern: RegExp, mayAssign = false) {
    const telling = new Set<string>();
    for (const route of routes.filter(({ isPublic, method }) => !isPublic && method !== 'HEAD')) {
      for (const request of requestsTo(route, inputs)) {
        const { headers, bytes, text } = await api.request({
          ...request,
          headers: { ...request.headers, ...bearer(key) },
        });
        const isWorkbook = String(headers['content-type']).includes('spreadsheetml');
        const sheets = isWorkbook ? (await new ExcelJS.Workbook().xlsx.load(bytes as never)).worksheets : [];
        const said = isWorkbook ? JSON.stringify(sheets.map((sheet) => sheet.getSheetValues())) : text;
        // Whoever may assign time is offered the titles of open work, in the review alone.
        const isOffer = mayAssign && JSON.stringify([request.url, request.payload]).includes('review');
        if (pattern.test(isOffer ? said.replaceAll('Confidential merger', '') : said))
          telling.add(`${route.method} ${request.url as string}`);
      }
    }
    return [...telling];
  }

  const samples = ['GET /', 'GET /downloads/report.xlsx', 'GET /api/v1/entries', `GET /entities/${SHARED}`];
  const missingFrom = (telling: string[]) => samples.filter((name) => !telling.includes(name));
  t.same(missingFrom(await routesThatTell(await keyFor({}), OTHERS)), [], 'a key for the whole team does see them');
  for (const level of ['read', 'write']) {
    const key = await keyFor({ level, user_id: 'ben@example.com' });
    t.same(await routesThatTell(key, OTHERS, level === 'write'), [], level);
    if (level === 'read') t.same(missingFrom(await routesThatTell(key, /Ben Example/)), [], 'its own person is there');
  }
});
