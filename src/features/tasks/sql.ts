import type { Database } from '../../store/database.js';

export interface TaskTime {
  own: number;
  withSubtasks: number;
}

/** The Todoist entities that have any entry. */
export function trackedTaskEntities(db: Database): number[] {
  return db.column<number>(
    `SELECT id FROM entities n WHERE system = 'todoist' AND EXISTS (SELECT 1 FROM entries WHERE entity_id = n.id)`,
  );
}

/** Seconds over every stored day, by entity key. A key with no time is left out. */
export function timeOnTasks(db: Database, keys: readonly string[]): Map<string, TaskTime> {
  const rows = db.all<TaskTime & { key: string }>(
    `WITH RECURSIVE below (key, top, id) AS (
       SELECT key, id, id FROM entities WHERE key IN (SELECT value FROM json_each(?))
       UNION SELECT below.key, top, n.id FROM below JOIN entities n ON n.parent_id = below.id)
     SELECT key, sum(iif(below.id = top, e.seconds, 0)) AS own, sum(e.seconds) AS withSubtasks
     FROM below JOIN entries e ON e.entity_id = below.id GROUP BY key`,
    JSON.stringify(keys),
  );
  return new Map(rows.map(({ key, ...time }) => [key, time]));
}
