import { isDay, type Day, type Range } from '../core/days.js';
import type { Database } from './database.js';

// Triggers note the changes, as the migrations that made them explain.

/** What has changed since some tick. */
export interface Changes {
  /** Sorted. Their entries differ, or so do the names of the entities that those are linked to. */
  days: Day[];
  /** A person or a Toggl project has another name, which may show on any day. */
  names: boolean;
  /** Some entity has another title, state, estimate or parent. */
  details: boolean;
}

/** Every change from now on has this tick or a later one. */
export function nextTick(db: Database): number {
  return db.one<{ tick: number }>('UPDATE change_clock SET tick = tick + 1 RETURNING tick').tick;
}

export function changesSince(db: Database, tick: number): Changes {
  const subjects = db.column<string>('SELECT subject FROM changes WHERE tick >= ? ORDER BY subject', tick);
  return { days: subjects.filter(isDay), names: subjects.includes('names'), details: subjects.includes('details') };
}

/** In order, the ids above `after` of the entries on some days, and of those removed since a tick. */
export function changedEntryIds(
  db: Database,
  { days, tick, after, limit }: { days: readonly Day[]; tick: number; after: number; limit: number },
): number[] {
  return db.column(
    `SELECT id FROM entries INDEXED BY entries_by_day WHERE day IN (SELECT value FROM json_each(@days)) AND id > @after
     UNION SELECT id FROM removed_entries WHERE tick >= @tick AND id > @after ORDER BY 1 LIMIT @limit`,
    { days: JSON.stringify(days), tick, after, limit },
  );
}

/** A day's version differs once its entries have changed, or the keys and labels that they have. */
export function dayVersions(db: Database, range: Range): Map<Day, number> {
  const rows = db.all<{ day: Day; version: number }>(
    'SELECT subject AS day, version FROM versions WHERE subject BETWEEN @start AND @end',
    range,
  );
  return new Map(rows.map(({ day, version }) => [day, version]));
}
