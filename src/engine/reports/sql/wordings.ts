import type { Database } from '../../../store/database.js';
import { PACKED_DESCRIPTION, unpacked } from '../../../store/month-totals.js';
import { selectedEntries, selectedMonths, type Selection } from './selection.js';

export interface Wording {
  label: string;
  project: string | null;
}

export const wordingOf = (entityId: string, isAssigned = 'false'): string =>
  `iif(w.has_id AND ${entityId} IS NOT (SELECT coalesce(merged_into, id) FROM entities WHERE id = w.reference_id),
     trim(w.text), w.label) AS label,
   iif(${isAssigned} AND ${entityId} IS NOT w.reference_id, NULL, w.project) AS project`;

/** For each entity, the id of the description of its latest entry. An assigned entry's words are not its name. */
export type Latest = ReadonlyMap<number, number>;

export function latestDescriptions(db: Database, selection: Selection, entityIds: readonly number[]): Latest {
  if (entityIds.length === 0) return new Map();
  const months = selectedMonths(db, selection);
  const { from, params } = months ?? selectedEntries(selection);
  const rows = db.all<{ id: number; latest: number }>(
    `SELECT e.entity_id AS id, ${unpacked(`max(${months ? 'e.latest' : PACKED_DESCRIPTION})`)} AS latest
     ${from} AND +e.entity_id IN (SELECT value FROM json_each(@wanted)) GROUP BY +e.entity_id HAVING latest IS NOT NULL`,
    { ...params, wanted: JSON.stringify(entityIds) },
  );
  return new Map(rows.map(({ id, latest }) => [id, latest]));
}

/** The label and project that those descriptions give these entities. */
export function wordingsOf(db: Database, latest: Latest, entityIds: readonly number[]): Map<number, Wording> {
  const rows = db.all<Wording & { id: number }>(
    `SELECT latest.id, ${wordingOf('latest.id')}
     FROM (SELECT CAST(key AS INTEGER) AS id, value FROM json_each(?)) latest CROSS JOIN descriptions w ON w.id = latest.value`,
    `{${entityIds.map((id) => `"${id}":${latest.get(id) ?? 0}`).join()}}`,
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** Those of these entities whose name is not confirmed, and is spelled in more than one way. */
export function variouslySpelled(db: Database, entityIds: readonly number[]): number[] {
  return db.column<number>(
    `SELECT DISTINCT n.id FROM entities n JOIN descriptions d ON d.reference_id = n.id
     WHERE n.id IN (SELECT value FROM json_each(?)) AND n.found IS NULL
       AND (d.database IS NOT n.database OR d.type IS NOT n.type)`,
    JSON.stringify(entityIds),
  );
}

/** How the selected entries spell the names of these entities. Capitals come first. */
export function spellings(
  db: Database,
  selection: Selection,
  varied: readonly number[],
): Map<number, { database: string | null; type: string | null }> {
  if (varied.length === 0) return new Map();
  const { from, params } = selectedEntries(selection);
  const rows = db.all<{ id: number; database: string | null; type: string | null }>(
    `SELECT w.reference_id AS id, min(w.database) AS database, min(w.type) AS type FROM descriptions w
     WHERE w.reference_id IN (SELECT value FROM json_each(@varied)) AND w.id IN (SELECT +e.description_id ${from})
     GROUP BY w.reference_id`,
    { ...params, varied: JSON.stringify(varied) },
  );
  return new Map(rows.map(({ id, ...names }) => [id, names]));
}
