import { readdirSync, readFileSync } from 'node:fs';
import type Sqlite from 'better-sqlite3';
import { AppError } from '../core/errors.js';

const FOLDER = new URL('../../migrations/', import.meta.url);

function appliedMigrations(connection: Sqlite.Database): string[] {
  const tables = connection.prepare<[], string>(`SELECT name FROM sqlite_schema WHERE type = 'table'`).pluck().all();
  if (tables.length === 0) return [];
  if (!tables.includes('hourbridge_migrations')) {
    throw new AppError('INTERNAL_ERROR', 'It is the database of another program. Set HOURBRIDGE_DB to a new file.');
  }
  return connection.prepare<[], string>('SELECT name FROM hourbridge_migrations').pluck().all();
}

/** Only reads. Throws when the database has a history that this release does not know. */
export function pendingMigrations(connection: Sqlite.Database): string[] {
  const known = readdirSync(FOLDER).filter((name) => name.endsWith('.sql'));
  const applied = appliedMigrations(connection);
  const version = connection.pragma('user_version', { simple: true }) as number;
  if (version > known.length || applied.some((name) => !known.includes(name))) {
    throw new AppError('INTERNAL_ERROR', 'A newer hourbridge wrote it. Upgrade hourbridge; the file was not changed.');
  }
  return known.filter((name) => !applied.includes(name)).sort();
}

/** All or nothing. The list is read again under the lock, because another process may have got there first. */
export function migrate(connection: Sqlite.Database): void {
  connection
    .transaction(() => {
      const pending = pendingMigrations(connection);
      connection.exec('CREATE TABLE IF NOT EXISTS hourbridge_migrations (name TEXT PRIMARY KEY) STRICT');
      for (const name of pending) {
        connection.exec(readFileSync(new URL(name, FOLDER), 'utf8'));
        connection.prepare('INSERT INTO hourbridge_migrations (name) VALUES (?)').run(name);
      }
      connection.pragma(`user_version = ${appliedMigrations(connection).length}`);
    })
    .immediate();
}
