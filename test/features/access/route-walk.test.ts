import { test } from 'tap';
import { startFakeServer } from '../../fakes/http.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { OPERATIONS } from '../../support/interface.js';
import { ADMIN_KEY, bearer, signIn } from './visitor.js';
import { namesOf, NOT_BENS, SHARED, walk, type Headers, type Input, type Route } from './walk.js';
import { isMcp, walkable } from './walkable.js';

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
  /^\/statement\/:token$/,
  /^\/webhooks\/toggl$/,
  /^\/fibery(\/.*)?$/,
];

/** The routes, other than GET, that a read key may call. Each checks the level, or keeps to the caller's own grants. */
const OPEN_TO_READERS = [
  /^\/api\/v1\/sync$/,
  /^\/api\/v1\/tools\//,
  /^\/mcp$/,
  /^\/sign-out$/,
  /^\/oauth\/authorize$/,
  /^\/(api\/v1\/grants|assistants)\//,
];

/** What gives Ana and Cho away. The caller who is limited to one person is Ben. */
const OTHERS = /Ana Example|Cho Example|ana@example|cho@example|confidential/i;
const ALL_SCOPES = { write: 'on', money: 'on' };

/** What would change something, given the right. `entry` is one that the caller must not be able to assign. */
const changes = (entry: string): Input[] => [
  {},
  { id: '1' },
  { name: 'Mine', level: 'admin' },
  { pattern: 'Confidential call', entity: SHARED },
  { description: 'Confidential call', entity: SHARED },
  { entry_ids: entry, entity: SHARED },
  { action: 'create', content: 'Mine' },
  { widget: 'total' },
  { force: 'true' },
];

test('with no proof, every route is refused unless it is listed as public, under either sign-in', async (t) => {
  const provider = await startFakeServer(() => ({ status: 404 }));
  t.teardown(() => provider.close());
  const byProvider = { OIDC_ISSUER: provider.url, OIDC_CLIENT_ID: 'id', OIDC_CLIENT_SECRET: 'invented' };

  for (const [sample, env] of [
    ['POST /sign-in/mail', {}],
    ['GET /sign-in/callback', { ...byProvider, HOURBRIDGE_MAIL_SIGN_IN: 'false', DIGEST_TO: 'team@example.com' }],
  ] as const) {
    const { api, allRoutes } = await walkable(t, env);
    const found = namesOf(allRoutes);
    t.ok(['GET /', 'POST /api/v1/keys', 'GET /openapi.json', sample].every((name) => found.includes(name)));
    const open = allRoutes.filter(({ access }) => access === 'public');
    t.same(namesOf(open.filter(({ url }) => !PUBLIC.some((pattern) => pattern.test(url)))), []);

    const answers = await walk(api, allRoutes, {});
    t.same(namesOf(answers.filter(({ route, status }) => route.access !== 'public' && status !== 401)), []);
    t.same(namesOf(answers.filter(({ said }) => OTHERS.test(said))), []);
    t.equal((await api.get('/no-such-route')).status, 401);
  }
});

test('a proof that has ended opens nothing, and an OAuth token opens /mcp alone', async (t) => {
  const { api, toggl, clock, routes, member, connect, token } = await walkable(t);
  const key = api.app.access.createKey({ name: 'Gone', level: 'admin' });
  const expired = await connect(await member('ana'));
  const ended: Record<string, Headers> = {
    'a revoked key': bearer(key.key),
    'its browser': await signIn(api, key.key),
    'a deactivated member': await member('ben'),
    'an expired token': bearer(expired.access_token),
    'a refresh token': bearer(expired.refresh_token),
  };
  await api.delete(`keys/${key.id}`, bearer(ADMIN_KEY));
  toggl.users[1]!.deactivated = true;
  clock.advance(3600);

  const opened = async (caller: Headers) =>
    namesOf((await walk(api, routes, caller)).filter(({ status }) => status !== 401));
  for (const [kind, caller] of Object.entries(ended)) t.same(await opened(caller), [], kind);
  t.same(await opened(await token(await member('ana'), ALL_SCOPES)), ['GET /mcp', 'POST /mcp', 'DELETE /mcp']);
});

test('a read key, or a token that may only read, changes nothing on any route', async (t) => {
  const { api, routes, entries, key, token, member, stored, outsideWrites } = await walkable(t);
  const [reader, assistant] = [await key({ level: 'read' }), await token(await member('ana'))];
  const before = stored();
  const answers = await walk(api, routes, reader, changes(entries.ben));
  await walk(api, routes.filter(isMcp), assistant, changes(entries.ben));

  const mustRefuse = ({ method, url }: Route) => method !== 'GET' && !OPEN_TO_READERS.some((open) => open.test(url));
  t.same(namesOf(answers.filter(({ route, status }) => mustRefuse(route) && status !== 403)), []);
  t.same(stored(), before);
  t.same(outsideWrites(), []);
  t.same(
    OPERATIONS.filter((one) => one.changes && one.access === 'read' && !('accessFor' in one)).map(({ name }) => name),
    ['revoke_grant'],
    'any other operation that readers may call and that can change something raises its level by input',
  );
});

