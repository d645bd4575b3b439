import { test } from 'tap';
import { z } from 'zod';
import { loadConfig } from '../../../src/config.js';
import type { Caller } from '../../../src/core/callers.js';
import { access } from '../../../src/features/access/index.js';
import { contextFor, defineOperation, execute, mayUse } from '../../../src/surfaces/operations/operation.js';
import { ANA, BEN, CHO, MEMBER_TOKEN } from '../../fakes/toggl-data.js';
import { startApp, type Env } from '../../support/app.js';
import { OPERATIONS } from '../../support/interface.js';
import { byMail, signInAs, withMembers } from './members.js';
import { ADMIN_KEY, bearer } from './visitor.js';

const PROVIDER = { OIDC_ISSUER: 'https://login.example.com', OIDC_CLIENT_ID: 'id', OIDC_CLIENT_SECRET: 'invented' };
const BY_MAIL = byMail('smtps://mail.example.com');
const HOUR = 3600;

test('the settings name who sees the team, who sees money and who is an admin', async (t) => {
  const { api, env, clock } = await withMembers(t, {
    HOURBRIDGE_ADMINS: 'Ana@Example.com, dee@example.com, nobody@example.com',
    HOURBRIDGE_TEAM_VIEWERS: 'cho@example.com',
    HOURBRIDGE_MONEY_VIEWERS: 'cho@example.com',
  });
  const rights = async (name: string, { app } = api) => {
    const caller = await app.access.members.callerFor(`${name}@example.com`);
    return caller && [caller.level, caller.person, caller.seesMoney];
  };
  t.strictSame(await rights('ana'), ['admin', undefined, true]);
  t.strictSame(await rights('BEN'), ['write', String(BEN), false]);
  t.strictSame(await rights('cho'), ['read', undefined, true]);
  t.strictSame([await rights('dee'), await rights('nobody')], [undefined, undefined], 'naming makes nobody a member');
  t.match((await access.checks!(api.app))[0], { status: 'warning', message: /dee@.*ADMINS, or nobody@.*ADMINS/ });

  const open = await startApp(t, { ...env, HOURBRIDGE_TEAM_VIEWERS: 'Everyone' }, { clock });
  t.strictSame(await rights('ben', open), ['read', undefined, false]);
});

test('an address that only looks like a member’s is not theirs', async (t) => {
  const { api, toggl } = await withMembers(t);
  toggl.users[1]!.email = 'kris@example.com';
  t.ok(await api.app.access.members.callerFor('Kris@example.com'));
  for (const email of ['\u212Aris@example.com', 'kr\u0131s@example.com', 'kri\u017F@example.com', String(BEN)]) {
    t.equal(await api.app.access.members.callerFor(email), undefined, email);
  }
});

test('a reader of the whole team writes as a caller limited to their own person', async (t) => {
  const { api } = await withMembers(t, { HOURBRIDGE_TEAM_VIEWERS: 'cho@example.com' });
  const cho = (await api.app.access.members.callerFor('cho@example.com'))!;
  const whose = defineOperation({
    ...{ name: 'whose', title: '', description: '', input: z.object({ change: z.boolean() }), output: z.unknown() },
    access: 'read',
    accessFor: ({ change }) => (change ? 'write' : 'read'),
    personal: true,
    run: (_input, { caller }) => ({ data: caller }),
  });
  const ranAs = async (operation: typeof whose, change: boolean) =>
    (await execute(operation, { change }, contextFor(api.app, cho))).data as Caller;
  t.equal((await ranAs(whose, false)).person, undefined);
  t.equal((await ranAs(whose, true)).person, String(CHO));
  t.equal((await ranAs({ ...whose, access: 'write' }, false)).person, String(CHO));
  await t.rejects(ranAs({ ...whose, personal: false }, true), { message: /change your own time only/ });
  t.strictSame(
    [true, false].map((personal) => mayUse({ ...whose, access: 'write', personal }, cho)),
    [true, false],
  );
});

