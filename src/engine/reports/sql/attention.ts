import type { Range } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';
import { NO_TOTAL, TIME_SUMS, type Total } from '../measures.js';
import { totalsBelow } from './all-time.js';
import { selectedEntries, type Selection } from './selection.js';

/** Time on days after the one on which the work was finished, longest first. */
export function timeAfterFinishing(db: Database, selection: Selection): (Total & { id: number })[] {
  const { from, params } = selectedEntries(selection);
  return db.all(
    `SELECT x.id, ${TIME_SUMS.ofSums}
     FROM (SELECT e.entity_id, e.day, ${TIME_SUMS.ofEntries} ${from} GROUP BY e.day, e.entity_id) e
     JOIN entities x ON x.id = entity_id
     WHERE x.done = 1 AND day > x.done_day GROUP BY x.id ORDER BY 2 DESC, x.key`,
    params,
  );
}

/** The entities with an estimate among those that the selection touches, and their ancestors. */
export function estimatedEntities(
  db: Database,
  { selection }: { selection: Selection },
): { id: number; estimate: number }[] {
  const { from, params } = selectedEntries(selection);
  return db.all(
    `WITH RECURSIVE touched (id) AS (
       SELECT e.entity_id ${from}
       UNION SELECT x.parent_id FROM touched JOIN entities x USING (id))
     SELECT id, x.estimate_seconds AS estimate FROM touched JOIN entities x USING (id)
     WHERE x.estimate_seconds > 0 ORDER BY x.key`,
    params,
  );
}

/** Those of them whose time in the history, descendants included, exceeds the estimate. Worst first. */
export function overEstimate(
  db: Database,
  selection: Selection,
  history: Range,
): (Total & { id: number; estimate: number })[] {
  const estimated = estimatedEntities(db, { selection });
  const totals = totalsBelow(
    db,
    estimated.map(({ id }) => id),
    // An estimate is for everyone's time, as far as the caller may see it.
    { range: history, userIds: selection.hidesOthers ? selection.userIds : undefined },
  );
  return estimated
    .map((entity) => ({ ...entity, ...(totals.get(entity.id)?.withDescendants ?? NO_TOTAL) }))
    .filter(({ seconds, estimate }) => seconds > estimate)
    .sort((a, b) => b.seconds - b.estimate - (a.seconds - a.estimate));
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
