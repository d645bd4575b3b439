import type { Range } from '../../core/days.js';
import { foldTitle } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { LINKING_REFERENCE } from './labels.js';

/** Entries that were made while their database's name was passing to another, and so may mean either entity. */
export interface UnsureReference {
  entryIds: number[];
  label: string;
  entityId: number;
  key: string;
  otherKey: string;
  otherTitle: string | null;
}

const fullForm = (id: string): string => `(SELECT coalesce(merged_into, id) FROM entities WHERE id = ${id})`;

/** A label that is the title of the entity that it counts towards, and not of the other, leaves no doubt. */
export function unsureReferences(db: Database, range: Range): UnsureReference[] {
  if (!db.get('SELECT 1 FROM former_meanings LIMIT 1')) return [];
  const rows = db.all<Omit<UnsureReference, 'entryIds'> & { entryIds: string; title: string | null }>(
    `WITH handovers AS (
       SELECT *, ${fullForm('former_id')} AS before,
              ${fullForm('coalesce((SELECT former_id FROM former_meanings later WHERE later.entity_id = m.entity_id AND later.until > m.until ORDER BY later.until), m.entity_id)')} AS after
       FROM former_meanings m)
     SELECT json_group_array(e.id) AS entryIds, w.label, n.id AS entityId, n.key, n.title,
            other.key AS otherKey, other.title AS otherTitle
     FROM handovers h
     JOIN entries e ON e.entity_id IN (h.before, h.after) AND e.day BETWEEN @start AND min(@end, h.until)
     JOIN descriptions w ON w.id = ${LINKING_REFERENCE} AND w.reference_id = h.entity_id
     JOIN entities n ON n.id = e.entity_id
     JOIN entities other ON other.id = iif(n.id = h.before, h.after, h.before)
     WHERE e.matched_by = 'reference' AND other.id <> n.id
       AND iif(e.day < h.until, (e.started_at + e.seconds) * 1000 > h.changed_after, e.started_at * 1000 < h.changed_by)
     GROUP BY w.id, n.id, other.id ORDER BY n.key, w.label, w.id`,
    range,
  );
  const isTitle = (label: string, title: string | null): boolean => foldTitle(label) === foldTitle(title ?? '');
  return rows
    .filter(({ label, title, otherTitle }) => label === '' || !isTitle(label, title) || isTitle(label, otherTitle))
    .map(({ entryIds, title, ...row }) => ({ ...row, entryIds: JSON.parse(entryIds) as number[] }));
}
