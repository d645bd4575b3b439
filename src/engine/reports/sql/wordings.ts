import type { Database } from '../../../store/database.js';
import { PACKED_DESCRIPTION, unpacked } from '../../../store/month-totals.js';
import { selectedEntries, selectedMonths, type Selection } from './selection.js';
import type { Group } from './totals.js';

export interface Wording {
  label: string;
  project: string | null;
}

export const wordingOf = (entityId: string, isAssigned = 'false'): string =>
  `iif(w.has_id AND ${entityId} IS NOT (SELECT coalesce(merged_into, id) FROM entities WHERE id = w.reference_id),
     trim(w.text), w.label) AS label,
   iif(${isAssigned} AND ${entityId} IS NOT w.reference_id, NULL, w.project) AS project`;

/** The label and project of each entity's latest entry in the selection. An assigned entry's words are not its name. */
export function latestWordings(db: Database, selection: Selection, entityIds: readonly number[]): Map<number, Wording> {
  const months = selectedMonths(db, selection);
  const { from, params } = months ?? selectedEntries(selection);
  const rows = db.all<Wording & { id: number }>(
    `SELECT latest.id, ${wordingOf('latest.id')}
     FROM (SELECT e.entity_id AS id, ${unpacked(`max(${months ? 'e.latest' : PACKED_DESCRIPTION})`)} AS description_id
           ${from} AND +e.entity_id IN (SELECT value FROM json_each(@wanted)) GROUP BY +e.entity_id) latest
     JOIN descriptions w ON w.id = latest.description_id`,
    { ...params, wanted: JSON.stringify(entityIds) },
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** The same from every group of a selection by entity, which were asked to find their latest entries. */
export function wordingsAmong(db: Database, groups: readonly Group[]): Map<number, Wording> {
  const latest = new Map<unknown, Group>();
  for (const group of groups) {
    const known = latest.get(group.entity);
    const order =
      (group.latestAt ?? -Infinity) - (known?.latestAt ?? -Infinity) ||
      (group.latestDescription ?? 0) - (known?.latestDescription ?? 0);
    if (order > 0) latest.set(group.entity, group);
  }
  latest.delete(null);
  const rows = db.all<Wording & { id: number }>(
    `SELECT latest.id, ${wordingOf('latest.id')}
     FROM (SELECT CAST(key AS INTEGER) AS id, value FROM json_each(?)) latest CROSS JOIN descriptions w ON w.id = latest.value`,
    `{${Array.from(latest, ([id, group]) => `"${String(id)}":${String(group.latestDescription)}`).join()}}`,
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** How the selected entries spell the names of those entities that are spelled in several ways. Capitals come first. */
export function spellings(
  db: Database,
  selection: Selection,
  entityIds: readonly number[],
): Map<number, { database: string | null; type: string | null }> {
  const varied = db.column<number>(
    `SELECT DISTINCT n.id FROM entities n JOIN descriptions d ON d.reference_id = n.id
     WHERE n.id IN (SELECT value FROM json_each(?)) AND (d.database IS NOT n.database OR d.type IS NOT n.type)`,
    JSON.stringify(entityIds),
  );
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
