import { groupBy } from '../../core/collections.js';
import type { Range } from '../../core/days.js';
import { entityKey } from '../../core/entities.js';
import { foldTitle } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import type { SameIds } from './planner.js';

// Templates get copied, so a reference may name a database that exists and yet is not the one meant. Its label tells.

/** A reference that time was linked by, and whose label is not the title of what it names. */
export interface OddLabel {
  descriptionId: number;
  label: string;
  entityId: number;
  key: string;
  publicId: string;
  found: number;
  /** For one that is not found, the title that it had when it last was. */
  title: string | null;
  checkedAt: number | null;
  /** The entity with the same id whose title the label is. */
  likelyKey: string | null;
  likelyTitle: string | null;
  likelyName: string | null;
  holders: string | null;
}

/** The reference that `e` is linked by: its description's, or else its task's. */
export const LINKING_REFERENCE = `coalesce(
  (SELECT id FROM descriptions WHERE id = e.description_id AND reference_id IS NOT NULL),
  (SELECT description_id FROM toggl_tasks WHERE id = e.toggl_task_id))`;

export function oddLabels(db: Database, range: Range): OddLabel[] {
  const rows = db.all<OddLabel>(
    `SELECT DISTINCT w.id AS descriptionId, w.label, n.id AS entityId, n.key, n.public_id AS publicId, n.found, n.title,
       c.checked_at AS checkedAt, c.likely_key AS likelyKey, c.likely_title AS likelyTitle, c.likely_name AS likelyName, c.holders
     FROM (SELECT DISTINCT description_id, toggl_task_id, entity_id FROM entries
           WHERE day BETWEEN @start AND @end AND matched_by = 'reference') e
     JOIN descriptions w ON w.id = ${LINKING_REFERENCE}
     JOIN entities n ON n.id = e.entity_id
     LEFT JOIN label_checks c ON c.description_id = w.id
     WHERE n.system = 'fibery' AND n.workspace IS NULL AND n.found IS NOT NULL AND n.ambiguous IS NULL
       AND (n.found = 0 OR (w.label <> '' AND w.label IS NOT n.title))
     ORDER BY n.key, w.label, w.id`,
    range,
  );
  return rows
    .filter(({ found, label, title }) => !found || foldTitle(label) !== foldTitle(title ?? ''))
    .map((row) => (row.likelyKey === row.key ? { ...row, likelyKey: null } : row));
}

export function saveLabelChecks(
  db: Database,
  labels: readonly OddLabel[],
  { found: others, unread }: SameIds,
  now: number,
): void {
  const byId = groupBy(others, ({ entity }) => entity.id);
  const nameOf = ({ entity }: (typeof others)[number]): string => `${entity.database ?? ''}/${entity.type ?? ''}`;
  for (const { descriptionId, label, key, publicId, found, title: lastTitle, likelyName } of labels) {
    // What a database said before stands while it does not answer.
    if (unread.some(({ name }) => name === likelyName)) {
      db.run('UPDATE label_checks SET checked_at = ? WHERE description_id = ?', now, descriptionId);
      continue;
    }
    const rivals = (byId.get(publicId) ?? []).filter(({ entity }) => entityKey(entity) !== key);
    // Release 0.1.0 kept no former names, so after a rename that it saw, only the title leads to the entity.
    const wanted = [label, found ? '' : (lastTitle ?? '')].map(foldTitle).filter(Boolean);
    const likely = rivals.find(({ title }) => wanted.includes(foldTitle(title)));
    db.run(
      'REPLACE INTO label_checks VALUES (?, ?, ?, ?, ?, ?)',
      ...[
        descriptionId,
        now,
        likely ? entityKey(likely.entity) : null,
        likely?.title ?? null,
        likely ? nameOf(likely) : null,
      ],
      found ? null : JSON.stringify(rivals.map(nameOf)),
    );
  }
}
