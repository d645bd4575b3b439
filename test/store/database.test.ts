import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { test } from 'tap';
import { openDatabase } from '../../src/store/database.js';
import { setUp, startApp, tempFolder } from '../support/app.js';
import { WEEK } from '../support/clock.js';

test('a new database is private, in WAL mode, with strict tables only', async (t) => {
  const path = join(tempFolder(t), 'new', 'hours.db');
  const db = openDatabase(path);
  t.teardown(() => db.close());
  t.strictSame(
    [path, `${path}-wal`].map((file) => statSync(file).mode & 0o777),
    [0o600, 0o600],
  );
  t.strictSame(db.column('PRAGMA journal_mode'), ['wal']);
  t.strictSame(
    db.column(`SELECT name FROM pragma_table_list WHERE NOT strict AND type = 'table' AND name NOT LIKE 'sqlite_%'`),
    [],
  );
});

test('migrations are numbered from 1 without a gap', async (t) => {
  const numbers = readdirSync(new URL('../../migrations', import.meta.url)).map((name) => parseInt(name, 10));
  t.strictSame(
    numbers,
    numbers.map((_, index) => index + 1),
  );
});

const REFUSALS: [string, RegExp, (path: string) => void][] = [
  [
    'a newer database',
    /newer hourbridge/,
    (path) => {
      openDatabase(path).close();
      new Sqlite(path).exec(`INSERT INTO hourbridge_migrations VALUES ('999-future.sql')`).close();
    },
  ],
  [
    "another program's database",
    /another program/,
    (path) => new Sqlite(path).exec('CREATE TABLE notes (text)').close(),
  ],
  ['a file that is no database', /not a database/, (path) => writeFileSync(path, 'Dear diary. '.repeat(1000))],
  [
    'a damaged database',
    /damaged/,
    (path) => {
      openDatabase(path).close();
      writeFileSync(path, readFileSync(path).fill(0xff, 100, 4096));
    },
  ],
];

for (const [name, message, make] of REFUSALS) {
  test(`${name} is refused by name and left untouched`, async (t) => {
    const path = join(tempFolder(t), 'hours.db');
    make(path);
    const before = readFileSync(path);
    t.throws(() => openDatabase(path), { message });
    t.throws(() => openDatabase(path), { message: new RegExp(path) });
    t.ok(readFileSync(path).equals(before));
  });
}

test("another workspace's database is refused", async (t) => {
  const { api, env } = await setUp(t);
  await api.post('sync', WEEK);
  await t.rejects(startApp(t, { ...env, TOGGL_WORKSPACE_ID: '78' }), { message: /holds Toggl workspace 77, not 78/ });
});

test('a mistyped workspace id does not lock an empty database', async (t) => {
  const { api, env, clock } = await setUp(t, { env: { TOGGL_WORKSPACE_ID: '78' } });
  t.equal((await api.post('sync', WEEK)).error.code, 'API_ERROR');
  const corrected = await startApp(t, { ...env, TOGGL_WORKSPACE_ID: '77' }, { clock });
  const { status, metadata } = await corrected.post('sync', WEEK);
  t.strictSame([status, metadata.warnings], [200, []]);
});
