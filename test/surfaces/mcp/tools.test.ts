import { test } from 'tap';
import { LOCAL_ADMIN, type Caller } from '../../../src/core/callers.js';
import { ANA, BEN } from '../../fakes/toggl-data.js';
import { setUp, startApp } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { OPERATIONS } from '../../support/interface.js';
import { matchWholeLists } from '../../support/patterns.js';
import { connectTo } from './clients.js';

const EVERYTHING_ON = {
  TODOIST_API_TOKEN: 'b'.repeat(40),
  HOURBRIDGE_ALLOW_WRITES: 'true',
};

test('with everything on, the list of tools stays under 40,000 characters', async (t) => {
  const { api } = await setUp(t, { env: EVERYTHING_ON });
  const { tools, names } = await connectTo(t, api);
  const listed = JSON.stringify(tools);
  t.strictSame(
    names,
    OPERATIONS.filter(({ tool }) => tool).map(({ name }) => name),
  );
  t.ok(listed.length < 40_000, `${names.length} tools take ${listed.length} characters`);
  t.notMatch(listed, /minLength|9007199254740991|\$ref|\$schema/);
  // Only MCP has views to name.
  t.strictSame(
    (await api.get('tools')).data,
    tools.map(({ _meta, ...tool }) => tool),
  );
});

test('annotations say what each tool changes', async (t) => {
  const { data } = await (await startApp(t, {})).get('tools');
  const of = (name: string) => data.find((tool: any) => tool.name === name).annotations;
  t.strictSame(of('get_time_report'), { readOnlyHint: true, openWorldHint: true });
  t.strictSame(of('parse_reference'), { readOnlyHint: true, openWorldHint: false });
  t.match(of('add_link'), { readOnlyHint: false, destructiveHint: false, idempotentHint: true });
  t.match(of('remove_link'), { readOnlyHint: false, destructiveHint: true });
});

test('get_toggl_aggregated_data is the aggregated report, for up to eight dates', async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.add({ user: ANA, start: '2026-10-04', seconds: 27_000, description: 'Design UI #456 [Scrum] [Task]' });
  toggl.add({ user: BEN, start: '2026-10-11', seconds: 3600, description: 'Team meeting' });
  const { call, tools } = await connectTo(t, api);
  const eight = { start_date: '2026-10-04', end_date: '2026-10-11' };
  const ask = (more: object) => call('get_toggl_aggregated_data', { ...eight, ...more });

  const report = await api.get('reports/aggregated', eight);
  t.strictSame((await ask({})).result.structuredContent, {
    ...report.body,
    metadata: { ...report.metadata, source: 'cache' },
  });
  for (const user_id of [null, '']) t.equal((await ask({ user_id })).data.statistics.total_users, 2);
  for (const user_id of [BEN, String(BEN), 'ben@example.com']) {
    t.strictSame(Object.keys((await ask({ user_id })).data.users), ['ben@example.com']);
  }
  t.strictSame(tools.find(({ name }) => name === 'get_toggl_aggregated_data')!.inputSchema.required, [
    'start_date',
    'end_date',
  ]);

  for (const [more, code] of [
    [{ start_date: '2026-10-03' }, 'DATE_RANGE_EXCEEDS_LIMIT'],
    [{ start_date: '2026-10-12' }, 'INVALID_DATE_RANGE'],
    [{ start_date: '10/04/2026' }, 'INVALID_DATE_FORMAT'],
    [{ end_date: '2026-02-30' }, 'INVALID_DATE_FORMAT'],
    [{ start_date: 20261004 }, 'INVALID_DATE_FORMAT'],
    [{ start_date: null }, 'INVALID_DATE_FORMAT'],
    [{ end_date: undefined }, 'INVALID_DATE_FORMAT'],
    [{ user_id: 999 }, 'USER_NOT_FOUND'],
    [{ user_id: [ANA] }, 'USER_NOT_FOUND'],
    [{ user: ANA }, 'INVALID_PARAMS'],
  ] as const) {
    t.match(
      await ask(more),
      { status: 'error', data: null, error: { code }, result: { isError: true } },
      JSON.stringify(more),
    );
  }
  t.match((await ask({ start_date: '2000-01-01' })).error.message, 'get_time_report');
});

test('null stands for an argument left out, but does not excuse an unknown one', async (t) => {
  const { api } = await setUp(t);
  const nulls = { ...WEEK, period: null, user_id: null, group_by: null, limit: null };
  t.equal((await api.post('tools/get_time_report', nulls)).status, 200);
  t.match((await api.post('tools/get_time_report', { constructor: null })).error.message, /Unknown parameter/);
  t.equal((await api.post('tools/get_entity_time', { entity: null })).error.message, 'entity is required.');
});

test('as plain JSON, a failure has the status of its code', async (t) => {
  const { api } = await setUp(t);
  t.equal((await api.request({ method: 'POST', url: '/api/v1/tools/get_workspace_users' })).data.length, 4);
  t.match(await api.post('tools/get_time_report', { period: 'soon' }), { status: 400 });
  t.match(await api.post('tools/get_time_report', []), { status: 400, error: { message: /one JSON object/ } });
  t.match(await api.post('tools/get_time_report?tag=design'), { status: 400 }, 'a filter is never ignored');
  t.match(await api.post('tools/sync_range'), { status: 404, error: { code: 'NOT_FOUND' } });
  t.hasProps((await api.get('/openapi.json')).body.paths, ['/api/v1/tools', '/api/v1/tools/{name}', '/mcp']);
});

