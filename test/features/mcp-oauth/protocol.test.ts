import { test, type Test } from 'tap';
import { setUp, startApp } from '../../support/app.js';
import { PUBLIC_URL } from '../access/members.js';
import { ADMIN_KEY, bearer, postForm, signIn } from '../access/visitor.js';
import { CALLBACK, callTool, registered, STATE, statusWith } from './assistant.js';

const DAY = 86_400;
const ENV = { HOURBRIDGE_API_KEY: ADMIN_KEY, HOURBRIDGE_PUBLIC_URL: PUBLIC_URL };
const invalidGrant = { status: 400, body: { error: 'invalid_grant' } };

async function withAssistant(t: Test) {
  const app = await setUp(t, { env: ENV });
  return { ...app, user: await signIn(app.api, ADMIN_KEY), assistant: await registered(app.api) };
}

test('a 401 from /mcp leads to the metadata, whatever host the request names', async (t) => {
  const { api } = await withAssistant(t);
  const metadataPath = '/.well-known/oauth-protected-resource/mcp';
  const challenge = `resource_metadata="${PUBLIC_URL}${metadataPath}", scope="read write money"`;
  const stranger = { host: 'elsewhere.example' };
  t.equal((await api.post('/mcp', {}, stranger)).headers['www-authenticate'], `Bearer ${challenge}`);
  t.equal((await callTool(api, 'wrong')).headers['www-authenticate'], `Bearer error="invalid_token", ${challenge}`);
  t.equal((await api.get('users')).headers['www-authenticate'], 'Bearer');

  for (const path of [metadataPath, '/.well-known/oauth-protected-resource']) {
    const { body } = await api.get(path, {}, stranger);
    t.strictSame([body.resource, body.authorization_servers], [`${PUBLIC_URL}/mcp`, [PUBLIC_URL]]);
  }
  const { body } = await api.get('/.well-known/oauth-authorization-server', {}, stranger);
  t.strictSame([body.issuer, body.code_challenge_methods_supported], [PUBLIC_URL, ['S256']]);
  t.equal(body.client_id_metadata_document_supported, undefined);
});

test('there is no OAuth without a key, nor beyond localhost without a public address', async (t) => {
  const keyless = await setUp(t, { env: { HOURBRIDGE_PUBLIC_URL: PUBLIC_URL } });
  const unnamed = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  for (const [{ api }, headers, reason, challenge] of [
    [keyless, {}, /asks nobody/, undefined],
    [unnamed, { host: 'hours.example.com' }, /Set HOURBRIDGE_PUBLIC_URL/, 'Bearer'],
    [unnamed, { 'x-forwarded-proto': 'https' }, /Set HOURBRIDGE_PUBLIC_URL/, 'Bearer'],
  ] as const) {
    t.match(await api.get('/.well-known/oauth-authorization-server', {}, headers), { status: 404, text: reason });
    t.match(await api.post('/oauth/register', { redirect_uris: [CALLBACK] }, headers), { status: 404, text: reason });
    t.equal((await api.post('/mcp', undefined, headers)).headers['www-authenticate'], challenge);
  }
});

test('the answer carries the state and the issuer, and a denial carries no code', async (t) => {
  const { user, assistant } = await withAssistant(t);
  const answerTo = async (decision: string) =>
    Object.fromEntries(new URL(String((await assistant.decide(user, { decision })).headers.location)).searchParams);
  t.strictSame(await answerTo('deny'), { error: 'access_denied', state: STATE, iss: PUBLIC_URL });
  t.match(await answerTo('approve'), { code: /^[\w-]{43}$/, state: STATE, iss: PUBLIC_URL });
  t.match(await assistant.ask({ accept: 'text/html' }), { status: 303, headers: { location: /^\/sign-in\?next=/ } });
  t.equal((await assistant.decide({ ...user, 'sec-fetch-site': 'cross-site' })).status, 403);
});

test('a request that is wrong gets no consent form, no code and no redirect', async (t) => {
  const { user, assistant } = await withAssistant(t);
  const redirects = [
    `${CALLBACK}/more`,
    `${CALLBACK}?a=1`,
    `${CALLBACK}#a`,
    'https://assistant.example:444/callback',
    'x',
  ];
  const cases: (readonly [Record<string, string>, RegExp])[] = [
    ...redirects.map((redirect_uri) => [{ redirect_uri }, /not one of the addresses/] as const),
    [{ client_id: 'https://assistant.example/client.json' }, /not registered/],
    [{ code_challenge: '' }, /error=invalid_request/],
    [{ code_challenge_method: 'plain' }, /error=invalid_request/],
    [{ response_type: 'token' }, /error=unsupported_response_type/],
    [{ resource: 'https://other.example/mcp' }, /error=invalid_target/],
    [{ resource: `${PUBLIC_URL}/api/v1` }, /error=invalid_target/],
  ];
  for (const [changes, text] of cases) {
    for (const answer of [await assistant.ask(user, changes), await assistant.decide(user, changes)]) {
      t.match(answer, { status: 400, text }, JSON.stringify(changes));
      t.ok(answer.headers.location === undefined && !answer.text.includes('Approve'));
    }
  }
});

