import type { Database } from '../../../store/database.js';
import { SUMS_OF_ENTRIES, SUMS_OF_SUMS, type Total } from '../measures.js';
import { selectedEntries, type Selection } from './selection.js';

/** Time on days after the one on which the work was finished, longest first. */
export function timeAfterFinishing(db: Database, selection: Selection): (Total & { id: number })[] {
  const { from, params } = selectedEntries(selection);
  return db.all(
    `SELECT x.id, ${SUMS_OF_SUMS}
     FROM (SELECT e.entity_id, e.day, ${SUMS_OF_ENTRIES} ${from} GROUP BY e.day, e.entity_id) e
     JOIN entities x ON x.id = entity_id
     WHERE x.done = 1 AND day > x.done_day GROUP BY x.id ORDER BY 2 DESC, x.key`,
    params,
  );
}

/** Work touched in the selection whose stored time, descendants included, exceeds its estimate. Worst first. */
export function overEstimate(db: Database, selection: Selection): (Total & { id: number; estimate: number })[] {
  const { from, params } = selectedEntries(selection);
  const ownTime = selection.userIds ? 'AND e.user_id IN (SELECT value FROM json_each(@userIds))' : '';
  return db.all(
    `WITH RECURSIVE
       touched (id) AS (
         SELECT e.entity_id ${from}
         UNION SELECT x.parent_id FROM touched JOIN entities x USING (id)),
       below (top, id) AS (
         SELECT id, id FROM touched JOIN entities x USING (id) WHERE x.estimate_seconds > 0
         UNION SELECT top, x.id FROM below JOIN entities x ON x.parent_id = below.id)
     SELECT x.id, x.estimate_seconds AS estimate, ${SUMS_OF_ENTRIES}
     FROM below JOIN entries e ON e.entity_id = below.id ${ownTime} JOIN entities x ON x.id = top
     GROUP BY x.id HAVING sum(e.seconds) > estimate ORDER BY sum(e.seconds) - estimate DESC, x.key`,
    params,
  );
}

/** Entries that begin before an earlier one of the same person has ended. Largest overlap first. */
export function overlaps(
  db: Database,
  selection: Selection,
  minSeconds: number,
): { id: number; earlierId: number; seconds: number }[] {
  const { from, params } = selectedEntries(selection);
  return db.all(
    `WITH spans AS (
       SELECT e.id, e.user_id, e.started_at, e.started_at + e.seconds AS ended_at,
              max(e.started_at + e.seconds) OVER (PARTITION BY e.user_id ORDER BY e.started_at, e.id
                                                  ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS busy_until
       ${from})
     SELECT late.id, min(early.id) AS earlierId, min(late.ended_at, late.busy_until) - late.started_at AS seconds
     FROM spans late JOIN spans early
       ON early.user_id = late.user_id AND early.ended_at = late.busy_until
          AND (early.started_at, early.id) < (late.started_at, late.id)
     WHERE min(late.ended_at, late.busy_until) - late.started_at >= @minSeconds
     GROUP BY late.id ORDER BY seconds DESC, late.id`,
    { ...params, minSeconds },
  );
}

export function entriesLongerThan(db: Database, selection: Selection, seconds: number): number[] {
  const { from, params } = selectedEntries(selection);
  return db.column(`SELECT e.id ${from} AND e.seconds > @seconds ORDER BY e.seconds DESC, e.id`, {
    ...params,
    seconds,
  });
}
