import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Client as OldClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as OldTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { test } from 'tap';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { setUp } from '../../support/app.js';
import { publicAddress, signInAs, withMembers } from '../access/members.js';
import { ADMIN_KEY, postForm, signIn } from '../access/visitor.js';
import { CALLBACK, statusWith } from './assistant.js';
import { memoryOf } from './official-client.js';

const INFO = { name: 'test', version: '1' };
const CASES = [
  ['2.x', 'none'],
  ['2.x', 'client_secret_basic'],
  ['1.x', 'client_secret_post'],
] as const;

for (const [kind, method] of CASES) {
  test(`the official ${kind} client (${method}) registers, is approved, calls a tool, renews and is revoked`, async (t) => {
    const address = await publicAddress(t);
    const { api, toggl, clock } = await withMembers(t, { HOURBRIDGE_PUBLIC_URL: address.url });
    await address.serve(api);
    toggl.addAll([
      { user: BEN, start: '2026-10-06T09:00', seconds: 3600 },
      { user: ANA, start: '2026-10-06T09:00', seconds: 7200 },
    ]);
    const { kept, authProvider } = memoryOf(CALLBACK, { token_endpoint_auth_method: method });
    const isOld = kind === '1.x';
    const newTransport = (): any =>
      new (isOld ? OldTransport : StreamableHTTPClientTransport)(new URL('/mcp', address.url), { authProvider });
    const newClient = (): any => new (isOld ? OldClient : Client)(INFO);

    const first = newTransport();
    await t.rejects(newClient().connect(first), /Unauthorized/);
    const ben = await signInAs(api, 'ben@example.com');
    const fields = Object.fromEntries(kept.sentTo!.searchParams);
    t.match((await api.get(kept.sentTo!.pathname, fields, ben)).text, /Sample assistant.*your own/);
    const { headers } = await postForm(api, kept.sentTo!.pathname, { ...fields, decision: 'approve' }, ben);
    const answer = new URL(String(headers.location)).searchParams;
    await first.finishAuth(isOld ? answer.get('code') : answer);

    const client = newClient();
    await client.connect(newTransport());
    t.teardown(() => client.close());
    const seconds = async () =>
      (await client.callTool({ name: 'get_time_report', arguments: { period: 'last-week' } })).structuredContent.data
        .totals.duration_seconds;
    t.equal(await seconds(), 3600);

    const before = kept.tokens;
    clock.advance(3600);
    t.equal(await seconds(), 3600);
    t.not(kept.tokens.refresh_token, before.refresh_token);

    kept.sentTo = undefined;
    await api.delete('grants/1', ben);
    await t.rejects(seconds(), /Unauthorized/);
    t.ok(kept.sentTo, 'it asks for a new approval');
  });
}

test('on localhost a key is all that the flow needs', async (t) => {
  const address = await publicAddress(t);
  const { api, clock } = await setUp(t, { env: { HOURBRIDGE_API_KEY: ADMIN_KEY } });
  await address.serve(api);
  const { kept, authProvider } = memoryOf(CALLBACK);
  const newTransport = () => new StreamableHTTPClientTransport(new URL('/mcp', address.url), { authProvider });

  const first = newTransport();
  await t.rejects(new Client(INFO).connect(first), /Unauthorized/);
  const { host, pathname, searchParams } = kept.sentTo!;
  const user = { ...(await signIn(api, ADMIN_KEY)), host };
  const { headers } = await postForm(api, pathname, { ...Object.fromEntries(searchParams), decision: 'approve' }, user);
  await first.finishAuth(new URL(String(headers.location)).searchParams);

  const client = new Client(INFO);
  await client.connect(newTransport());
  t.teardown(() => client.close());
  const people = async () => ((await client.callTool({ name: 'get_workspace_users' })) as any).structuredContent.data;
  t.equal((await people()).length, 4);
  clock.advance(3600);
  t.equal((await people()).length, 4);
  t.equal(await statusWith(api, kept.tokens.access_token), 401, 'the token is for the address that was used');
});
