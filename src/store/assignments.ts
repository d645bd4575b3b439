import type { Range } from '../core/days.js';
import type { Database } from './database.js';
import { IS_ON_KEY, type Target } from './targets.js';

export type Assignment = Target & {
  id: number;
  entityKey: string | null;
  entityTitle: string | null;
  createdAt: number;
  /** JSON lists. */
  entryIds: string;
  userIds: string;
  descriptions: string;
  /** Of the entries that follow it now: those that are stored, and that no later assignment has taken. */
  entries: number;
  seconds: number;
};

const LATEST =
  'NOT EXISTS (SELECT 1 FROM assigned_entries later WHERE later.entry_id = m.entry_id AND later.assignment_id > m.assignment_id)';

/** Links the entries of the assignments `a` or members `m` that `which` chooses. */
function apply(db: Database, which: string, ids: readonly number[]): void {
  db.run(
    `UPDATE entries SET entity_id = chosen.entity_id, overhead = chosen.overhead, matched_by = 'hand'
     FROM (SELECT m.entry_id, coalesce(n.merged_into, n.id) AS entity_id, a.overhead
           FROM assigned_entries m JOIN assignments a ON a.id = m.assignment_id LEFT JOIN entities n ON n.id = a.entity_id
           WHERE ${which} IN (SELECT value FROM json_each(?)) AND ${LATEST}) chosen
     WHERE entries.id = chosen.entry_id`,
    JSON.stringify(ids),
  );
}

/** Links those of the entries that have an assignment. */
export function applyAssignments(db: Database, entryIds: readonly number[]): void {
  if (db.get('SELECT 1 FROM assignments LIMIT 1')) apply(db, 'm.entry_id', entryIds);
}

/** For entities that have been merged or moved. */
export function reapplyAssignmentsTo(db: Database, entityIds: readonly number[]): void {
  apply(db, 'a.entity_id', entityIds);
}

/** The assignment that exactly these entries follow now, if it has this target. */
function sameAs(db: Database, entryIds: readonly number[], target: Target): number | undefined {
  return db.column<number>(
    `SELECT a.id FROM assignments a
     WHERE a.id = (SELECT max(assignment_id) FROM assigned_entries WHERE entry_id = @ids ->> 0)
       AND (a.entity_id, a.overhead) IS (@entityId, @overhead)
       AND (SELECT count(*) = json_array_length(@ids) AND min(m.entry_id IN (SELECT value FROM json_each(@ids)) AND ${LATEST})
            FROM assigned_entries m WHERE m.assignment_id = a.id)`,
    { ...target, ids: JSON.stringify(entryIds) },
  )[0];
}

/** The entries must be stored. Call it in a transaction. */
export function saveAssignment(db: Database, entryIds: readonly number[], target: Target, createdAt: number): number {
  // A form that is sent twice must not need undoing twice.
  const same = sameAs(db, entryIds, target);
  if (same !== undefined) return same;
  const { id } = db.one<{ id: number }>(
    `INSERT INTO assignments (entity_id, overhead, is_on_key, created_at)
     VALUES (@entityId, @overhead, ${IS_ON_KEY}, @createdAt) RETURNING id`,
    { ...target, createdAt },
  );
  db.run(
    `INSERT INTO assigned_entries (entry_id, assignment_id, user_id, day)
     SELECT id, ?, user_id, day FROM entries WHERE id IN (SELECT value FROM json_each(?))`,
    id,
    JSON.stringify(entryIds),
  );
  applyAssignments(db, entryIds);
  return id;
}

/** Gives the descriptions of the entries that are left with no link, for the caller to link again in the transaction. */
export function deleteAssignment(db: Database, id: number): number[] {
  const entryIds = db.column<number>('SELECT entry_id FROM assigned_entries WHERE assignment_id = ?', id);
  db.run('DELETE FROM assignments WHERE id = ?', id);
  const descriptionIds = db.column<number>(
    `UPDATE entries SET entity_id = NULL, overhead = NULL, matched_by = NULL
     WHERE id IN (SELECT value FROM json_each(?)) RETURNING description_id`,
    JSON.stringify(entryIds),
  );
  applyAssignments(db, entryIds);
  return descriptionIds;
}

export interface AssignmentQuery {
  id?: number | undefined;
  /** Only those that hold nobody else's entries. */
  userIds?: number[] | undefined;
  /** Only those with an entry on one of these days. */
  range?: Range | undefined;
  before?: number | undefined;
  limit?: number | undefined;
}

/** Newest first. */
export function findAssignments(
  db: Database,
  { id, userIds, range, before, limit = -1 }: AssignmentQuery,
): Assignment[] {
  const members = 'FROM assigned_entries m LEFT JOIN entries e ON e.id = m.entry_id WHERE m.assignment_id = a.id';
  const conditions = [
    id !== undefined && 'a.id = @id',
    before !== undefined && 'a.id < @before',
    range && `EXISTS (SELECT 1 ${members} AND coalesce(e.day, m.day) BETWEEN @start AND @end)`,
    userIds &&
      `NOT EXISTS (SELECT 1 ${members} AND coalesce(e.user_id, m.user_id) NOT IN (SELECT value FROM json_each(@userIds)))`,
  ].filter(Boolean);
  return db.all<Assignment>(
    `SELECT a.id, n.id AS entityId, n.key AS entityKey, n.title AS entityTitle, a.overhead, a.created_at AS createdAt,
            (SELECT json_group_array(m.entry_id) ${members}) AS entryIds,
            (SELECT json_group_array(DISTINCT coalesce(e.user_id, m.user_id)) ${members}) AS userIds,
            (SELECT json_group_array(text) FROM descriptions WHERE id IN (SELECT e.description_id ${members})) AS descriptions,
            (SELECT count(e.id) ${members} AND ${LATEST}) AS entries,
            (SELECT coalesce(sum(e.seconds), 0) ${members} AND ${LATEST}) AS seconds
     FROM assignments a LEFT JOIN entities given ON given.id = a.entity_id
     LEFT JOIN entities n ON n.id = coalesce(given.merged_into, given.id)
     WHERE ${conditions.join(' AND ') || 'true'} ORDER BY a.id DESC LIMIT @limit`,
    { id, before, limit, ...range, userIds: JSON.stringify(userIds) },
  );
}