test('a code needs its own client, redirect, verifier and audience, within five minutes', async (t) => {
  const { api, clock, user, assistant } = await withAssistant(t);
  const { codeFrom, exchange } = assistant;
  const { client: other } = await registered(api);
  const wrong: Record<string, string>[] = [
    { client_id: other.client_id },
    { redirect_uri: `${CALLBACK}/more` },
    { code_verifier: 'another' },
    { code_verifier: '' },
  ];
  for (const changes of wrong) {
    const code = await codeFrom(user);
    t.match(await exchange(code, changes), invalidGrant, JSON.stringify(changes));
    t.match(await exchange(code), invalidGrant, 'and there is no second try');
  }

  const [early, late] = [await codeFrom(user), await codeFrom(user)];
  t.equal((await exchange(early, { resource: 'https://other.example/mcp' })).body.error, 'invalid_target');
  t.equal((await exchange(early, { grant_type: 'client_credentials' })).body.error, 'unsupported_grant_type');
  t.equal((await api.post('/oauth/token')).body.error, 'invalid_request');
  clock.advance(299);
  t.equal((await exchange(early, { resource: 'https://HOURS.example.com/mcp/' })).status, 200);
  clock.advance(1);
  t.match(await exchange(late), invalidGrant);
});

test('a code that is used again is refused, and ends what its first use gave', async (t) => {
  const { api, user, assistant } = await withAssistant(t);
  const code = await assistant.codeFrom(user);
  const { body: tokens } = await assistant.exchange(code);
  t.equal(await statusWith(api, tokens.access_token), 200);
  t.match(await assistant.exchange(code), invalidGrant);
  t.equal(await statusWith(api, tokens.access_token), 401);
  t.match(await assistant.refresh(tokens.refresh_token), invalidGrant);
});

test('a refresh token works once among all processes, and a second use ends the grant', async (t) => {
  const { api, env, clock, user, assistant } = await withAssistant(t);
  const first = await assistant.connect(user);
  t.match(await (await registered(api)).refresh(first.refresh_token), invalidGrant, "not another client's");
  t.match(await assistant.refresh(first.access_token), invalidGrant);
  const { body: second } = await assistant.refresh(first.refresh_token);
  t.equal(await statusWith(api, second.access_token), 200);

  const other = await startApp(t, env, { clock });
  t.match(await assistant.refresh(first.refresh_token, other), invalidGrant);
  t.equal(await statusWith(api, second.access_token), 401);
  t.match(await assistant.refresh(second.refresh_token), invalidGrant);

  const { refresh_token: raced } = await assistant.connect(user);
  const answers = await Promise.all([assistant.refresh(raced), assistant.refresh(raced, other)]);
  t.strictSame(answers.map(({ status }) => status).sort(), [200, 400]);
});

test('renewals that are sent together are one use of the refresh token', async (t) => {
  const { api, user, assistant } = await withAssistant(t);
  const { refresh_token: token } = await assistant.connect(user);
  const [first, second] = await Promise.all([assistant.refresh(token), assistant.refresh(token)]);
  t.strictSame(second.body, first.body);
  t.equal(await statusWith(api, first.body.access_token), 200);
  t.has(await assistant.refresh(token), invalidGrant);
});

test('an access token lasts an hour, and a grant 30 days from its last renewal', async (t) => {
  const { api, clock, user, assistant } = await withAssistant(t);
  const first = await assistant.connect(user);
  clock.advance(3599);
  t.equal(await statusWith(api, first.access_token), 200);
  clock.advance(1);
  for (let count = 0; count < 21; count++) await statusWith(api, first.access_token);
  t.equal(await statusWith(api, first.access_token), 401, 'and trying it is not taken for guessing keys');

  clock.advance(29 * DAY);
  const { body: second } = await assistant.refresh(first.refresh_token);
  clock.advance(30 * DAY - 1);
  t.equal((await api.get('grants', {}, bearer(ADMIN_KEY))).data.length, 1);
  clock.advance(1);
  t.match(await assistant.refresh(second.refresh_token), invalidGrant);
  t.strictSame((await api.get('grants', {}, bearer(ADMIN_KEY))).data, []);
});

test('a token is for /mcp at this address alone, and is neither stored nor logged', async (t) => {
  const { api, env, clock, user, assistant } = await withAssistant(t);
  const { access_token: token, refresh_token: refreshToken } = await assistant.connect(user);
  t.match(await api.get('users', {}, bearer(token)), { status: 401, error: { message: /\/mcp only/ } });
  t.equal((await postForm(api, '/sign-in', { key: token })).status, 401);
  t.equal((await api.post('/fibery/validate', { fields: { key: token } })).status, 401);
  t.equal((await api.post(`/mcp?access_token=${token}`)).status, 401);
  t.equal(await statusWith(api, refreshToken), 401);

  const copy = await startApp(t, { ...env, HOURBRIDGE_PUBLIC_URL: 'https://staging.example.com' }, { clock });
  t.equal(await statusWith(copy, token), 401);
  const refresh = { grant_type: 'refresh_token', refresh_token: refreshToken, resource: '' };
  t.match(await assistant.token(refresh, {}, copy), invalidGrant);
  t.equal(await statusWith(api, token), 200);

  const kept = JSON.stringify([api.app.db.all('SELECT * FROM oauth_tokens'), api.logs]);
  t.notOk(kept.includes(token) || kept.includes(refreshToken));
});
