import type { Database } from './database.js';

// Rules, assignments and budgets are a person's decisions. One that names an entity follows it.

export type Target = { entityId: number; overhead: null } | { entityId: null; overhead: string };

const WITH_OVERHEAD = ['link_rules', 'assignments'] as const;
const TABLES = [...WITH_OVERHEAD, 'budgets'] as const;

/** For an insert: 1 while no planner has confirmed the entity, so that only its key is known. */
export const IS_ON_KEY =
  'coalesce((SELECT checked_at IS NULL OR remote_id IS NULL FROM entities WHERE id = @entityId), 0)';

export interface Decision {
  table: (typeof TABLES)[number];
  id: number;
  entityId: number;
  createdAt: number;
}

/** A decision is about the entity that its author saw, whatever its key comes to mean. */
export function moveDecisions(db: Database, moves: readonly { from: number; to: number }[]): void {
  if (moves.length === 0) return;
  for (const table of TABLES) {
    // In one statement, since two databases may have swapped their names.
    db.run(
      `UPDATE ${table} SET entity_id = move.value ->> 'to' FROM json_each(?) move
       WHERE entity_id = move.value ->> 'from' AND NOT is_on_key`,
      JSON.stringify(moves),
    );
  }
}

/** Those that point at the key of one of these rows, and not yet at an entity that a planner has confirmed. */
export function decisionsOnKeys(db: Database, entityIds: readonly number[]): Decision[] {
  return TABLES.flatMap((table) =>
    db.all<Decision>(
      `SELECT '${table}' AS "table", id, entity_id AS entityId, created_at AS createdAt FROM ${table}
       WHERE is_on_key AND entity_id IN (SELECT value FROM json_each(?))`,
      JSON.stringify(entityIds),
    ),
  );
}

export function pinDecision(db: Database, { table, id, entityId }: Decision): void {
  db.run(`UPDATE ${table} SET entity_id = ?, is_on_key = 0 WHERE id = ?`, entityId, id);
}

/** Every name that has been given to overhead, the commonest first. */
export function overheadNames(db: Database): string[] {
  return db.column<string>(
    `SELECT overhead FROM (${WITH_OVERHEAD.map((table) => `SELECT overhead FROM ${table}`).join(' UNION ALL ')})
     WHERE overhead IS NOT NULL GROUP BY overhead ORDER BY count(*) DESC, overhead`,
  );
}
