import type { ListedProject } from '../../connectors/toggl/timer-fields.js';
import type { Database } from '../../store/database.js';

/** How an entity was named in the latest entry that refers to it. */
export function lastWritten(db: Database, entityId: number): { label: string; project: string | null } | undefined {
  return db.get(
    `SELECT d.label, d.project FROM entries e JOIN descriptions d ON d.id = e.description_id
     WHERE e.entity_id = ? AND e.matched_by = 'reference' AND d.reference_id IS NOT NULL
     ORDER BY d.label = '', e.started_at DESC, e.id DESC LIMIT 1`,
    entityId,
  );
}

/** The entities that entries have named with this label. */
export function keysLabelled(db: Database, label: string): string[] {
  return db.column<string>(
    `SELECT DISTINCT n.key FROM descriptions d JOIN entities given ON given.id = d.reference_id
     JOIN entities n ON n.id = coalesce(given.merged_into, given.id)
     WHERE fold(d.label) = fold(?) AND n.found IS NOT 0
       AND EXISTS (SELECT 1 FROM entries WHERE description_id = d.id)
     ORDER BY n.key`,
    label,
  );
}

/** The Toggl project of the latest entry on this entity that has one, whoever tracked it. */
export function lastProjectOf(db: Database, entityKey: string): ListedProject | undefined {
  return db.get(
    `SELECT p.id, p.name, p.client FROM entries e JOIN toggl_projects p ON p.id = e.toggl_project_id
     WHERE e.entity_id = (SELECT coalesce(merged_into, id) FROM entities WHERE key = ?)
     ORDER BY e.started_at DESC, e.id DESC LIMIT 1`,
    entityKey,
  );
}

/** Every project that a stored entry has named. Some may have been archived since. */
export function storedProjects(db: Database): ListedProject[] {
  return db.all('SELECT id, name, client FROM toggl_projects ORDER BY id');
}
