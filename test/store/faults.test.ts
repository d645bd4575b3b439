import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import Sqlite from 'better-sqlite3';
import { test } from 'tap';
import { randomEntries } from '../fakes/toggl-data.js';
import { fakeToggl, setUp, tempFolder, togglEnv } from '../support/app.js';
import { WEEK } from '../support/clock.js';
import { isolated, MAIN, run, startServer } from '../support/executable.js';

function integrityOf(path: string) {
  const db = new Sqlite(path);
  const verdict = db.pragma('integrity_check', { simple: true });
  db.close();
  return verdict;
}

/** Runs the executable after a few lines of JavaScript that set up the fault in its process. */
async function runAfter(
  t: Parameters<typeof run>[0],
  prelude: string,
  args: string[],
  env: Record<string, string | undefined>,
) {
  const script = join(tempFolder(t), 'prelude.mjs');
  const imports = {
    Sqlite: import.meta.resolve('better-sqlite3'),
    app: new URL('../../dist/app.js', import.meta.url).href,
  };
  writeFileSync(script, `import Sqlite from '${imports.Sqlite}'; import '${imports.app}'; ${prelude}`);
  const child = spawn(process.execPath, ['--import', script, '--', MAIN, ...args], isolated(t, env));
  const [stderr, [code, signal]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  return { code, signal, stderr };
}

test('a backup of a live database is whole and private, and opens as the database', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-10-05', days: 7, perDay: 3 }));
  const env = togglEnv(t, toggl);
  const server = await startServer(t, env);
  const { data } = await server.getJson('/api/v1/reports/summary?period=2026-W41');
  const copy = join(tempFolder(t), 'copy.db');

  t.equal((await run(t, ['backup', copy], env)).code, 0);
  t.strictSame([readdirSync(dirname(copy)), statSync(copy).mode & 0o777], [['copy.db'], 0o600]);
  const restored = await run(t, ['report', '--period', '2026-W41', '--json'], { ...env, HOURBRIDGE_DB: copy });
  t.strictSame([restored.json.data, restored.json.metadata.source], [data, 'cache']);

  t.match(await run(t, ['backup', copy], env), { code: 2, stderr: /--yes/ });
  t.equal((await run(t, ['backup', copy, '--yes'], env)).code, 0);
  t.match(await run(t, ['backup', env.HOURBRIDGE_DB!, '--yes'], env), { code: 2, stderr: /database itself/ });
  t.match(await run(t, ['backup', join(copy, 'no', 'folder')], env), { code: 1, stderr: /Cannot write/ });
});

test('after SIGKILL between two migrations the database is sound, and the next start migrates it', async (t) => {
  const path = join(tempFolder(t), 'hours.db');
  const killInSecondMigration = `
    const { exec } = Sqlite.prototype;
    Sqlite.prototype.exec = function (sql) {
      if (sql.includes('link_rules')) process.kill(process.pid, 'SIGKILL');
      return exec.call(this, sql);
    };`;
  t.has(await runAfter(t, killInSecondMigration, ['link', 'list'], { HOURBRIDGE_DB: path }), { signal: 'SIGKILL' });
  t.equal(integrityOf(path), 'ok');
  t.equal((await run(t, ['link', 'add', 'Support', '#1 [A] [B]'], { HOURBRIDGE_DB: path })).code, 0);
});

test('a full disk gives a clear error, keeps what was stored, and work resumes when there is room', async (t) => {
  const { api, toggl, env } = await setUp(t);
  toggl.addAll(randomEntries(toggl.users, { from: '2026-09-01', days: 45, perDay: 20 }));
  await api.post('sync', WEEK);
  // SQLite fails at this limit with the same SQLITE_FULL as at the end of the disk.
  api.app.db.column(`PRAGMA max_page_count = ${api.app.db.column('PRAGMA page_count').join()}`);

  t.match((await api.get('reports/summary', { period: '2026-09' })).error, {
    code: 'INTERNAL_ERROR',
    message: /disk .* is full/,
  });
  t.equal(
    (await api.get('reports/summary', WEEK)).data.totals.duration_seconds,
    toggl.secondsBetween('2026-10-05', '2026-10-11'),
  );
  t.equal(integrityOf(env.HOURBRIDGE_DB!), 'ok');

  api.app.db.column('PRAGMA max_page_count = 1000000');
  t.equal(
    (await api.get('reports/summary', { period: '2026-09' })).data.totals.duration_seconds,
    toggl.secondsBetween('2026-09-01', '2026-09-30'),
  );
});

test('a read-only folder gives a clear error, and nothing in it changes', async (t) => {
  const folder = tempFolder(t);
  const [existing, absent] = [join(folder, 'old.db'), join(folder, 'new.db')];
  await run(t, ['link', 'list'], { HOURBRIDGE_DB: existing });
  const before = readFileSync(existing);
  chmodSync(existing, 0o444);
  chmodSync(folder, 0o555);

  // Permissions do not bind root, so the process gives that up once its code is loaded.
  const asNobody = `new Sqlite(':memory:').close(); await import('${new URL('../../dist/features/links/command.js', import.meta.url).href}');
    await (await import('${new URL('../../dist/cli.js', import.meta.url).href}')).createProgram();
    if (process.getuid() === 0) process.setuid(65534);`;
  for (const path of [existing, absent]) {
    const args = ['link', 'add', 'Support', '#1 [A] [B]', '--env-file', '/dev/null'];
    t.match(await runAfter(t, asNobody, args, { HOURBRIDGE_DB: path }), {
      code: 1,
      stderr: /^Error: .*writable.*HOURBRIDGE_DB/,
    });
  }
  chmodSync(folder, 0o700);
  t.strictSame([readFileSync(existing).equals(before), existsSync(absent)], [true, false]);
});
