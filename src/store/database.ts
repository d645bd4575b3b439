import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import { AppError, systemCode, toAppError } from '../core/errors.js';
import { foldText } from '../core/text.js';
import { migrate, pendingMigrations } from './migrate.js';

export const IN_MEMORY = ':memory:';
/** SQLite keeps such a database in its cache while it fits, and then in a file that has no name. */
export const TEMPORARY = '';
const BUSY_TIMEOUT_MS = 15_000;

/** One connection. Statements are prepared once; parameters are positional values or one object of named ones. */
export interface Database {
  path: string;
  /** Gone when the process ends, and out of reach of other connections. */
  isTemporary: boolean;
  /* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows what its SQL selects */
  get<Row>(sql: string, ...params: unknown[]): Row | undefined;
  /** For a query that always gives one row, such as an aggregate or `RETURNING`. */
  one<Row>(sql: string, ...params: unknown[]): Row;
  /* eslint-enable @typescript-eslint/no-unnecessary-type-parameters */
  all<Row>(sql: string, ...params: unknown[]): Row[];
  /** One row at a time. Nothing may be written, and the same SQL not run again, until the last has been taken. */
  each<Row>(sql: string, ...params: unknown[]): Iterable<Row>;
  /** The first column of every row. */
  column<Value>(sql: string, ...params: unknown[]): Value[];
  /** Returns how many rows changed. */
  run(sql: string, ...params: unknown[]): number;
  /** One transaction that holds the write lock from its start, so that what it reads cannot change under it. */
  write<T>(work: () => T): T;
  /** Several queries that see the same state. */
  read<T>(work: () => T): T;
  /** Adds an aggregate function, whose result is its state as JSON. */
  defineAggregate<State>(name: string, start: () => State, step: (state: State, ...values: unknown[]) => void): void;
  isInTransaction(): boolean;
  /** Differs after any write, by this process or another. */
  revision(): string;
  close(): void;
}

function wrap(connection: Sqlite.Database): Database {
  connection.function('fold', { deterministic: true }, (text) => (typeof text === 'string' ? foldText(text) : null));
  const statements = new LRUCache<string, Sqlite.Statement>({ max: 500, memoMethod: (sql) => connection.prepare(sql) });
  const query = (sql: string, pluck = false): Sqlite.Statement => statements.memo(sql).raw(false).pluck(pluck);
  /** Objects are built far faster here than by the driver. */
  function all(sql: string, params: unknown[]): unknown[] {
    const statement = statements.memo(sql).raw();
    const rows = statement.all(...params) as unknown[][];
    const names = rows.length > 0 ? statement.columns().map(({ name }) => name) : [];
    return rows.map((values) => {
      const row: Record<string, unknown> = {};
      for (let at = 0; at < names.length; at++) row[names[at] as string] = values[at];
      return row;
    });
  }
  const transaction = connection.transaction((work: () => unknown) => work());
  const [ownWrites, otherWrites] = ['SELECT total_changes()', 'PRAGMA data_version'].map((sql) =>
    connection.prepare(sql).pluck(),
  );
  return {
    path: connection.name,
    isTemporary: connection.memory,
    get: (sql, ...params) => query(sql).get(...params) as never,
    one: (sql, ...params) => query(sql).get(...params) as never,
    all: (sql, ...params) => all(sql, params) as never,
    each: (sql, ...params) => query(sql).iterate(...params) as never,
    column: (sql, ...params) => query(sql, true).all(...params) as never,
    run: (sql, ...params) => statements.memo(sql).run(...params).changes,
    write: (work) => transaction.immediate(work) as never,
    read: (work) => transaction.deferred(work) as never,
    defineAggregate: (name, start, step) =>
      void connection.aggregate(name, { start, step, varargs: true, result: (state) => JSON.stringify(state) }),
    isInTransaction: () => connection.inTransaction,
    revision: () => `${String(ownWrites?.get())}.${String(otherWrites?.get())}`,
    close: () => void connection.close(),
  };
}

/** Two processes switching a new file to WAL at once get SQLITE_BUSY without the usual wait. */
function switchToWal(connection: Sqlite.Database): void {
  for (let waited = 0; ; waited += 20) {
    try {
      connection.pragma('journal_mode = WAL');
      return;
    } catch (error) {
      if (!systemCode(error)?.startsWith('SQLITE_BUSY') || waited > BUSY_TIMEOUT_MS) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}

/** A temporary database is filled in bulk, and need not outlive a crash. */
function makeDisposable(connection: Sqlite.Database): void {
  connection.pragma('page_size = 8192');
  connection.pragma('journal_mode = MEMORY');
}

function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    // SQLite gives its -wal and -shm files the mode of this one.
    closeSync(openSync(path, 'wx', 0o600));
  } catch (error) {
    if (systemCode(error) !== 'EEXIST') throw error;
  }
}

export function cannotOpen(path: string, error: unknown): AppError {
  const code = systemCode(error);
  const reason = code?.match(/^E[A-Z]+$/)
    ? `The system answered ${code}. Check that its folder is writable and has space, or set HOURBRIDGE_DB elsewhere.`
    : toAppError(error).message;
  return new AppError('INTERNAL_ERROR', `Cannot open ${path}. ${reason}`, { cause: error });
}

/** Opens or creates the database and brings it up to date. A file that is not ours, or is newer, is left untouched. */
export function openDatabase(path: string): Database {
  let connection: Sqlite.Database | undefined;
  try {
    if (path !== IN_MEMORY && path !== TEMPORARY) createPrivately(path);
    connection = new Sqlite(path, { timeout: BUSY_TIMEOUT_MS });
    if (connection.memory) makeDisposable(connection);
    const behind = pendingMigrations(connection).length > 0;

    if (!connection.memory) switchToWal(connection);
    connection.pragma('synchronous = NORMAL');
    connection.pragma('foreign_keys = ON');
    connection.pragma('cache_size = -32000');
    if (behind) migrate(connection);
    return wrap(connection);
  } catch (error) {
    connection?.close();
    throw cannotOpen(path, error);
  }
}

/** A second connection to a database that is already open. */
export function openReadOnly(path: string): Database {
  return wrap(new Sqlite(path, { readonly: true, fileMustExist: true, timeout: BUSY_TIMEOUT_MS }));
}

/** A temporary database with no tables, for work that must not grow in memory. */
export function openScratch(): Database {
  const connection = new Sqlite(TEMPORARY);
  makeDisposable(connection);
  connection.pragma('cache_size = -2000');
  return wrap(connection);
}
