import type { Day } from '../core/days.js';
import { entityKey, type System } from '../core/entities.js';
import type { Candidate } from '../core/planning.js';
import { foldTitle } from '../core/text.js';
import type { Database } from './database.js';
import { metaSlot, type Slot } from './meta.js';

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
  /** JSON. */
  context: string;
}

/** Changes whenever any candidate does. */
export const candidatesVersion = (db: Database): Slot<number> => metaSlot(db, 'candidates-version');

export function allCandidates(db: Database): CandidateRow[] {
  return db.all<CandidateRow>('SELECT * FROM candidates ORDER BY key');
}

export function candidatesTitled(db: Database, titleKey: string): CandidateRow[] {
  return db.all<CandidateRow>('SELECT * FROM candidates WHERE title_key = ? ORDER BY key', titleKey);
}

/** Replaces one system's candidates, and returns the title keys whose matches may have changed. */
export function replaceCandidates(db: Database, system: System, candidates: readonly Candidate[]): string[] {
  const rows = db.all<CandidateRow>('SELECT * FROM candidates WHERE system = ?', system);
  const gone = new Map(rows.map((row) => [row.key, row]));
  const changed = new Set<string>();

  let written = 0;
  for (const { entity, title, openedDay, closedDay, ...rest } of candidates) {
    const context = JSON.stringify(rest.context ?? {});
    const key = entityKey(entity);
    const before = gone.get(key);
    gone.delete(key);
    const isSame = before?.title === title && before.opened_day === openedDay && before.closed_day === closedDay;
    if (isSame && before.context === context) continue;
    const titleKey = foldTitle(title);
    if (!isSame) changed.add(titleKey).add(before?.title_key ?? titleKey);
    written += db.run(
      `REPLACE INTO candidates (key, system, database, type, public_id, title, title_key, opened_day, closed_day, context)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[key, system, entity.database, entity.type, entity.id, title, titleKey, openedDay, closedDay, context],
    );
  }
  for (const row of gone.values()) {
    changed.add(row.title_key);
    db.run('DELETE FROM candidates WHERE key = ?', row.key);
  }
  if (written + gone.size > 0) candidatesVersion(db).set((candidatesVersion(db).get() ?? 0) + 1);
  return [...changed];
}

/** The candidates and every stored entity. Which those are depends on what has been asked. */
export function knownTitles(db: Database): { key: string; title: string; done: number }[] {
  return db.all(
    `SELECT key, title, closed_day IS NOT NULL AS done FROM candidates
     UNION ALL
     SELECT key, title, done IS 1 FROM entities
     WHERE found = 1 AND title IS NOT NULL AND key NOT IN (SELECT key FROM candidates)
     ORDER BY key`,
  );
}
