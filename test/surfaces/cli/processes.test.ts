import Sqlite from 'better-sqlite3';
import { test } from 'tap';
import { ADMIN_TOKEN, randomEntries } from '../../fakes/toggl-data.js';
import { isReport } from '../../fakes/toggl.js';
import { fakeToggl, togglEnv } from '../../support/app.js';
import { launch, run, startServer, until } from '../../support/executable.js';

const MONTH = ['--period', '2026-09', '--json'];

function gate() {
  let open = () => {};
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

test('two servers on one new database cost what one does', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 30, perDay: 2 }));
  const env = togglEnv(t, toggl, { HOURBRIDGE_WAIT_SECONDS: '300' });
  const servers = await Promise.all([startServer(t, env), startServer(t, env)]);
  const answers = await Promise.all(
    Array.from({ length: 50 }, (_, i) => servers[i % 2]!.getJson('/api/v1/reports/summary?period=2026-09')),
  );
  t.strictSame(
    new Set(answers.map(({ data }) => data.totals.duration_seconds)),
    new Set([toggl.secondsBetween('2026-09-01', '2026-09-30')]),
  );
  t.equal(toggl.requests.length, 3);
});

test('after SIGKILL during a sync the database is sound, and the next process resumes', async (t) => {
  const toggl = await fakeToggl(t, { maxPageSize: 50 });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 30, perDay: 3 }));
  const env = togglEnv(t, toggl);
  const victim = launch(t, ['sync', ...MONTH], env);
  toggl.intercept(async (request, proceed) => {
    if (request.json?.first_row_number > 200 && victim.child.kill('SIGKILL')) await victim.ended;
    return proceed();
  });
  await victim.ended;
  toggl.intercept();
  const spent = toggl.reportRequests().length;

  const db = new Sqlite(env.HOURBRIDGE_DB);
  t.equal(db.pragma('integrity_check', { simple: true }), 'ok');
  db.close();
  t.equal(
    (await run(t, ['report', ...MONTH], env)).json.data.totals.duration_seconds,
    toggl.secondsBetween('2026-09-01', '2026-09-30'),
  );
  t.ok(toggl.reportRequests()[spent]!.json.start_date > '2026-09-15');
});

test('SIGTERM lets a request finish, then closes cleanly, with no token in the log', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.add({ start: '2026-09-05', seconds: 100 });
  const reply = gate();
  toggl.intercept((request, proceed) => (isReport(request) ? reply.opened.then(proceed) : proceed()));
  const server = await startServer(t, togglEnv(t, toggl, { LOG_LEVEL: 'trace', HOURBRIDGE_WAIT_SECONDS: '300' }));

  const answer = server.getJson('/api/v1/reports/summary?period=2026-09');
  await until(() => toggl.reportRequests().length, 'the fetch to begin');
  server.child.kill('SIGTERM');
  await until(
    () =>
      fetch(`${server.url}/health`).then(
        ({ ok }) => !ok,
        () => true,
      ),
    'the server to stop listening',
  );
  reply.open();

  t.equal((await answer).data.totals.duration_seconds, 100);
  const { code, stdout, stderr } = await server.ended;
  t.strictSame({ code, stdout }, { code: 0, stdout: '' });
  t.notMatch(stderr, ADMIN_TOKEN);
});

test('serve refreshes recent days unasked, and stops at once even during a backoff', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.failNext({ status: 429, headers: { 'retry-after': 800 } }, { when: isReport });
  const server = await startServer(t, togglEnv(t, toggl, { HOURBRIDGE_REFRESH_DAYS: '14' }));
  await until(async () => (await server.getJson('/api/v1/status')).data.backoff_until, 'the backoff');
  server.child.kill('SIGTERM');
  t.equal((await server.ended).code, 0);
});

test('what npm start runs serves the demo without a token, and says so', async (t) => {
  const server = await startServer(t, {}, ['--demo-without-token']);
  t.match(server.output.stderr, /this is the DEMO/);
  t.equal((await server.getJson('/api/v1/reports/summary?period=last-week')).metadata.source, 'demo');
  t.match(await run(t, ['serve', '--demo'], { PORT: new URL(server.url).port }), { code: 1, stderr: /port is in use/ });

  const toggl = await fakeToggl(t);
  const real = await startServer(t, togglEnv(t, toggl), ['--demo-without-token']);
  t.equal((await real.getJson('/api/v1/reports/summary?period=last-week')).metadata.source, 'api');
});
