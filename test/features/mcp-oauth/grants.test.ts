import { test } from 'tap';
import { accessTokens } from '../../../src/features/mcp-oauth/access-tokens.js';
import { BEN } from '../../fakes/toggl-data.js';
import { startApp } from '../../support/app.js';
import { signInAs, withMembers } from '../access/members.js';
import { ADMIN_KEY, bearer, postForm } from '../access/visitor.js';
import { callTool, registered, statusWith } from './assistant.js';

const BOTH = { write: 'on', money: 'on' };
const admin = bearer(ADMIN_KEY);

test('a token has what was asked for, ticked and the owner’s own, and is never an admin', async (t) => {
  const { api } = await withMembers(t, {
    HOURBRIDGE_ADMINS: 'ana@example.com',
    HOURBRIDGE_TEAM_VIEWERS: 'cho@example.com',
  });
  const { ask, connect } = await registered(api);
  const [ana, ben, cho] = await Promise.all(['ana', 'ben', 'cho'].map((name) => signInAs(api, `${name}@example.com`)));
  const reader = bearer(api.app.access.createKey({ name: 'Reader', level: 'read' }).key);
  async function rights(user: Record<string, string>, fields: Record<string, string> = {}) {
    const { access_token: token, scope } = await connect(user, fields);
    const { level, person, writesFor, seesMoney } = (await accessTokens(api.app).callerWith(token))!;
    return `${scope}: ${[level, person, writesFor && `writes for ${writesFor}`, seesMoney].filter(Boolean).join(', ')}`;
  }
  t.equal(await rights(ana!), 'read: read');
  t.equal(await rights(ana!, BOTH), 'read write money: write, true');
  t.equal(await rights(ana!, { ...BOTH, scope: 'read offline_access' }), 'read: read');
  t.equal(await rights(ben!, BOTH), 'read write: write, 102');
  t.equal(await rights(cho!), 'read: read');
  t.equal(await rights(cho!, BOTH), 'read write: read, writes for 103');
  t.equal(await rights(reader, BOTH), 'read: read');

  const boxes = async (user: Record<string, string>) =>
    Array.from((await ask(user)).text.matchAll(/type="checkbox" name="(\w+)"/g), ([, name]) => name);
  t.strictSame([await boxes(ana!), await boxes(ben!), await boxes(reader)], [['write', 'money'], ['write'], []]);
});

test('a grant shrinks with its owner’s rights, and does not grow with them', async (t) => {
  const { api, env, clock } = await withMembers(t, { HOURBRIDGE_ADMINS: 'ana@example.com' });
  const { connect } = await registered(api);
  const anas = await connect(await signInAs(api, 'ana@example.com'), BOTH);
  const bens = await connect(await signInAs(api, 'ben@example.com'), BOTH);
  t.equal((await callTool(api, anas.access_token)).answer.data.length, 4);

  const swapped = await startApp(t, { ...env, HOURBRIDGE_ADMINS: 'ben@example.com' }, { clock });
  for (const { access_token: token } of [anas, bens]) {
    t.equal((await callTool(swapped, token)).answer.data.length, 1);
    t.equal((await accessTokens(swapped.app).callerWith(token))!.seesMoney, false);
  }
});

test('a viewer of the team who becomes an admin has still agreed to changes of their own time only', async (t) => {
  const { api, env, clock } = await withMembers(t, { HOURBRIDGE_TEAM_VIEWERS: 'ben@example.com' });
  const { access_token: token } = await (await registered(api)).connect(await signInAs(api, 'ben@example.com'), BOTH);
  const promoted = await startApp(t, { ...env, HOURBRIDGE_ADMINS: 'ben@example.com' }, { clock });
  t.has(await accessTokens(promoted.app).callerWith(token), { level: 'read', writesFor: String(BEN) });
});

