import type { Database } from './database.js';

/** Gives what a write would give, and keeps none of it. No other connection ever sees it. */
export function writeAndRollBack<T>(db: Database, work: () => T): T {
  return db.write(() => {
    db.run('SAVEPOINT dry_run');
    const result = work();
    db.run('ROLLBACK TO dry_run');
    return result;
  });
}
