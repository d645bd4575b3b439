import type { Day } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

/** A row's place in the order of paging: a number, or ASCII text, which SQLite and JavaScript sort alike. */
export type Position = number | string;

/** Positions above `after`, up to and including `upTo`. Null leaves that end open. */
export interface PositionRange {
  after: Position | null;
  upTo: Position | null;
}

/** What was last seen of a row. */
export interface RowState {
  position: Position;
  id: string;
  /** Null in a tombstone: the state of a row that has gone. */
  fingerprint: number | null;
  /** The id of the pass that found the change. */
  changedIn: number;
}

// SQLite sorts numbers before text, and text before blobs.
const LOWEST = -Infinity;
const HIGHEST = Buffer.alloc(1);

export function rowStatesIn(db: Database, viewId: number, { after, upTo }: PositionRange, limit: number): RowState[] {
  return db.all<RowState>(
    `SELECT position, id, fingerprint, changed_in AS changedIn FROM fibery_rows
     WHERE view_id = ? AND position > ? AND position <= ? ORDER BY position LIMIT ?`,
    ...[viewId, after ?? LOWEST, upTo ?? HIGHEST, limit],
  );
}

export function rowStatesAt(db: Database, viewId: number, positions: readonly Position[]): RowState[] {
  return db.all<RowState>(
    `SELECT position, id, fingerprint, changed_in AS changedIn FROM fibery_rows
     WHERE view_id = ? AND position IN (SELECT value FROM json_each(?)) ORDER BY position`,
    ...[viewId, JSON.stringify(positions)],
  );
}

export function saveRowStates(
  db: Database,
  viewId: number,
  states: readonly Omit<RowState, 'changedIn'>[],
  pass: number,
): void {
  for (const { position, id, fingerprint } of states) {
    db.run(
      'REPLACE INTO fibery_rows (view_id, position, id, fingerprint, changed_in) VALUES (?, ?, ?, ?, ?)',
      ...[viewId, position, id, fingerprint, pass],
    );
  }
}

/** Those from this pass or before it have been sent to every copy. */
export function deleteTombstones(db: Database, viewId: number, pass: number): void {
  db.run('DELETE FROM fibery_rows WHERE view_id = ? AND fingerprint IS NULL AND changed_in <= ?', viewId, pass);
}

/** Returns how many went. */
export function deleteSomeRowStates(db: Database, viewId: number, limit: number): number {
  return db.run(
    `DELETE FROM fibery_rows WHERE view_id = @viewId
       AND position IN (SELECT position FROM fibery_rows WHERE view_id = @viewId LIMIT @limit)`,
    { viewId, limit },
  );
}

interface EntryKeys {
  id: number;
  day: Day;
  userId: number;
  database: string | null;
}

const ENTRY_KEYS =
  'SELECT e.id, e.day, e.user_id AS userId, n.database FROM entries e LEFT JOIN entities n ON n.id = e.entity_id';

/** The next entries by id, unfiltered, so that a narrow filter cannot make one query read them all. */
export function nextEntries(db: Database, after: Position | null, limit: number): EntryKeys[] {
  return db.all<EntryKeys>(`${ENTRY_KEYS} WHERE e.id > ? ORDER BY e.id LIMIT ?`, after ?? LOWEST, limit);
}

export function entriesWithIds(db: Database, ids: readonly number[]): EntryKeys[] {
  return db.all<EntryKeys>(`${ENTRY_KEYS} WHERE e.id IN (SELECT value FROM json_each(?))`, JSON.stringify(ids));
}
