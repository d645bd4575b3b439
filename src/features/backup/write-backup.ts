import { closeSync, existsSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { AppError, systemCode } from '../../core/errors.js';
import type { Database } from '../../store/database.js';

function checkDestination(db: Database, path: string, replace: boolean): void {
  if (!existsSync(path)) return;
  const own = realpathSync(db.path);
  if ([own, `${own}-wal`, `${own}-shm`].includes(realpathSync(path))) {
    throw new AppError('INVALID_PARAMS', `${path} is the database itself. Name another file.`);
  }
  if (existsSync(`${path}-wal`)) {
    throw new AppError('INVALID_PARAMS', `${path} is a database that is in use, or was not closed. Name another file.`);
  }
  if (!replace) throw new AppError('INVALID_PARAMS', `${path} exists. Add --yes to replace it.`);
}

/** The copy takes its name only once it is whole and on disk, so a failure never costs an earlier backup. */
export function writeBackup(db: Database, file: string, replace: boolean): { path: string; bytes: number } {
  const path = resolve(file);
  checkDestination(db, path, replace);
  const draft = `${path}.${process.pid}.partial`;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(draft, 'wx', 0o600);
    // This reads one snapshot and lets writers carry on. SQLite's backup API would start over at each of their writes.
    db.run('VACUUM INTO ?', draft);
    fsyncSync(descriptor);
    renameSync(draft, path);
  } catch (error) {
    if (descriptor !== undefined) rmSync(draft, { force: true });
    const advice = 'Check that its folder exists, is writable and has space.';
    throw new AppError('INTERNAL_ERROR', `Cannot write ${path} (${systemCode(error) ?? 'unknown cause'}). ${advice}`, {
      cause: error,
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return { path, bytes: statSync(path).size };
}
