import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import type { Candidate } from '../../../core/planning.js';
import type { CandidateRow } from '../../../store/candidates.js';
import type { Database } from '../../../store/database.js';
import { identityOf } from '../../../store/entities.js';

/** The candidates last read from one Fibery database. */
export function storedFiberyCandidates(db: Database, database: string, type: string): Candidate[] {
  return db
    .all<CandidateRow>(
      "SELECT * FROM candidates WHERE system = 'fibery' AND database = ? AND type = ? ORDER BY key",
      database,
      type,
    )
    .map((row) => ({
      entity: identityOf(row),
      title: row.title,
      openedDay: row.opened_day,
      closedDay: row.closed_day,
    }));
}

export interface SeenName {
  uuid: string;
  name: string;
  seenAt: number;
  since: number;
  until: number | null;
}

/** Oldest first. The migration explains the fields. */
export function seenNames(db: Database): SeenName[] {
  return db.all(
    'SELECT uuid, name, seen_at AS seenAt, since, until FROM fibery_database_names ORDER BY since, name, uuid',
  );
}

export function namesVersion(db: Database): number {
  return db.column<number | null>('SELECT max(coalesce(until, since)) FROM fibery_database_names')[0] ?? 0;
}

/** Whether any name has come or gone. Call it in a transaction. */
export function rememberNames(db: Database, databases: readonly FiberyDatabase[], now: number): boolean {
  const version = namesVersion(db) + 1;
  const names = new Map(databases.flatMap(({ id, name }) => (id ? [[id, name] as const] : [])));
  for (const { uuid, name, since, until } of seenNames(db)) {
    if (until !== null) continue;
    if (names.get(uuid) === name) names.delete(uuid);
    else db.run('UPDATE fibery_database_names SET until = ? WHERE uuid = ? AND since = ?', version, uuid, since);
  }
  for (const [uuid, name] of names) {
    db.run(
      'INSERT INTO fibery_database_names (uuid, name, seen_at, since) VALUES (?, ?, ?, ?)',
      uuid,
      name,
      now,
      version,
    );
  }
  return namesVersion(db) === version;
}
