import type { Database } from '../../../store/database.js';

export interface Written {
  entityId: number;
  /** Null while the outcome of a write is unknown. */
  value: string | null;
  checkedAt: number;
}

export function writtenTo(db: Database, destination: string): Map<number, Written> {
  const rows = db.all<Written>(
    'SELECT entity_id AS entityId, value, checked_at AS checkedAt FROM written_hours WHERE destination = ?',
    destination,
  );
  return new Map(rows.map((row) => [row.entityId, row]));
}

export function noteValue(db: Database, destination: string, written: Written): void {
  db.run(
    `INSERT INTO written_hours (destination, entity_id, value, checked_at, ours)
     VALUES (@destination, @entityId, @value, @checkedAt, 1)
     ON CONFLICT DO UPDATE SET value = @value, checked_at = @checkedAt, add_uuid = iif(@value IS NULL, add_uuid, NULL)`,
    { destination, ...written },
  );
}

/** The uuid of an earlier attempt, if its outcome is unknown; otherwise this one, which is kept for the next. */
export function keepAddUuid(db: Database, destination: string, entityId: number, uuid: string): string {
  return db.one<{ uuid: string }>(
    `UPDATE written_hours SET add_uuid = coalesce(add_uuid, ?) WHERE destination = ? AND entity_id = ?
     RETURNING add_uuid AS uuid`,
    uuid,
    destination,
    entityId,
  ).uuid;
}

export function dropAddUuid(db: Database, destination: string, entityId: number): void {
  db.run('UPDATE written_hours SET add_uuid = NULL WHERE destination = ? AND entity_id = ?', destination, entityId);
}
