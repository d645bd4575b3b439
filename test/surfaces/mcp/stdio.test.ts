import { mkdirSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'tap';
import { isReport } from '../../fakes/toggl.js';
import { fakeToggl, tempFolder, togglEnv } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { launch, run, until } from '../../support/executable.js';
import { matchWholeLists } from '../../support/patterns.js';
import { connect } from './clients.js';

const line = (message: object) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`;
const clientInfo = { name: 'test', version: '1' };
const OPENING =
  line({ id: 1, method: 'initialize', params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo } }) +
  line({ method: 'notifications/initialized' });
const REPORT = line({ id: 2, method: 'tools/call', params: { name: 'get_time_report', arguments: WEEK } });

test('nothing but protocol reaches stdout, even at the trace level and after a line of nonsense', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.add({ start: '2026-10-05' });
  toggl.failNext({ status: 500 }, { when: isReport });
  const { child, output, ended } = launch(t, ['mcp'], togglEnv(t, toggl, { LOG_LEVEL: 'trace' }));
  child.stdin.write(`${OPENING}nonsense\n{"not":"protocol"}\n${REPORT}`);
  await until(() => output.stdout.includes('"id":2'), 'the report');
  child.stdin.end();

  const { code, stdout, stderr } = await ended;
  const messages = stdout.trimEnd().split('\n');
  matchWholeLists(
    t,
    messages.map((text) => JSON.parse(text)),
    [
      { jsonrpc: '2.0', id: 1 },
      { jsonrpc: '2.0', id: 2, result: { structuredContent: { status: 'success' } } },
    ],
  );
  t.equal(messages.length, 2);
  t.match(stderr, 'fetched days');
  t.equal(code, 0);
});

for (const [when, more] of [
  ['a fetch', {}],
  ['the search for the workspace', { HOURBRIDGE_DB: undefined }],
] as const) {
  test(`the process exits when stdin closes during a backoff in ${when}`, async (t) => {
    const toggl = await fakeToggl(t);
    toggl.failNext({ status: 429, headers: { 'retry-after': 900 } }, { times: Infinity });
    const env = togglEnv(t, toggl, { HOURBRIDGE_WAIT_SECONDS: '3600', ...more });
    const { child, output, ended } = launch(t, ['mcp'], env);
    child.stdin.write(OPENING + REPORT);
    await until(() => toggl.requests.length > 0 && output.stderr.includes('"level":"warn"'), 'the backoff');
    child.stdin.end();
    t.equal((await ended).code, 0);
    t.notMatch(output.stdout, '"id":2', 'the call was still waiting');
  });
}

test('with no token the tools are listed, and a call names the fix', async (t) => {
  const { names, call, read } = await connect(t, {});
  const error = { code: 'SERVICE_NOT_INITIALIZED', message: /TOGGL_API_TOKEN/ };
  t.ok(names.includes('get_toggl_aggregated_data'));
  t.match(await call('get_workspace_users'), { error, result: { isError: true } });
  t.match(await call('get_toggl_aggregated_data', WEEK), { error });
  t.match(JSON.parse(await read('hourbridge://sync-status')), { error });
  t.equal((await call('parse_reference', { description: '#4 [Dev] [Bug]' })).data.entity.key, 'fibery:dev/bug/4');
});

test('a database that cannot be opened fails the call, not the start, and is tried again', async (t) => {
  const env = togglEnv(t, await fakeToggl(t));
  mkdirSync(env.HOURBRIDGE_DB!);
  const { call } = await connect(t, { env });
  t.match(await call('get_workspace_users'), { error: { message: /HOURBRIDGE_DB/ }, result: { isError: true } });
  rmdirSync(env.HOURBRIDGE_DB!);
  t.equal((await call('get_workspace_users')).data.length, 4);
});

test('a bad setting or a bad --file stops the start', async (t) => {
  const setting = await run(t, ['mcp'], { HOURBRIDGE_TOOL_RESULT_CHARS: 'plenty' });
  t.match(setting, { code: 2, stdout: /^$/, stderr: /HOURBRIDGE_TOOL_RESULT_CHARS must be/ });
  const file = await run(t, ['mcp', '--file', 'missing.csv']);
  t.match(file, { stdout: /^$/, stderr: /^Error: .*missing\.csv/ });
  t.not(file.code, 0);
});

test('--file answers from an export, over its own range', async (t) => {
  const file = join(tempFolder(t), 'export.csv');
  writeFileSync(
    file,
    'User,Email,Description,Start date,Start time,End date,End time,Duration\n' +
      'Ana Example,ana@example.com,Design UI #456 [Scrum] [Task],2025-03-20,09:00:00,2025-03-20,10:30:00,01:30:00\n',
  );
  const { call } = await connect(t, { args: ['--file', file] });
  const { data, metadata } = await call('get_time_report');
  matchWholeLists(t, data.rows, [{ entity: { key: 'fibery:scrum/task/456' }, duration_seconds: 5400 }]);
  t.equal(metadata.source, 'file');
});

test('--demo answers every reading tool within its listed schema', async (t) => {
  const { call } = await connect(t, { args: ['--demo'] });
  const period = 'last-30-days';
  const report = await call('get_time_report', { period, group_by: 'entity', matched: true, limit: 1 });
  t.equal(report.metadata.source, 'demo');
  const { end_date } = report.metadata;
  for (const [name, args] of Object.entries({
    get_workspace_users: {},
    get_toggl_aggregated_data: { start_date: end_date, end_date },
    list_time_entries: { period },
    get_entity_time: { period, entity: report.data.rows[0].entity.key },
    get_attention_report: { period },
    get_sync_status: {},
    list_links: {},
    parse_reference: { description: '' },
  })) {
    t.equal((await call(name, args)).status, 'success', name);
  }
});
