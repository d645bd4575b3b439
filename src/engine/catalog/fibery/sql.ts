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
}

/** Oldest first. */
export function seenNames(db: Database): SeenName[] {
  return db.all('SELECT uuid, name, seen_at AS seenAt FROM fibery_database_names ORDER BY seen_at, name, uuid');
}

export function rememberNames(db: Database, databases: readonly FiberyDatabase[], now: number): void {
  for (const { id, name } of databases) {
    if (id) db.run('INSERT OR IGNORE INTO fibery_database_names (uuid, name, seen_at) VALUES (?, ?, ?)', id, name, now);
  }
}
