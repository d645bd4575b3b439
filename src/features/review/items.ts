import type { Range } from '../../core/days.js';
import { toDuration } from '../../core/durations.js';
import type { Grounds } from '../../engine/catalog/suggestions/suggester.js';
import { pageOf, type PageQuery } from '../../engine/reports/cursor.js';
import { questioner, rankerOf } from '../../engine/reports/questions.js';
import { toUser } from '../../engine/reports/shapes.js';
import { selectedEntries, type Selection } from '../../engine/reports/sql/selection.js';
import { latestOverhead, unreviewed, type UnreviewedEntry } from '../../engine/reports/sql/unreviewed.js';
import type { Database } from '../../store/database.js';
import { overheadNames } from '../../store/targets.js';
import { toWork, type Review, type ReviewItem } from './shapes.js';

export interface ReviewQuery extends PageQuery {
  /** Its range is that of the grounds, which is how much the query may have to read. */
  selection: Selection;
  period: Range;
  /** Left out when there is nothing to review. */
  grounds: Grounds | undefined;
  entryIds: number[] | undefined;
}

function progressOf(db: Database, selection: Selection): { totals: Review['totals']; entries: number } {
  const { from, params } = selectedEntries(selection);
  const { entries, ...totals } = db.one<Review['totals'] & { entries: number }>(
    `SELECT count(*) AS entries, total(e.seconds) AS duration_seconds,
            total(iif(e.entity_id IS NOT NULL, e.seconds, 0)) AS linked_seconds,
            total(iif(e.entity_id IS NULL AND e.overhead IS NOT NULL, e.seconds, 0)) AS overhead_seconds,
            total(iif(e.entity_id IS NULL AND e.overhead IS NULL, e.seconds, 0)) AS unreviewed_seconds ${from}`,
    params,
  );
  return { totals, entries };
}

/** A name such as "Parental leave" tells of whoever gave it, so a caller limited to one person gets only their own. */
function namesFor(db: Database, { range, userIds, hidesOthers }: Selection): string[] {
  if (!hidesOthers) return overheadNames(db);
  const { from, params } = selectedEntries({ range, userIds, hasOverhead: true });
  return db.column<string>(`SELECT e.overhead ${from} GROUP BY 1 ORDER BY count(*) DESC, 1`, params);
}

export function reviewItems(db: Database, query: ReviewQuery): { review: Review; entries: number } {
  const { grounds, entryIds } = query;
  const selection = { ...query.selection, range: query.period };
  const { page, ...paging } = pageOf(unreviewed(db, selection, entryIds), ({ entries }) => entries, query);
  const ask = questioner(db);
  const rank = grounds && rankerOf(db, grounds, query.period);
  const overheads = latestOverhead(
    db,
    { range: query.selection.range, userIds: grounds?.userIds },
    page.map(({ descriptionId }) => descriptionId),
  );
  const items = page.map((group): ReviewItem => {
    const entries = JSON.parse(group.entries) as UnreviewedEntry[];
    const question = ask(group.userId, group.description, entries);
    return {
      user: toUser(question.person),
      description: group.description,
      entry_ids: entries.map(([id]) => String(id)),
      ...toDuration(group.seconds),
      days: [...new Set(entries.map(([, day]) => day))],
      start: db.one<{ start: string }>('SELECT start FROM entries WHERE id = ?', entries[0]?.[0]).start,
      toggl_project: question.project?.name ?? null,
      last_overhead: overheads.get(group.descriptionId) ?? null,
      suggestions: (rank?.(question) ?? []).map(({ work, ...rest }) => ({ entity: toWork(work), ...rest })),
    };
  });
  const { totals, entries } = progressOf(db, selection);
  return { review: { items, totals, overhead_names: namesFor(db, query.selection), ...paging }, entries };
}
