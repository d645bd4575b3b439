import type { MatchedBy } from '../../../core/entities.js';
import type { Database } from '../../../store/database.js';
import { unpacked } from '../../../store/month-totals.js';
import { readSums, sumsFor, type Total } from '../measures.js';
import { selectedEntries, type Selection } from './selection.js';
import { wordingOf, type Wording } from './wordings.js';

export interface Activity extends Total, Wording {
  /** The lowest id among the people who share an email. */
  userId: number;
  entityId: number | null;
  matchedBy: MatchedBy | null;
}

/** Per person: one row for each entity, and one for each description that matches none. Longest first. */
export function activitiesByPerson(db: Database, selection: Selection): Activity[] {
  const { from, params } = selectedEntries(selection);
  const sums = sumsFor(db, selection);
  // min() picks the strongest kind of match: hand, reference, rule and title are in alphabetical order.
  return db
    .all<Activity>(
      `WITH sums AS (
       SELECT e.user_id, e.entity_id, e.description_id, min(e.matched_by) AS matched_by,
              max(e.started_at) AS started_at, ${sums.ofEntries}
       ${from} GROUP BY e.user_id, e.entity_id, e.description_id),
     accounts AS (SELECT id, min(id) OVER (PARTITION BY coalesce(email, id)) AS first_id FROM people),
     activities AS (
       SELECT a.first_id AS userId, e.entity_id AS entityId, min(e.matched_by) AS matchedBy,
              ${sums.ofSums}, ${unpacked('max((e.started_at << 28) | e.description_id)')} AS description_id
       FROM sums e JOIN accounts a ON a.id = e.user_id JOIN descriptions w ON w.id = e.description_id
       GROUP BY a.first_id, coalesce(e.entity_id, w.label))
     SELECT userId, entityId, matchedBy, ${sums.asTheyAre}, ${wordingOf('entityId', "matchedBy = 'hand'")}
     FROM activities e JOIN descriptions w ON w.id = description_id LEFT JOIN entities x ON x.id = entityId
     ORDER BY seconds DESC, x.key, w.label, userId`,
      params,
    )
    .map(readSums);
}
