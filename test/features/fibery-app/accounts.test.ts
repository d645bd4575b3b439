import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test, type Test } from 'tap';
import { ADMIN_KEY, bearer } from '../access/visitor.js';
import { ANA, BEN, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { addTimers } from '../../fakes/toggl-timers.js';
import type { Env } from '../../support/app.js';
import { hasWholeLists } from '../../support/patterns.js';
import { accountWith, DESIGN, integration, setUpApp, SYNC, TYPES } from './fibery-side.js';

const ACTION = '/fibery/api/v1/automations/action/execute';

async function withButtons(t: Test, env: Env = {}) {
  const world = await setUpApp(t, { HOURBRIDGE_ALLOW_WRITES: 'true', ...env });
  const { api } = world;
  return {
    ...world,
    ...addTimers(world.toggl, world.clock.now),
    keyOf: (level: 'read' | 'write', person?: string) => api.app.access.createKey({ name: 'x', level, person }).key,
    start: (account: object, entity = DESIGN) =>
      api.post(ACTION, { account, action: { action: 'start-timer', args: { entity } } }),
    stop: (account: object) => api.post(ACTION, { account, action: { action: 'stop-timer', args: {} } }),
  };
}

test('a missing, wrong or revoked key is refused by every route that takes an account', async (t) => {
  const { api, toggl } = await setUpApp(t);
  const { id, key } = api.app.access.createKey({ name: 'Fibery', level: 'read' });
  const validated = await api.post('/fibery/validate', { id: 'key', fields: { key: ` ${key}\n`, toggl_token: '' } });
  t.strictSame(validated.body, { name: `hourbridge (key ${id})` });
  await api.delete(`keys/${id}`, bearer(ADMIN_KEY));

  const routes = ['schema', 'data', 'datalist', 'filter/validate'].map((name) => `${SYNC}/${name}`);
  for (const account of [undefined, accountWith('wrong'), accountWith(key)]) {
    for (const route of ['/fibery/validate', ACTION, ...routes, ...(account ? [`${SYNC}/config`] : [])]) {
      const body = { account, fields: account, types: TYPES, requestedType: 'person', field: 'people' };
      t.match(await api.post(route, body), { status: 401, body: { message: /key/ } }, route);
    }
  }
  t.strictSame(toggl.requests, []);
});

test('guessing keys is rate limited', async (t) => {
  const { api } = await setUpApp(t);
  const guess = () => api.post('/fibery/validate', { id: 'key', fields: { key: 'a-guess' } });
  for (let count = 0; count < 20; count++) await guess();
  t.has(await guess(), { status: 429, body: { tryLater: true } });
});

test('a server with no key says how to make one', async (t) => {
  const { api } = await setUpApp(t, { HOURBRIDGE_API_KEY: undefined });
  const refusal = { status: 403, body: { message: /HOURBRIDGE_API_KEY/ } };
  t.match(await api.post('/fibery/validate', { id: 'key', fields: { key: 'anything' } }), refusal);
  t.match(await api.get('/fibery', {}, { 'x-forwarded-for': '192.0.2.1' }), refusal);
});

test('a one-person key sees only that person, in every type and list', async (t) => {
  const { api, toggl, clock } = await setUpApp(t);
  toggl.add({ user: BEN, start: '2026-10-05', seconds: 60, description: DESIGN });
  toggl.add({ start: '2026-10-06', description: 'Private wording #456 [Scrum] [Task] [Private]' });
  toggl.add({ start: '2026-10-06', description: 'Hiring #1 [Private] [Role]' });
  const team = integration(api, clock);
  await team.sync();

  const ben = integration(api, clock);
  const { key } = api.app.access.createKey({ name: 'Ben', level: 'read', person: 'ben@example.com' });
  // The same account and time as the team's, which must not open the team's rows or removals.
  Object.assign(ben, { account: { ...team.account, key }, lastSynchronizedAt: team.lastSynchronizedAt });
  const list = async (field: string) =>
    (await api.post(`${SYNC}/datalist`, { account: ben.account, field })).body.items;
  const seen = [await ben.sync(), await list('people'), await list('databases')];
  t.notMatch(JSON.stringify(seen), /private|ana|cho|dee|\b10[134]\b/i);
  hasWholeLists(t, seen.slice(1), [[{ value: String(BEN) }], [{ value: 'scrum' }]]);
  for (const type of TYPES.slice(1)) t.has(ben.rows(type), { 0: { seconds: 60 }, length: 1 }, type);

  for (const people of [[ANA], ['nobody@example.com']]) {
    ben.filter = { people };
    t.has(await ben.ask('person'), { status: 403, body: { message: "You may see one person's time only." } });
  }
});

test('a key whose person cannot be found is refused, since an empty list would erase the copy', async (t) => {
  const { api, clock } = await setUpApp(t);
  const { key } = api.app.access.createKey({ name: 'Gone', level: 'read', person: 'old-address@example.com' });
  const fibery = Object.assign(integration(api, clock), { account: accountWith(key) });
  t.match(await fibery.ask('weeklyTotal'), { status: 404, body: { message: /not in the Toggl workspace/ } });
});

test("without a personal token the buttons run the server's timer, and need a team-wide write key", async (t) => {
  const { start, stop, keyOf, runningOf } = await withButtons(t);
  for (const key of [keyOf('read'), keyOf('write', String(BEN))]) {
    for (const press of [start, stop]) {
      t.match(await press(accountWith(key)), { status: 403, body: { message: /personal Toggl token/ } });
    }
  }
  t.notOk(runningOf(ANA));

  const account = accountWith(keyOf('write'), { toggl_token: null });
  t.strictSame((await start(account)).body, {});
  t.has(runningOf(ANA), { description: DESIGN });
  t.match(await start(account, ' '), { status: 400, body: { message: /entity: must not be empty/ } });
  t.strictSame((await stop(account)).body, {});
  t.notOk(runningOf(ANA));
});

test("a personal token runs its owner's timer with a read key, and is neither kept nor repeated", async (t) => {
  const { api, env, clock, start, stop, keyOf, runningOf } = await withButtons(t);
  const fibery = integration(api, clock);
  await fibery.sync();
  const account = { auth: 'oauth2', access_token: keyOf('read'), toggl_token: MEMBER_TOKEN };
  const answers = [await api.post('/fibery/validate', { id: 'oauth2', fields: account }), await start(account)];
  t.has(runningOf(BEN), { description: DESIGN });
  t.notOk(runningOf(ANA));
  clock.advance(600);
  answers.push(await stop(account));
  hasWholeLists(t, (await fibery.sync()).weeklyTotal, {
    kind: 'delta',
    items: [{ personId: String(BEN), seconds: 600 }],
  });

  const wrong = '00000000000000000000000000000bad';
  answers.push(await start({ ...account, toggl_token: wrong }));
  t.match(answers.at(-1)!.body.message, /refused the token.*into the Fibery account's personal Toggl token/);
  answers.push(await api.post('/fibery/validate', { fields: { ...account, toggl_token: `toggl_sk_${wrong}` } }));
  t.match(answers.at(-1), { status: 401, body: { message: /not a Toggl Track token/ } });

  const folder = dirname(env.HOURBRIDGE_DB!);
  const files = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'latin1'));
  const everything = [...files, ...api.logs, ...answers.map(({ text }) => text)].join();
  for (const secret of [MEMBER_TOKEN, btoa(`${MEMBER_TOKEN}:api_token`), wrong]) t.notOk(everything.includes(secret));
});

test('the buttons do nothing while writes are off', async (t) => {
  const { toggl, start, stop } = await withButtons(t, { HOURBRIDGE_ALLOW_WRITES: 'false' });
  for (const press of [start, stop]) {
    const answer = await press(accountWith(ADMIN_KEY, { toggl_token: MEMBER_TOKEN }));
    t.match(answer, { status: 403, body: { message: /HOURBRIDGE_ALLOW_WRITES=true/ } });
  }
  t.strictSame(toggl.requests, []);
});
