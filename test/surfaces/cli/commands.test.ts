import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'tap';
import { ADMIN_TOKEN, MEMBER_TOKEN, randomEntries, team } from '../../fakes/toggl-data.js';
import { fakeToggl, tempFolder, togglEnv } from '../../support/app.js';
import { run } from '../../support/executable.js';

const WEEK = ['--from', '2026-10-05', '--to', '2026-10-11'];

test('the built executable matches a naive sum to the second, on a server that caps pages at 50', async (t) => {
  const toggl = await fakeToggl(t, { users: team(11), maxPageSize: 50 });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-01', days: 14, perDay: 6 }));
  const naive: Record<string, number> = {};
  for (const entry of toggl.between('2026-10-05', '2026-10-11')) {
    const key = `${entry.userId} ${toggl.dayOf(entry)}`;
    naive[key] = (naive[key] ?? 0) + entry.seconds!;
  }
  const { json, code, stderr } = await run(
    t,
    ['report', ...WEEK, '--group-by', 'user,day', '--json'],
    togglEnv(t, toggl),
  );
  t.strictSame({ code, stderr }, { code: 0, stderr: '' });
  t.strictSame(
    Object.fromEntries(json.data.rows.map((row: any) => [`${row.user.id} ${row.day}`, row.duration_seconds])),
    naive,
  );
});

test('a large range, which is read on a worker thread, gives the same totals and errors', async (t) => {
  const toggl = await fakeToggl(t, { users: team(40) });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-01-01', days: 90, perDay: 6 }));
  const env = togglEnv(t, toggl, { HOURBRIDGE_WAIT_SECONDS: '300' });
  const args = ['report', '--from', '2026-01-01', '--to', '2026-03-31', '--json'];
  t.has((await run(t, args, env)).json.data.totals, {
    entries: 21_600,
    duration_seconds: toggl.secondsBetween('2026-01-01', '2026-03-31'),
  });
  t.has(await run(t, [...args, '--cursor', 'x'], env), { code: 2, json: { error: { code: 'INVALID_PARAMS' } } });
});

test('the table is plain text outside a terminal, and a description cannot escape its line', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.add({ start: '2026-10-05', seconds: 5400, description: '設計\u001b[31m\nUI #456 [Scrum] [Task]' });
  toggl.add({ start: '2026-10-05', seconds: 61, description: 'Lunch' });
  const { stdout } = await run(t, ['report', ...WEEK], togglEnv(t, toggl));
  t.strictSame(
    stdout
      .split('\n')
      .slice(2)
      .filter((line) => !line.startsWith('─')),
    [
      'User         Entity        Key                    Hours     Time  Entries',
      'Ana Example  設計 [31m UI  fibery:scrum/task/456   1.50  1:30:00        1',
      'Ana Example  (unmatched)                           0.02  0:01:01        1',
      'Total                                              1.52  1:31:01        2',
      '',
    ],
  );
});

test('wrong use exits with 2 and a failure with 1, and no command falls back to the demo', async (t) => {
  for (const args of [
    ['report', '--nope'],
    ['nope'],
    ['report', '--demo', '--period', 'soon'],
    ['report', '--demo', '--tag', 'a', '--tag', 'b'],
    ['link', 'remove', '1'],
  ]) {
    t.match(await run(t, args), { code: 2, stdout: /^$/, stderr: /error/i }, args.join(' '));
  }
  t.match(await run(t, ['report']), { code: 1, stdout: /^$/, stderr: /TOGGL_API_TOKEN/ });
  t.has(await run(t, ['users', '--json']), {
    code: 1,
    json: { status: 'error', error: { code: 'SERVICE_NOT_INITIALIZED' } },
  });
  t.match(await run(t, ['report', '--help']), { code: 0, stdout: /Examples:/ });
});

test('the demo leaves Toggl and the real database alone, and --output picks its format', async (t) => {
  const toggl = await fakeToggl(t);
  const env = togglEnv(t, toggl);
  const output = join(tempFolder(t), 'hours.csv');
  t.has(await run(t, ['report', '--demo', '--period', 'last-week', '--group-by', 'day', '--output', output], env), {
    code: 0,
    stdout: '',
  });
  t.match(readFileSync(output, 'utf8'), /^day,duration_hours,duration_seconds,entries\n\d{4}-/);
  t.strictSame([toggl.requests.length, existsSync(env.HOURBRIDGE_DB!)], [0, false]);
});

