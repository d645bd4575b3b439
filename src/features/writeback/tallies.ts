import { groupBy, sumOf } from '../../core/collections.js';
import { personKey } from '../../core/entries.js';
import { compareText } from '../../core/text.js';
import { defineQueries } from '../../engine/reports/query.js';
import type { Selection } from '../../engine/reports/sql/selection.js';
import { groupTotals } from '../../engine/reports/sql/totals.js';
import type { Database } from '../../store/database.js';
import { entitiesById } from '../../store/entities.js';
import { listPeople } from '../../store/people.js';
import type { Tally } from './target.js';

/** An entity that was merged into another, after a rename for instance, has no total of its own. */
function fullForms(db: Database, ids: number[]): number[] {
  return db.column<number>(
    `WITH RECURSIVE chain (id) AS (
       SELECT value FROM json_each(?)
       UNION SELECT n.merged_into FROM chain JOIN entities n USING (id) WHERE n.merged_into IS NOT NULL)
     SELECT id FROM chain JOIN entities n USING (id) WHERE n.merged_into IS NULL`,
    JSON.stringify(ids),
  );
}

/** Every entity with time in the selection, and those of `alsoIds` even with none. */
function tallyHours(db: Database, { selection, alsoIds }: { selection: Selection; alsoIds: number[] }): Tally[] {
  const groups = groupTotals(
    db,
    { ...selection, matched: true },
    { groupBy: ['entity', 'user'], weekStart: 1, longestFirst: true },
  );
  const byEntity = groupBy(groups, ({ entity }) => Number(entity));
  const names = new Map<unknown, string>(listPeople(db).map((person) => [person.id, person.name ?? personKey(person)]));
  return entitiesById(db, [...byEntity.keys(), ...fullForms(db, alsoIds)])
    .map((entity) => {
      const people = (byEntity.get(entity.id) ?? []).map(({ user, seconds }) => ({
        name: names.get(user) ?? '',
        seconds,
      }));
      return { entity, people, seconds: sumOf(people, ({ seconds }) => seconds) };
    })
    .sort((a, b) => b.seconds - a.seconds || compareText(a.entity.key, b.entity.key));
}

export const QUERIES = defineQueries(import.meta.url, { tallyHours });