test('a reader of the whole team gets their own entries to review', async (t) => {
  const { api, toggl } = await withMembers(t, { HOURBRIDGE_TEAM_VIEWERS: 'cho@example.com' });
  toggl.addAll([
    { user: CHO, start: '2026-10-06T09:00', description: 'Sketching' },
    { user: ANA, start: '2026-10-06T09:00', description: 'Hiring' },
  ]);
  const cho = await signInAs(api, 'cho@example.com');
  t.match((await api.get('/entries', { period: 'last-week' }, cho)).text, 'Hiring');
  const { text } = await api.get('/review', { period: 'last-week' }, cho);
  t.match(text, /Sketching.*\/review\/assign/s);
  t.notMatch(text, 'Hiring');
});

test('nothing that changes an outside service is open to a caller limited to one person', async (t) => {
  t.strictSame(
    OPERATIONS.filter(({ personal, changes }) => personal && changes?.where === 'outside').map(({ name }) => name),
    [],
  );
});

test('a member who is deactivated or removed loses access within the TTL', async (t) => {
  const { api, toggl, clock } = await withMembers(t);
  const browsers = await Promise.all(['ana', 'ben', 'cho'].map((name) => signInAs(api, `${name}@example.com`)));
  const statuses = () => Promise.all(browsers.map(async (headers) => (await api.get('tools', {}, headers)).status));
  toggl.users[1]!.deactivated = true;
  toggl.users[2]!.removed = true;
  const before = toggl.requests.length;
  t.strictSame(await statuses(), [200, 200, 200]);
  clock.advance(HOUR);
  t.strictSame(await statuses(), [200, 401, 401]);
  t.equal(toggl.requests.length - before, 1, 'at the cost of one request');
});

test('while Toggl is down the last list holds until its TTL, and asking again waits five minutes', async (t) => {
  const { api, toggl, clock } = await withMembers(t);
  const ben = await signInAs(api, 'ben@example.com');
  const key = bearer(api.app.access.createKey({ name: 'Script', level: 'read' }).key);
  clock.advance(HOUR / 2);
  t.equal((await api.get('tools', {}, ben)).status, 200);
  toggl.intercept(() => ({ status: 500 }));
  clock.advance(HOUR - 300);
  t.equal((await api.get('tools', {}, ben)).status, 200, 'the list was renewed early');
  const afterFailure = toggl.requests.length;
  clock.advance(200);
  t.equal((await api.get('tools', {}, ben)).status, 200);
  t.equal(toggl.requests.length, afterFailure);

  clock.advance(100);
  t.match(await api.get('tools', {}, ben), { status: 502, error: { message: /only keys work/ } });
  t.equal((await api.get('tools', {}, key)).status, 200);
  toggl.intercept();
  clock.advance(300);
  t.equal((await api.get('tools', {}, ben)).status, 200);
});

test('a quota that is used up keeps no deactivated member in, and the others out no longer than it lasts', async (t) => {
  const { api, toggl, clock } = await withMembers(t);
  const [ben, cho] = [await signInAs(api, 'ben@example.com'), await signInAs(api, 'cho@example.com')];
  toggl.users[1]!.deactivated = true;
  toggl.intercept(() => ({
    status: 402,
    headers: { 'x-toggl-quota-remaining': '0', 'x-toggl-quota-resets-in': '120' },
  }));
  clock.advance(HOUR);
  t.match(await api.get('tools', {}, ben), { status: 502, error: { message: /quota.*Try again in 2 minutes/ } });
  const afterRefusal = toggl.requests.length;
  t.equal((await api.get('tools', {}, cho)).status, 502);
  t.equal(toggl.requests.length, afterRefusal);
  toggl.intercept();
  clock.advance(125);
  t.strictSame([(await api.get('tools', {}, ben)).status, (await api.get('tools', {}, cho)).status], [401, 200]);
});

test('a token that cannot see the member list vouches for its owner alone', async (t) => {
  const { api, env, clock } = await withMembers(t);
  const [ben, cho] = [await signInAs(api, 'ben@example.com'), await signInAs(api, 'cho@example.com')];
  const limited = await startApp(t, { ...env, TOGGL_API_TOKEN: MEMBER_TOKEN }, { clock });
  t.equal((await limited.get('tools', {}, ben)).status, 200);
  t.equal((await limited.get('tools', {}, cho)).status, 401);
});

test('a session follows the address that was proved, not the one that Toggl has later', async (t) => {
  const { api, toggl, clock } = await withMembers(t, { HOURBRIDGE_ADMINS: 'boss@example.com' });
  const ben = await signInAs(api, 'ben@example.com');
  toggl.users[1]!.email = 'boss@example.com';
  clock.advance(HOUR);
  t.equal((await api.get('keys', {}, ben)).status, 401);
});

