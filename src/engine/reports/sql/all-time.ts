import { groupBy } from '../../../core/collections.js';
import type { Range } from '../../../core/days.js';
import type { System } from '../../../core/entities.js';
import type { Database } from '../../../store/database.js';
import { noTotal, readSums, sumsFor, sumTotals, type Total } from '../measures.js';
import type { Selection } from './selection.js';

export interface TimeBelow extends Total {
  entityId: number;
  userId: number;
  /** 1 for the entity's own time, and 0 for its descendants'. */
  isOwn: number;
}

/** Each person's time on some entities and below them. Every all-time figure of an entity comes from here. */
export function timeBelow(
  db: Database,
  ids: readonly number[],
  { range, userIds, amounts }: Pick<Selection, 'range' | 'userIds' | 'amounts'>,
): TimeBelow[] {
  return db
    .all<TimeBelow>(
      `WITH RECURSIVE below (top, id) AS (
       SELECT value, value FROM json_each(@ids)
       UNION SELECT top, n.id FROM below JOIN entities n ON n.parent_id = below.id)
     SELECT top AS entityId, e.user_id AS userId, below.id = top AS isOwn, ${sumsFor(db, { amounts }).ofEntries}
     FROM below JOIN entries e INDEXED BY entries_by_entity ON e.entity_id = below.id AND e.day BETWEEN @start AND @end
     WHERE @userIds IS NULL OR e.user_id IN (SELECT value FROM json_each(@userIds))
     GROUP BY 1, 2, 3`,
      { ...range, ids: JSON.stringify(ids), userIds: userIds ? JSON.stringify(userIds) : null },
    )
    .map(readSums);
}

/** The same for everyone together. An entity with no time is left out. */
export function totalsBelow(
  db: Database,
  ids: readonly number[],
  selection: Pick<Selection, 'range' | 'userIds' | 'amounts'>,
): Map<number, { own: Total; withDescendants: Total }> {
  const byEntity = groupBy(timeBelow(db, ids, selection), ({ entityId }) => entityId);
  return new Map(
    Array.from(byEntity, ([id, rows]) => [
      id,
      { own: sumTotals([noTotal(selection), ...rows.filter(({ isOwn }) => isOwn)]), withDescendants: sumTotals(rows) },
    ]),
  );
}

/** Quicker than `entityIdsIn` for a long range, since it stops at each entity's first entry. */
export function entitiesWithTime(db: Database, range: Range, system: System | undefined): number[] {
  return db.column<number>(
    `SELECT id FROM entities n WHERE system = coalesce(@system, system)
       AND EXISTS (SELECT 1 FROM entries WHERE entity_id = n.id AND day BETWEEN @start AND @end)`,
    { ...range, system: system ?? null },
  );
}
