import { z } from 'zod';
import { groupBy } from '../../core/collections.js';
import { addDays, eachDay, spanOfDays } from '../../core/days.js';
import { weekName } from '../../core/periods.js';
import { foldTitle } from '../../core/text.js';
import { suggesterFor, withLookBack, type Grounds } from '../../engine/catalog/suggestions/suggester.js';
import { questioner } from '../../engine/reports/questions.js';
import { selectedEntries, type Selection } from '../../engine/reports/sql/selection.js';
import { unlinkedIn, type UnreviewedEntry } from '../../engine/reports/sql/unreviewed.js';
import type { Database } from '../../store/database.js';

const scoreSchema = z.object({
  duration_seconds: z.number(),
  first_seconds: z.number(),
  top_three_seconds: z.number(),
});
type Score = z.output<typeof scoreSchema>;

export const evaluationSchema = z.object({
  weeks: z.number(),
  described: scoreSchema,
  undescribed: scoreSchema,
  /** The part of `described` whose description is not simply the title, which needs no suggestion. */
  differently_worded: scoreSchema,
});
export type Evaluation = z.output<typeof evaluationSchema>;

const IS_REFERENCED = "e.matched_by = 'reference'";

interface Referenced {
  userId: number;
  label: string;
  key: string;
  title: string | null;
  entry: string;
}

function referenced(db: Database, selection: Selection): Referenced[] {
  const { from, params } = selectedEntries(selection);
  return db.all<Referenced>(
    `SELECT e.user_id AS userId, w.label, x.key, x.title, json_array(e.id, e.day, e.toggl_project_id, e.seconds) AS entry
     FROM (SELECT e.* ${from} AND ${IS_REFERENCED}) e
     JOIN descriptions w ON w.id = e.description_id JOIN entities x ON x.id = e.entity_id
     WHERE x.found IS NOT 0 ORDER BY e.started_at, e.id`,
    params,
  );
}

/** Each week is ranked from its descriptions without their references, and from the links of the weeks before it. */
export function replay(
  db: Database,
  { selection, grounds, weekStart }: { selection: Selection; grounds: Grounds; weekStart: number },
): Evaluation {
  const nothing = (): Score => ({ duration_seconds: 0, first_seconds: 0, top_three_seconds: 0 });
  const result = { weeks: 0, described: nothing(), undescribed: nothing(), differently_worded: nothing() };
  const ask = questioner(db);

  for (const days of groupBy(eachDay(selection.range), (day) => weekName(day, weekStart)).values()) {
    const week = spanOfDays(days);
    const rows = referenced(db, { ...selection, range: week });
    if (rows.length === 0) continue;
    result.weeks++;
    const before = { ...withLookBack(week), end: addDays(week.start, -1) };
    const unlinked = unlinkedIn(db, { range: week, userIds: grounds.userIds }, IS_REFERENCED);
    const rank = suggesterFor(db, { ...grounds, range: before }).rankerFor(unlinked);
    // As in a review, one person's entries of one description get one list of suggestions.
    for (const group of groupBy(rows, ({ userId, label }) => `${userId} ${label}`).values()) {
      const entries = group.map(({ entry }) => JSON.parse(entry) as UnreviewedEntry);
      const keys = rank(ask(group[0]?.userId ?? 0, group[0]?.label ?? '', entries)).map(({ work }) => work.key);
      for (const [index, { key, label, title }] of group.entries()) {
        const [seconds, place] = [entries[index]?.[3] ?? 0, keys.indexOf(key)];
        const isTitle = foldTitle(label) === foldTitle(title ?? '');
        const scores = !label
          ? [result.undescribed]
          : [result.described, ...(isTitle ? [] : [result.differently_worded])];
        for (const score of scores) {
          score.duration_seconds += seconds;
          if (place === 0) score.first_seconds += seconds;
          if (place >= 0) score.top_three_seconds += seconds;
        }
      }
    }
  }
  return result;
}
