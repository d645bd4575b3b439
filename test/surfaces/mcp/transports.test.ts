import { test, type Test } from 'tap';
import { randomEntries } from '../../fakes/toggl-data.js';
import { isReport, type FakeToggl } from '../../fakes/toggl.js';
import { fakeToggl, togglEnv, type Env } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';
import { startServer, until } from '../../support/executable.js';
import { matchWholeLists } from '../../support/patterns.js';
import { connect, KINDS } from './clients.js';

async function busyToggl(t: Test, more: Env = {}) {
  const toggl = await fakeToggl(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 45, perDay: 2 }));
  const env = togglEnv(t, toggl, { HOURBRIDGE_WAIT_SECONDS: '120', ...more });
  return { toggl, env, seconds: toggl.secondsBetween(WEEK.start_date, WEEK.end_date) };
}

/** Report requests get no answer until the returned function is called. */
function holdReports(toggl: FakeToggl) {
  let release!: () => void;
  const held = new Promise<void>((resolve) => (release = resolve));
  toggl.intercept(async (request, proceed) => {
    if (isReport(request)) await held;
    return proceed();
  });
  return release;
}

for (const transport of ['stdio', 'HTTP']) {
  for (const kind of KINDS) {
    test(`a ${kind} client over ${transport} gets reports, failures, progress, prompts and resources`, async (t) => {
      const { toggl, env, seconds } = await busyToggl(t);
      const target = transport === 'stdio' ? { env } : { url: (await startServer(t, env)).url };
      const { client, call, read } = await connect(t, target, kind);
      t.equal(toggl.requests.length, 0, 'connecting costs no quota');

      const release = holdReports(toggl);
      const seen: any[] = [];
      const slow = call('get_toggl_aggregated_data', WEEK, { onprogress: (progress: any) => seen.push(progress) });
      await until(() => seen.some(({ total }) => total === 7), 'progress');
      release();
      const { data, result } = await slow;
      t.equal(data.statistics.total_duration_seconds, seconds);
      t.strictSame(JSON.parse(result.content[0].text), result.structuredContent);
      t.notOk(result.isError);

      const refused = await call('get_time_report', { period: 'last-week', colour: 'red' });
      t.match(refused, { status: 'error', data: null, error: { code: 'INVALID_PARAMS' }, result: { isError: true } });
      await t.rejects(call('get_weather'), { code: -32602, message: /"get_weather" is not a tool/ });

      matchWholeLists(t, await client.getPrompt({ name: 'weekly_review' }), {
        messages: [{ content: { text: /last-week/ } }],
      });
      t.equal(JSON.parse(await read('hourbridge://sync-status')).data.coverage.days >= 7, true);
    });
  }

  test(`over ${transport}, a cancelled call leaves its fetch to finish for the next`, async (t) => {
    const { toggl, env, seconds } = await busyToggl(t);
    const { call } = await connect(t, transport === 'stdio' ? { env } : await startServer(t, env), '2026');
    const release = holdReports(toggl);
    const cancel = new AbortController();
    const cancelled = call('get_time_report', WEEK, { signal: cancel.signal });
    await until(() => toggl.reportRequests().length > 0, 'the fetch');
    cancel.abort();
    await t.rejects(cancelled);
    t.equal((await call('get_sync_status')).data.coverage.days, 0);

    release();
    t.equal((await call('get_time_report', WEEK)).data.totals.duration_seconds, seconds);
    t.equal(toggl.reportRequests().length, 1);
    t.equal((await call('get_sync_status')).data.last_error, null);
  });
}

test('progress keeps rising while Toggl stalls', async (t) => {
  const { toggl, env } = await busyToggl(t);
  const { call } = await connect(t, { env });
  const release = holdReports(toggl);
  const seen: number[] = [];
  const slow = call('get_time_report', WEEK, { onprogress: ({ progress }: any) => seen.push(progress) });
  await until(() => seen.length >= 3, 'three notifications');
  release();
  await slow;
  t.strictSame(seen.slice(0, 3), [0, 0.001, 0.002]);
});

test('three stdio processes and a server share one database and ask Toggl once', async (t) => {
  const { toggl, env, seconds } = await busyToggl(t);
  const server = await startServer(t, env);
  const assistants = await Promise.all([{ env }, { env }, { env }, server].map((target) => connect(t, target)));

  const release = holdReports(toggl);
  const waiting = new Set<number>();
  const answers = assistants.map(({ call }, index) =>
    call('get_time_report', WEEK, { onprogress: ({ total }: any) => total && waiting.add(index) }),
  );
  await until(() => waiting.size === 4, 'all four to wait for the same days');
  release();

  for (const { data } of await Promise.all(answers)) t.equal(data.totals.duration_seconds, seconds);
  t.equal(toggl.reportRequests().length, 1);
  t.equal(toggl.requests.length, 3);
});

test('on SIGTERM the server finishes a call under way, ends open streams, and exits', async (t) => {
  // With so long a wait, the server's own cut-off cannot be what ends the stream.
  const { toggl, env, seconds } = await busyToggl(t, { HOURBRIDGE_WAIT_SECONDS: '3600' });
  const server = await startServer(t, env);
  const { client, call } = await connect(t, server, '2026');
  const stream = await client.listen({ toolsListChanged: true });
  const release = holdReports(toggl);
  const underWay = call('get_time_report', WEEK);
  await until(() => toggl.reportRequests().length > 0, 'the fetch');

  server.child.kill('SIGTERM');
  const isUp = () =>
    fetch(`${server.url}/health`).then(
      ({ ok }) => ok,
      () => false,
    );
  await until(async () => !(await isUp()), 'the server to begin closing');
  release();
  t.equal((await underWay).data.totals.duration_seconds, seconds);
  t.equal(await stream.closed, 'graceful');
  t.equal((await server.ended).code, 0);
});
