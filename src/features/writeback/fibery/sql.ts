import type { Database } from '../../../store/database.js';

/** What is known of one entity's hours field. A value is a decimal as text, and '' is an empty field. */
export interface FieldRecord {
  uuid: string;
  databaseId: string | null;
  entityId: number;
  /** Null while the outcome of a write is unknown. */
  shown: string | null;
  checkedAt: number;
  /** Whether it has held our total, and so may be set to zero. */
  ours: number;
  /** The last value that we are known to have written. */
  written: string | null;
  /** A later one that may or may not have arrived. */
  sent: string | null;
  /** What a restore puts back. */
  replaced: string | null;
}

/** By the entity's UUID. */
export function fieldRecords(db: Database, destination: string): Map<string, FieldRecord> {
  const rows = db.all<FieldRecord>(
    `SELECT uuid, database_id AS databaseId, entity_id AS entityId, shown, checked_at AS checkedAt, ours, written,
            sent, replaced
     FROM fibery_fields WHERE destination = ? ORDER BY entity_id, uuid`,
    destination,
  );
  return new Map(rows.map((row) => [row.uuid, row]));
}

export function saveFieldRecords(db: Database, destination: string, records: readonly FieldRecord[]): void {
  db.write(() => {
    for (const record of records) {
      db.run(
        `REPLACE INTO fibery_fields
           (destination, uuid, database_id, entity_id, shown, checked_at, ours, written, sent, replaced)
         VALUES (@destination, @uuid, @databaseId, @entityId, @shown, @checkedAt, @ours, @written, @sent, @replaced)`,
        { destination, ...record },
      );
    }
  });
}

export function deleteFieldRecords(db: Database, destination: string, uuids: readonly string[]): void {
  db.run(
    'DELETE FROM fibery_fields WHERE destination = ? AND uuid IN (SELECT value FROM json_each(?))',
    destination,
    JSON.stringify(uuids),
  );
}

/** Those in which a value that someone had entered can be put back. */
export function destinationsWithKeptValues(db: Database): string[] {
  return db.column<string>(`SELECT DISTINCT destination FROM fibery_fields WHERE replaced <> '' ORDER BY destination`);
}
