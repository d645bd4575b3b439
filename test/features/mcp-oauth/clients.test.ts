import { test, type Test } from 'tap';
import { registerClient } from '../../../src/features/mcp-oauth/clients.js';
import { setUp } from '../../support/app.js';
import { PUBLIC_URL } from '../access/members.js';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { CALLBACK, registered } from './assistant.js';

const user = bearer(ADMIN_KEY);
const withOAuth = (t: Test) => setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY, HOURBRIDGE_PUBLIC_URL: PUBLIC_URL } });

test('a redirect is https or on the device, where any port will do', async (t) => {
  const { api } = await withOAuth(t);
  for (const redirect_uris of [
    undefined,
    [],
    [CALLBACK, 'http://assistant.example/'],
    ['http://localhost.example/'],
    ['javascript:alert(1)'],
    ['https://trusted.example@other.example/'],
    [`${CALLBACK}#`],
    [`${CALLBACK}\r\na: b`],
  ]) {
    t.equal((await registered(api, { redirect_uris })).client.error, 'invalid_redirect_uri', String(redirect_uris));
  }

  const { ask, codeFrom, exchange } = await registered(api, { redirect_uris: ['http://localhost:4000/callback'] });
  const redirect_uri = 'http://localhost:5000/callback';
  t.match((await ask(user, { redirect_uri })).text, 'a program on this device');
  t.equal((await exchange(await codeFrom(user, { redirect_uri }), { redirect_uri })).status, 200);
  t.equal((await ask(user, { redirect_uri: 'http://localhost:5000/other' })).status, 400);
});

test('a client’s name stays text, and the page says where access really goes', async (t) => {
  const { api } = await withOAuth(t);
  const { ask } = await registered(api, { client_name: `<b>Bank\u202E\n${'x'.repeat(500)}` });
  t.match((await ask(user)).text, /<bdi>&lt;b>Bank x{51}…<\/bdi>.*<strong>assistant\.example<\/strong>/);
  t.equal((await registered(api, { client_name: null })).client.client_name, 'Unnamed assistant');
});

test('a client that asked for a secret must show it', async (t) => {
  const { api } = await withOAuth(t);
  const { client, codeFrom, exchange } = await registered(api, { token_endpoint_auth_method: 'client_secret_post' });
  const code = await codeFrom(user);
  for (const client_secret of ['', 'wrong']) {
    t.match(await exchange(code, { client_secret }), { status: 401, body: { error: 'invalid_client' } });
  }
  t.equal((await exchange(code, { client_secret: client.client_secret })).status, 200);
  const { client: refused } = await registered(api, { token_endpoint_auth_method: 'private_key_jwt' });
  t.equal(refused.error, 'invalid_client_metadata');
});

test('registration is limited for each address, and clients that nobody approved are pruned', async (t) => {
  const { api, clock } = await withOAuth(t);
  const count = () => api.app.db.column<number>('SELECT count(*) FROM oauth_clients')[0];
  const approved = await registered(api);
  await approved.connect(user);
  const forgotten = await registered(api);
  for (let made = 2; made < 20; made++) await registered(api);
  t.match(await api.post('/oauth/register', { redirect_uris: [CALLBACK] }), {
    status: 429,
    headers: { 'retry-after': /\d/ },
  });
  t.equal(count(), 20);

  const register = () => registerClient(api.app, { redirect_uris: [CALLBACK] });
  clock.advance(86_400);
  t.equal((await forgotten.ask(user)).status, 400);
  register();
  t.equal(count(), 2);
  api.app.db.write(() => Array.from({ length: 1010 }, register));
  t.equal(count(), 1001);
  t.equal((await approved.ask(user)).status, 200);
});
