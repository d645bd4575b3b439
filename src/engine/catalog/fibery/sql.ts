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