test('a member who is no admin assigns their own entries, and changes nothing else, here or outside', async (t) => {
  const { api, routes, entries, token, member, stored, outsideWrites } = await walkable(t);
  const changing = routes.filter(({ method }) => method !== 'GET');

  for (const name of ['ben', 'cho'] as const) {
    const [browser, assistant] = [await member(name), await token(await member(name), ALL_SCOPES)];
    const before = stored();
    await walk(api, changing, browser, changes(entries.ana));
    await walk(api, changing.filter(isMcp), assistant, changes(entries.ana));
    t.same(stored(), before, name);

    const own = [{ entry_ids: entries[name], entity: SHARED }];
    t.equal((await api.post('assignments', own[0], await member(name))).status, 200);
    t.match((await walk(api, changing.filter(isMcp), assistant, own))[0]!.said, '"status":"success"');
  }
  t.same(outsideWrites(), []);

  await walk(api, changing.filter(isMcp), await token(await member('ana'), ALL_SCOPES), changes(entries.ana));
  t.notSame(outsideWrites(), [], "the same calls by an admin's assistant do write");
});

test('a member gets the answers of a key with the same rights', async (t) => {
  const { api, routes, key, member } = await walkable(t);
  const statuses = async (caller: Headers, some: Route[]) =>
    (await walk(api, some, caller)).map(({ name, status }) => `${name} ${status}`);
  const reading = routes.filter(({ method, access }) => method === 'GET' && access !== 'write');
  const ofOnePerson = await key({ level: 'write', user_id: String(BEN) });
  t.same(await statuses(await member('ben'), routes), await statuses(ofOnePerson, routes));
  t.same(await statuses(await member('cho'), reading), await statuses(await key({ level: 'read' }), reading));
  t.same(await statuses(await member('ana'), reading), await statuses(bearer(ADMIN_KEY), reading));
});

test('a cookie sent from another site changes nothing on any route', async (t) => {
  const { api, routes, member } = await walkable(t);
  const changing = routes.filter(({ method }) => method !== 'GET');
  for (const browser of [await signIn(api, ADMIN_KEY), await member('ana')]) {
    const answers = await walk(api, changing, { ...browser, 'sec-fetch-site': 'cross-site' });
    t.same(namesOf(answers.filter(({ status }) => status !== 403)), []);
  }
});

test('no answer to a key, member or token that is limited to one person tells of anyone else', async (t) => {
  const { api, routes, key, token, member } = await walkable(t);
  const inputs: Input[] = [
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
  type Answers = Awaited<ReturnType<typeof walk>>;
  const telling = (answers: Answers, pattern: RegExp) => namesOf(answers.filter(({ said }) => pattern.test(said)));
  // Whoever may assign time is offered the titles of open work, in the review alone.
  const withoutOffers = (answers: Answers) =>
    answers.map((answer) =>
      JSON.stringify([answer.request.url, answer.request.payload]).includes('review')
        ? { ...answer, said: answer.said.replaceAll('Confidential merger', '') }
        : answer,
    );

  const samples = [
    'GET /',
    'GET /downloads/report.xlsx',
    'GET /api/v1/entries',
    `GET /entities/${SHARED}`,
    'POST /mcp',
  ];
  const missingFrom = (names: string[]) => samples.filter((name) => !names.includes(name));
  const sampled = routes.filter(({ url }) => /^\/($|downloads\/|api\/v1\/entries$|entities\/|mcp$)/.test(url));
  const ofTheTeam = await walk(api, sampled, await key({}), inputs);
  t.same(missingFrom(telling(ofTheTeam, OTHERS)), [], 'a key for the whole team does see them');

  const ofAKey = await walk(api, routes, await key({ user_id: 'ben@example.com' }), inputs);
  t.same(telling(ofAKey, OTHERS), [], 'a read key');
  t.same(missingFrom(telling(ofAKey, /Ben Example/)), [], 'its own person is there');
  const ofAMember = await walk(api, routes, await member('ben'), inputs);
  t.same(telling(withoutOffers(ofAMember), OTHERS), [], 'a member');
  t.same(missingFrom(telling(ofAMember, /Ben Example/)), []);
  const ofAToken = await walk(api, routes.filter(isMcp), await token(await member('ben'), ALL_SCOPES), inputs);
  t.same(telling(withoutOffers(ofAToken), OTHERS), [], 'a token');
  t.same(telling(ofAToken, /Ben Example/), ['POST /mcp']);
});