test("settings come from .env, and the workspace's own database is found again without a request", async (t) => {
  const toggl = await fakeToggl(t);
  const home = tempFolder(t);
  writeFileSync(
    join(home, '.env'),
    `TOGGL_API_TOKEN=${ADMIN_TOKEN}\nTOGGL_BASE_URL=${toggl.url}\nTOGGL_REQUESTS_PER_SECOND=1000\n`,
  );
  const env = { XDG_DATA_HOME: home };
  t.match((await run(t, ['sync', ...WEEK], env, home)).stdout, /0 entries\. Fetched 7 days\./);
  t.match((await run(t, ['sync', ...WEEK, '--env-file', join(home, '.env')], env)).stdout, /7 already fresh/);
  t.match((await run(t, ['status'], env, home)).stdout, /Coverage +2026-09-\d\d to .*598 requests left/s);
  t.match((await run(t, ['users'], env, home)).stdout, /104 +Dee Example +dee@example.com/);
  t.equal(toggl.requests.length, 3);
  t.ok(readdirSync(join(home, 'hourbridge')).includes('workspace-77.db'));
});

test('sync stops at the quota and says how to go on; with --wait it sits it out', async (t) => {
  const toggl = await fakeToggl(t, { maxPageSize: 50 });
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 5 }));
  const spent = (seconds: number) => ({ status: 402, text: `Over the hourly limit; reset in ${seconds} seconds` });
  const when = ({ json }: any) => json?.first_row_number > 60;

  toggl.failNext(spent(3000), { when });
  t.match(await run(t, ['sync', ...WEEK], togglEnv(t, toggl)), {
    code: 1,
    stderr: /quota is used up.*50 minutes.*--wait/,
  });
  toggl.failNext(spent(1), { when });
  t.match(await run(t, ['sync', ...WEEK, '--wait'], togglEnv(t, toggl)), { code: 0, stdout: /140 entries/ });
});

test('doctor checks each thing, and says how to fix what fails', async (t) => {
  const toggl = await fakeToggl(t);
  const statuses = async (more: Record<string, string>) => {
    const { json, code } = await run(t, ['doctor', '--json'], togglEnv(t, toggl, more));
    return {
      code,
      ...Object.fromEntries(json.data.checks.map((check: any) => [check.name, `${check.status}: ${check.message}`])),
    };
  };
  t.match(await statuses({}), {
    code: 0,
    settings: /^ok/,
    token: /^ok.*ana@/,
    'admin rights': /^ok/,
    quota: /^ok: 598/,
    database: /^ok/,
  });
  t.match(await statuses({ TOGGL_API_TOKEN: MEMBER_TOKEN }), { 'admin rights': /^warning.*admin's token/ });
  t.match(await statuses({ TOGGL_API_TOKEN: 'wrong' }), { code: 1, token: /^failed.*track\.toggl\.com\/profile/ });
  t.match(await statuses({ TOGGL_API_TOKEN: 'toggl_sk_invented' }), { code: 1, token: /^failed.*Toggl 2\.0/ });
  t.match(await statuses({ TOGGL_WORKSPACE_ID: '78' }), { code: 1, workspace: /^failed.*TOGGL_WORKSPACE_ID/ });
  t.match(await statuses({ PORT: 'x' }), { code: 1, settings: /^failed: PORT/ });
  t.match(await statuses({ HOURBRIDGE_DB: tempFolder(t) }), { code: 1, database: /^failed.*HOURBRIDGE_DB/ });
});

test('link rules are added, listed and removed', async (t) => {
  const env = { HOURBRIDGE_DB: join(tempFolder(t), 'hours.db') };
  t.match(
    (await run(t, ['link', 'add', 'Support*', '#12 [Ops] [Task]'], env)).stdout,
    /Rule 1 .* fibery:ops\/task\/12/,
  );
  t.match((await run(t, ['link', 'list'], env)).stdout, /1 +Support\* +glob/);
  t.equal((await run(t, ['link', 'remove', '1', '--yes'], env)).code, 0);
  t.strictSame((await run(t, ['link', 'list', '--json'], env)).json.data, []);
  t.match(await run(t, ['link', 'add', 'a', '#1']), { code: 1, stderr: /no database to keep this in/ });
  t.match(
    (await run(t, ['attention', '--demo', '--period', 'last-90-days'])).stdout,
    /References to nothing.*Largest unmatched/s,
  );
});
