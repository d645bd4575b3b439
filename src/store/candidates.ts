import type { Day, Range } from '../core/days.js';
import { entityKey, type System } from '../core/entities.js';
import type { Candidate } from '../core/planning.js';
import { foldTitle } from '../core/text.js';
import type { Database } from './database.js';

export interface CandidateRow {
  key: string;
  system: System;
  database: string | null;
  type: string | null;
  public_id: string;
  title: string;
  title_key: string;
  opened_day: Day | null;
  closed_day: Day | null;
}

export function candidatesTitled(db: Database, titleKey: string): CandidateRow[] {
  return db.all<CandidateRow>('SELECT * FROM candidates WHERE title_key = ? ORDER BY key', titleKey);
}

/** Replaces one system's candidates, and returns the title keys whose matches may have changed. */
export function replaceCandidates(db: Database, system: System, candidates: readonly Candidate[]): string[] {
  const rows = db.all<CandidateRow>('SELECT * FROM candidates WHERE system = ?', system);
  const gone = new Map(rows.map((row) => [row.key, row]));
  const changed = new Set<string>();

  for (const { entity, title, openedDay, closedDay } of candidates) {
    const key = entityKey(entity);
    const before = gone.get(key);
    gone.delete(key);
    if (before?.title === title && before.opened_day === openedDay && before.closed_day === closedDay) continue;
    const titleKey = foldTitle(title);
    changed.add(titleKey).add(before?.title_key ?? titleKey);
    db.run(
      `REPLACE INTO candidates (key, system, database, type, public_id, title, title_key, opened_day, closed_day)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[key, system, entity.database, entity.type, entity.id, title, titleKey, openedDay, closedDay],
    );
  }
  for (const row of gone.values()) {
    changed.add(row.title_key);
    db.run('DELETE FROM candidates WHERE key = ?', row.key);
  }
  return [...changed];
}

/**
 * The candidates, and the entities with time in a range and their ancestors. Without a range it is every stored entity,
 * and which those are depends on what has been asked.
 */
export function knownTitles(db: Database, range?: Range): { key: string; title: string; done: number }[] {
  const seed = range ? 'SELECT +entity_id FROM entries WHERE day BETWEEN @start AND @end' : 'SELECT id FROM entities';
  return db.all(
    `WITH RECURSIVE used (id) AS (
       ${seed}
       UNION SELECT parent_id FROM used JOIN entities USING (id))
     SELECT key, title, closed_day IS NOT NULL AS done FROM candidates
     UNION ALL
     SELECT key, title, done IS 1 FROM used JOIN entities USING (id)
     WHERE found = 1 AND title IS NOT NULL AND key NOT IN (SELECT key FROM candidates)
     ORDER BY key`,
    { ...range },
  );
}
