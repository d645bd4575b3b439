import type { Day } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';
import { overheadNames } from '../../../store/targets.js';
import type { Unlinked } from '../../catalog/suggestions/untouched.js';
import { selectedEntries, stillToReview, type Selection } from './selection.js';

/** Entries that are neither linked nor overhead, and are looked at together. */
export interface Unreviewed {
  userId: number;
  description: string;
  descriptionId: number;
  seconds: number;
  /** JSON list of each entry's id, day, Toggl project and seconds, in order of time. */
  entries: string;
}

export type UnreviewedEntry = [id: number, day: Day, projectId: number | null, seconds: number];

/** One person's entries of one description each, longest first. With `entryIds`, each of those entries on its own. */
export function unreviewed(db: Database, selection: Selection, entryIds?: readonly number[]): Unreviewed[] {
  const open = stillToReview(selection);
  if (!open) return [];
  const { from, params } = selectedEntries(open);
  return db.all<Unreviewed>(
    `SELECT userId, w.text AS description, descriptionId, seconds, entries
     FROM (SELECT e.user_id AS userId, e.description_id AS descriptionId, sum(e.seconds) AS seconds, min(e.id) AS firstId,
                  json_group_array(json_array(e.id, e.day, e.toggl_project_id, e.seconds) ORDER BY e.started_at, e.id) AS entries
           ${from} ${entryIds ? 'AND e.id IN (SELECT value FROM json_each(@entryIds)) GROUP BY e.id' : 'GROUP BY 1, 2'})
     JOIN descriptions w ON w.id = descriptionId ORDER BY seconds DESC, w.text, userId, firstId`,
    { ...params, entryIds: JSON.stringify(entryIds) },
  );
}

/** For each of these descriptions, the overhead that it was last given in the selection. */
export function latestOverhead(
  db: Database,
  selection: Selection,
  descriptionIds: readonly number[],
): Map<number, string> {
  if (overheadNames(db).length === 0) return new Map();
  const { from, params } = selectedEntries({ ...selection, hasOverhead: true });
  const rows = db.all<{ id: number; overhead: string }>(
    `SELECT e.description_id AS id, e.overhead, max(e.started_at) ${from}
     AND e.description_id IN (SELECT value FROM json_each(@ids)) GROUP BY 1`,
    { ...params, ids: JSON.stringify(descriptionIds) },
  );
  return new Map(rows.map(({ id, overhead }) => [id, overhead]));
}

/** Enough for a large team's week, and few enough to look up at once. */
const MAX_UNLINKED = 1000;

/**
 * What suggestions may know of a period's time that is still to review, whatever the filters. `also` is a condition for
 * linked entries that count as unlinked. Their references have no say in the words, the groups or the order.
 */
export function unlinkedIn(db: Database, selection: Pick<Selection, 'range' | 'userIds'>, also = 'false'): Unlinked[] {
  const { from, params } = selectedEntries(selection);
  return db
    .all<{ description: string; days: string }>(
      `SELECT iif(e.entity_id IS NULL, w.text, w.label) AS description, json_group_array(DISTINCT e.day) AS days
       FROM (SELECT e.* ${from} AND ((+e.entity_id IS NULL AND e.overhead IS NULL) OR ${also})) e
       JOIN descriptions w ON w.id = e.description_id WHERE description <> ''
       GROUP BY e.user_id, 1 ORDER BY sum(e.seconds) DESC, 1, e.user_id LIMIT ${MAX_UNLINKED}`,
      params,
    )
    .map(({ description, days }) => ({ description, days: JSON.parse(days) as Day[] }));
}
