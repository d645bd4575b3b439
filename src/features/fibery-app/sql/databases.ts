import type { Database } from '../../../store/database.js';

// A "database" of the filter is a Fibery space, by its folded name.

/** Whether any time is stored in it, of these people or of anyone. */
export function hasTimeIn(db: Database, name: string, userIds: number[] | undefined): boolean {
  const row = db.get(
    `SELECT 1 FROM entities n WHERE n.database_key = @name AND EXISTS (
       SELECT 1 FROM entries e WHERE e.entity_id = n.id
         AND (@users IS NULL OR e.user_id IN (SELECT value FROM json_each(@users))))
     LIMIT 1`,
    { name, users: userIds ? JSON.stringify(userIds) : null },
  );
  return row !== undefined;
}

/** Whether an entity that was named in full under it has turned out to be in another. */
export function hasMovedEntities(db: Database, name: string): boolean {
  const row = db.get(
    `SELECT 1 FROM entities old JOIN entities new ON new.id = old.merged_into
     WHERE old.database_key = ? AND old.type IS NOT NULL AND new.database_key <> old.database_key LIMIT 1`,
    name,
  );
  return row !== undefined;
}