test('a grant ends with its key, its member or a change of HOURBRIDGE_API_KEY', async (t) => {
  const { api, env, toggl, clock } = await withMembers(t, {
    HOURBRIDGE_API_KEY: ADMIN_KEY,
    HOURBRIDGE_CACHE_TTL_SECONDS: '60',
  });
  const { connect, codeFrom, exchange, refresh } = await registered(api);
  const key = api.app.access.createKey({ name: 'Reader', level: 'read' });
  const ben = await signInAs(api, 'ben@example.com');
  const [keys, bens, admins] = [await connect(bearer(key.key)), await connect(ben), await connect(admin)];
  const unusedCode = await codeFrom(bearer(key.key));

  await api.delete(`keys/${key.id}`, admin);
  toggl.users[1]!.deactivated = true;
  clock.advance(60);
  t.equal((await refresh(bens.refresh_token)).body.error, 'invalid_grant');
  t.equal((await api.get('grants', {}, admin)).data.length, 1);
  t.equal((await exchange(unusedCode)).body.error, 'invalid_grant');
  t.equal(await statusWith(api, keys.access_token), 401);
  toggl.users[1]!.deactivated = false;
  clock.advance(60);
  t.equal(await statusWith(api, bens.access_token), 401, 'and does not come back with the member');

  const { body: renewed } = await refresh(admins.refresh_token);
  t.equal(await statusWith(api, renewed.access_token), 200);
  const changed = await startApp(t, { ...env, HOURBRIDGE_API_KEY: 'another-key' }, { clock });
  t.equal(await statusWith(changed, renewed.access_token), 401);
});

test('neither a session nor a grant passes to whoever gets the address next', async (t) => {
  const { api, toggl, clock } = await withMembers(t, { HOURBRIDGE_CACHE_TTL_SECONDS: '60' });
  const ben = await signInAs(api, 'ben@example.com');
  const { access_token: token } = await (await registered(api)).connect(ben);
  toggl.users[1]!.deactivated = true;
  toggl.users[2]!.email = 'ben@example.com';
  clock.advance(60);
  t.strictSame((await api.get('grants', {}, await signInAs(api, 'ben@example.com'))).data, []);
  t.strictSame([(await api.get('users', {}, ben)).status, await statusWith(api, token)], [401, 401]);
});

test('a long outage at Toggl does not use up a member’s refresh token', async (t) => {
  const { api, toggl, clock } = await withMembers(t);
  const { connect, refresh } = await registered(api);
  const { refresh_token: token } = await connect(await signInAs(api, 'ben@example.com'));
  toggl.intercept(() => ({ status: 500 }));
  clock.advance(2 * 86_400);
  t.equal((await refresh(token)).body.error, 'temporarily_unavailable');
  toggl.intercept();
  clock.advance(300);
  t.equal((await refresh(token)).status, 200);
});

test('people list and revoke their own grants, an admin anyone’s, and a client its own', async (t) => {
  const { api } = await withMembers(t, { HOURBRIDGE_API_KEY: ADMIN_KEY });
  const { client, connect } = await registered(api);
  const [ben, cho] = [await signInAs(api, 'ben@example.com'), await signInAs(api, 'cho@example.com')];
  const reader = bearer(api.app.access.createKey({ name: 'Reader', level: 'read' }).key);
  const tokens: string[] = [];
  for (const user of [ben, cho, reader, admin]) tokens.push((await connect(user)).access_token);
  const idsOf = async (user: Record<string, string>) =>
    (await api.get('grants', {}, user)).data.map(({ id }: any) => id).join();
  t.strictSame([await idsOf(ben), await idsOf(reader), await idsOf(admin)], ['1', '3', '1,2,3,4']);
  t.strictSame((await api.get('grants', {}, ben)).data[0], {
    id: '1',
    client_name: 'Sample assistant',
    redirect_host: 'assistant.example',
    email: 'ben@example.com',
    key_id: null,
    user_id: String(BEN),
    scopes: ['read'],
    created_at: '2026-10-12T08:00:00Z',
    renewed_at: '2026-10-12T08:00:00Z',
  });

  for (const id of [2, 3, 4]) t.equal((await api.delete(`grants/${id}`, ben)).status, 404);
  t.equal((await api.delete('grants/4', reader)).status, 404);
  t.equal((await postForm(api, '/assistants/1/revoke', {}, ben)).status, 303);
  t.equal((await api.delete('grants/2', admin)).status, 200);
  const { client: other } = await registered(api);
  await postForm(api, '/oauth/revoke', { client_id: client.client_id, token: tokens[2]! });
  await postForm(api, '/oauth/revoke', { client_id: other.client_id, token: tokens[3]! });
  t.strictSame(await Promise.all(tokens.map((token) => statusWith(api, token))), [401, 401, 401, 200]);
});