test('a fault of our own is logged, and its details stay out of the answer', async (t) => {
  const { api } = await setUp(t);
  const { call } = await connectTo(t, api);
  api.app.db.run('DROP TABLE link_rules');
  const { error } = await call('list_links');
  t.equal(error.code, 'INTERNAL_ERROR');
  t.notMatch(error.message, 'link_rules');
  t.match(api.logs.join(), 'no such table: link_rules');
});

test('/mcp answers a malformed request in JSON-RPC', async (t) => {
  const { server } = await startApp(t, {});
  const url = `${await server.listen({ host: '127.0.0.1', port: 0 })}/mcp`;
  const headers = { 'content-type': 'application/json', accept: 'application/json, text/event-stream' };
  const broken = await fetch(url, { method: 'POST', headers, body: '{"jsonrpc":' });
  matchWholeLists(t, [broken.status, await broken.json()], [400, { error: { code: -32700 } }]);
  t.equal(broken.headers.get('x-content-type-options'), 'nosniff');
  t.equal((await fetch(url, { headers })).status, 405);
});

test("a key's level and person reach the tools, and decide which are listed", async (t) => {
  const { api, toggl } = await setUp(t, { env: { HOURBRIDGE_API_KEY: 'k'.repeat(32) } });
  const callers: Record<string, Caller> = {
    admin: LOCAL_ADMIN,
    reader: { level: 'read', seesMoney: false },
    ben: { level: 'read', person: 'ben@example.com', seesMoney: false },
  };
  api.app.access.callerWith = (key) => callers[key];
  toggl.add({ user: ANA, start: '2026-10-05', seconds: 100 });
  toggl.add({ user: BEN, start: '2026-10-05', seconds: 20 });
  const link = { pattern: 'Planning', entity: 'fibery:dev/bug/1' };

  await t.rejects(connectTo(t, api), { code: 401 });
  t.equal((await api.get('tools')).status, 401);
  const admin = await connectTo(t, api, 'admin');
  const reader = await connectTo(t, api, 'reader');
  const ben = await connectTo(t, api, 'ben');
  const lists = (name: string) => [admin, reader, ben].map(({ names }) => names.includes(name));
  t.strictSame(lists('add_link'), [true, false, false]);
  t.strictSame(lists('list_links'), [true, true, false]);
  t.equal((await reader.call('add_link', link)).error.code, 'FORBIDDEN');
  t.equal((await api.post('tools/add_link', link, { authorization: 'Bearer reader' })).status, 403);
  t.equal((await admin.call('add_link', link)).status, 'success');

  const totals = await Promise.all([reader, ben].map(({ call }) => call('get_toggl_aggregated_data', WEEK)));
  t.strictSame(
    totals.map(({ data }) => data.statistics.total_duration_seconds),
    [120, 20],
  );
  t.equal((await ben.call('get_time_report', { ...WEEK, user_id: ANA })).error.code, 'FORBIDDEN');
  t.equal((await ben.call('get_workspace_users')).data.length, 1);
  matchWholeLists(t, await ben.call('parse_reference', { description: 'Planning' }), {
    data: { entity: null },
    metadata: { warnings: [/were not checked/] },
  });
  const status = await api.get('status', {}, { authorization: 'Bearer ben' });
  t.strictSame(JSON.parse(await ben.read('hourbridge://sync-status')), status.body);

  const tidyUp = async ({ client }: typeof ben) =>
    JSON.stringify(await client.getPrompt({ name: 'tidy_unmatched_time' }));
  t.match(await tidyUp(admin), /get_review.*assign_time.*add_link/);
  t.notMatch(await tidyUp(reader), /assign_time|add_link/);
});

test('prompts take a period, and name only tools that exist', async (t) => {
  const { client, names } = await connectTo(t, await startApp(t, {}));
  const { prompts } = await client.listPrompts();
  t.strictSame(
    prompts.map(({ name }) => name),
    ['weekly_review', 'tidy_unmatched_time'],
  );
  for (const { name, arguments: listed } of prompts) {
    matchWholeLists(t, listed, [{ name: 'period', description: /Default/, required: false }]);
    const text = JSON.stringify(await client.getPrompt({ name, arguments: { period: '2026-W41' } }));
    t.match(text, '2026-W41');
    t.strictSame(
      text.match(/\b(get|list|find|add|remove|assign|undo)_\w+/g)!.filter((tool) => !names.includes(tool)),
      [],
    );
    await t.rejects(client.getPrompt({ name, arguments: { period: 'soon' } }), /this-week/);
    const { completion } = await client.complete({
      ref: { type: 'ref/prompt', name },
      argument: { name: 'period', value: 'last-w' },
    });
    t.strictSame(completion.values, ['last-week']);
  }
});

test('each example in the reference syntax parses to the key beside it', async (t) => {
  for (const [bare, count] of [
    ['true', 4],
    ['false', 3],
  ] as const) {
    const { call, read } = await connectTo(t, await startApp(t, { HOURBRIDGE_BARE_IDS: bare }));
    const examples = [...(await read('hourbridge://reference-syntax')).matchAll(/\| `(.+)` \| `(.+)` \|/g)];
    t.equal(examples.length, count);
    for (const [, description, key] of examples)
      t.equal((await call('parse_reference', { description })).data.entity.key, key);
  }
});