test('sign-in closes a server without keys, mail alone does not, and turning it off ends the sessions', async (t) => {
  const { api, env, clock } = await withMembers(t, { DIGEST_TO: 'team@example.com' });
  t.equal((await api.get('users')).status, 401);
  const ana = await signInAs(api, 'ana@example.com');
  t.equal((await api.get('users', {}, ana)).data[0].id, String(ANA));

  const off = await startApp(t, { ...env, HOURBRIDGE_MAIL_SIGN_IN: undefined }, { clock });
  t.equal((await off.get('users')).status, 200);
  off.app.access.createKey({ name: 'First', level: 'admin' });
  t.equal((await off.get('users', {}, ana)).status, 401);
  t.equal((await startApp(t, env, { clock, demo: true })).app.access.members.signInMethod, undefined);
});

test('with mail set up, naming someone turns the links on, and a key does not', async (t) => {
  const mail = { HOURBRIDGE_MAIL_SIGN_IN: undefined, HOURBRIDGE_ADMINS: 'ana@example.com' };
  const { api, env, clock } = await withMembers(t, mail);
  t.equal((await api.get('users')).status, 401);
  t.match((await api.get('/sign-in')).text, 'name="email"');

  const methodWith = async (changes: Env) =>
    (await startApp(t, { ...env, DIGEST_TO: 'team@example.com', ...changes }, { clock })).app.access.members
      .signInMethod;
  t.equal(await methodWith({ HOURBRIDGE_ADMINS: undefined, HOURBRIDGE_TEAM_VIEWERS: 'everyone' }), 'mail');
  t.equal(await methodWith({ HOURBRIDGE_ADMINS: undefined, HOURBRIDGE_API_KEY: ADMIN_KEY }), undefined);
  t.equal(await methodWith({ HOURBRIDGE_MAIL_SIGN_IN: 'false' }), undefined);
  t.equal(await methodWith(PROVIDER), 'provider');
});

test('a sign-in that is half set stops the start', async (t) => {
  const provider = { ...PROVIDER, HOURBRIDGE_PUBLIC_URL: BY_MAIL.HOURBRIDGE_PUBLIC_URL };
  const cases: [object, RegExp][] = [
    [PROVIDER, /^HOURBRIDGE_PUBLIC_URL must be set when OIDC_ISSUER is\.$/],
    [{ ...provider, OIDC_CLIENT_SECRET: '' }, /^OIDC_CLIENT_SECRET must be set/],
    [{ ...provider, OIDC_ISSUER: '' }, /^OIDC_ISSUER must be set when OIDC_CLIENT_ID is/],
    [{ ...provider, OIDC_ISSUER: 'http://login.example.com' }, /^OIDC_ISSUER must be an https address/],
    [{ ...provider, HOURBRIDGE_PUBLIC_URL: 'https://example.com/hours' }, /must be a scheme and host only/],
    [{ ...provider, ...BY_MAIL }, /^HOURBRIDGE_MAIL_SIGN_IN must be false when OIDC_ISSUER/],
    [{ ...BY_MAIL, SMTP_URL: '' }, /^SMTP_URL must be set when HOURBRIDGE_MAIL_SIGN_IN is/],
    [
      { SMTP_URL: BY_MAIL.SMTP_URL, DIGEST_FROM: BY_MAIL.DIGEST_FROM, HOURBRIDGE_ADMINS: 'ana@example.com' },
      /^HOURBRIDGE_PUBLIC_URL must be set when HOURBRIDGE_ADMINS is\.$/,
    ],
    [{ ...BY_MAIL, DIGEST_FROM: '' }, /^DIGEST_FROM must be set/],
    [{ HOURBRIDGE_ADMINS: 'everyone' }, /^HOURBRIDGE_ADMINS must be a comma list of mail addresses/],
    [{ HOURBRIDGE_TEAM_VIEWERS: 'a@example.com; b@example.com' }, /^HOURBRIDGE_TEAM_VIEWERS must be a comma list/],
  ];
  for (const [env, message] of cases) {
    t.throws(() => loadConfig({ env: { ...env }, envFile: null }), { message }, String(message));
  }
});
