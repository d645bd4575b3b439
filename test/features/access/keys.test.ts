import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'tap';
import { requireMoney } from '../../../src/core/callers.js';
import { BEN } from '../../fakes/toggl-data.js';
import { fakeToggl, setUp, startApp, togglEnv } from '../../support/app.js';
import { run, startServer } from '../../support/executable.js';
import { ADMIN_KEY, bearer, signIn } from './visitor.js';

const admin = bearer(ADMIN_KEY);

test('a key made or revoked on the command line counts at once in a running server', async (t) => {
  const env = togglEnv(t, await fakeToggl(t));
  const { url } = await startServer(t, env);
  const statusWith = async (headers = {}) => (await fetch(`${url}/api/v1/reports/summary`, { headers })).status;
  t.equal(await statusWith(), 200);

  const { stdout, stderr } = await run(t, ['keys', 'create', 'Finance'], env);
  t.match(stdout, /^hbk_[\w-]{43}\n$/, 'stdout is the key alone');
  t.match(stderr, 'from now on the server asks everyone for one');
  const key = bearer(stdout.trim());
  t.same([await statusWith(), await statusWith(key), await statusWith(key)], [401, 200, 200]);

  t.match(await run(t, ['keys', 'revoke', '1'], env), { code: 2, stderr: /--yes/ });
  t.match(await run(t, ['keys', 'revoke', '1', '--yes'], env), { code: 0, stderr: /No key is left/ });
  t.same([await statusWith(), await statusWith(key)], [401, 401]);
  t.match((await run(t, ['keys', 'list'], env)).stdout, /1 +Finance +read +everyone +\S+Z +\S+Z/);
});

test('revoking the last key opens nothing, even after a restart', async (t) => {
  const { api, env } = await setUp(t);
  const { data } = await api.post('keys', { name: 'Only one', level: 'admin' });
  t.equal((await api.delete(`keys/${data.id}`, bearer(data.key))).status, 200);
  t.equal((await api.get('users')).status, 401);
  t.equal((await (await startApp(t, env)).get('users')).status, 401);
});

test('a stored key lets the server answer other machines', async (t) => {
  const { api } = await setUp(t);
  const remote = { url: '/api/v1/users', remoteAddress: '192.0.2.1', authority: 'hours.example' };
  t.equal((await api.request(remote)).status, 403);
  const { data } = await api.post('keys', { name: 'Remote' });
  t.equal((await api.request({ ...remote, headers: bearer(data.key) })).status, 200);
});

test('each level includes those below it, and no more', async (t) => {
  const { api } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  const expected = { read: [200, 403, 403], write: [200, 200, 403], admin: [200, 200, 200] };
  for (const [level, statuses] of Object.entries(expected)) {
    const key = bearer((await api.post('keys', { name: level, level }, admin)).data.key);
    const answers = [
      await api.get('users', {}, key),
      await api.post('links', { pattern: 'Support', entity: '#1 [Ops] [Task]' }, key),
      await api.get('keys', {}, key),
    ];
    t.same(
      answers.map(({ status }) => status),
      statuses,
      level,
    );
  }
});

test('neither a key nor a cookie reaches the database, the log or a later answer', async (t) => {
  const { api, env } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  const { key } = (await api.post('keys', { name: 'Secret' }, admin)).data;
  const cookies = [await signIn(api, key), await signIn(api, ADMIN_KEY)].map(({ cookie }) => cookie.split('=')[1]!);
  const folder = dirname(env.HOURBRIDGE_DB!);
  const kept = [
    (await api.get('keys', {}, admin)).text,
    ...api.logs,
    ...readdirSync(folder).map((name) => readFileSync(join(folder, name), 'latin1')),
  ].join();
  t.match(kept, 'Secret');
  t.same(
    [key, ADMIN_KEY, ...cookies].filter((secret) => kept.includes(secret)),
    [],
  );
});

test('a key is limited only to someone who exists, and never as an admin', async (t) => {
  const { api } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  const create = (input: object) => api.post('keys', { name: 'Limited', ...input }, admin);
  t.equal((await create({ user_id: 'nobody@example.com' })).error.code, 'USER_NOT_FOUND');
  t.match((await create({ user_id: BEN, level: 'admin' })).error, { code: 'INVALID_PARAMS', message: /admin key/ });
  t.equal((await create({ name: '  ' })).error.code, 'INVALID_PARAMS');
  t.same((await api.get('keys', {}, admin)).data, []);

  for (const person of [BEN, ' BEN@example.com ']) {
    const { data } = await api.get('users', {}, bearer((await create({ user_id: person })).data.key));
    t.same(data, [{ id: String(BEN), email: 'ben@example.com', name: 'Ben Example' }]);
  }
});

test('revoking an unknown key is an error, and revoking twice keeps the first time', async (t) => {
  const { api, clock } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  await api.post('keys', { name: 'Once' }, admin);
  t.equal((await api.delete('keys/1x', admin)).error.code, 'NOT_FOUND');
  const first = await api.delete('keys/1', admin);
  clock.advance(60);
  t.same((await api.delete('keys/1', admin)).data, first.data);
});

test('only an admin key or one made for it sees money, by header or by cookie', async (t) => {
  const { api } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  const { access } = api.app;
  const inputs = [{}, { level: 'write' }, { money: true }, { level: 'admin', money: false }];
  const seen = [];
  for (const input of inputs) {
    const { key, money } = (await api.post('keys', { name: 'Key', ...input }, admin)).data;
    const token = (await signIn(api, key)).cookie.split('=')[1]!;
    seen.push([money, access.callerWith(key)?.seesMoney, (await access.callerInSession(token))?.seesMoney].join());
  }
  t.same(seen, ['false,false,false', 'false,false,false', 'true,true,true', 'true,true,true']);
  t.doesNotThrow(() => requireMoney(access.callerWith(ADMIN_KEY)!));
  t.throws(() => requireMoney({ level: 'write', seesMoney: false }), { code: 'FORBIDDEN', message: /--money/ });
});

test('a kept answer goes only to callers with the same rights', async (t) => {
  const { api } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  await api.get('reports/summary', {}, admin);
  const keys = [];
  for (const input of [{ money: true }, { money: true }, {}, { user_id: BEN }, { level: 'write' }]) {
    keys.push((await api.post('keys', { name: 'Key', ...input }, admin)).data.key);
  }
  const hits: boolean[] = [];
  api.app.events.on('cacheLookup', (cache, isHit) => cache === 'answers' && hits.push(isHit));
  for (const key of keys) await api.get('reports/summary', {}, bearer(key));
  t.same(hits, [false, true, false, false, false]);
});
