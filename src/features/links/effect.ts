import { z } from 'zod';
import type { Range } from '../../core/days.js';
import { ruleMatcher } from '../../engine/catalog/matching.js';
import {
  sumTotals,
  TIME_SUMS,
  totalsSchema,
  toTotals,
  type Total,
  type Totals,
} from '../../engine/reports/measures.js';
import type { Database } from '../../store/database.js';
import type { LinkRule } from '../../store/link-rules.js';

export const effectSchema = z.object({
  moved: totalsSchema.describe('The time that the rule takes, over the whole history'),
  moved_from_others: totalsSchema.describe('The part of it that counted towards another entity'),
  overruled: totalsSchema.describe('Time that fits the pattern, but stays with another entity on stronger evidence'),
});
export type Effect = z.output<typeof effectSchema>;

interface Outcome extends Total {
  /** An entity's id, or the name of overhead. */
  before: number | string | null;
  after: number | string | null;
}

/**
 * Compares each entry's entity before and after `apply`, so that the count cannot disagree with the linker about which
 * evidence wins. Call it inside a transaction.
 */
export function measureEffect(db: Database, rule: LinkRule, range: Range, apply: () => void): Effect {
  const fits = ruleMatcher([rule]);
  const descriptions = db.all<{ id: number; text: string }>('SELECT id, text FROM descriptions');
  const ids = descriptions.filter(({ text }) => fits(text)).map(({ id }) => id);
  const { owners } = db.one<{ owners: string }>(
    `SELECT json_group_object(CAST(id AS TEXT), coalesce(entity_id, overhead)) AS owners FROM entries
     WHERE description_id IN (SELECT value FROM json_each(@ids)) AND +day BETWEEN @start AND @end`,
    { ...range, ids: JSON.stringify(ids) },
  );
  apply();
  const outcomes = db.all<Outcome>(
    `SELECT owner.value AS before, coalesce(e.entity_id, e.overhead) AS after, ${TIME_SUMS.ofEntries}
     FROM json_each(?) owner CROSS JOIN entries e ON e.id = CAST(owner.key AS INTEGER) GROUP BY 1, 2`,
    owners,
  );

  const totalsOf = (some: Outcome[]): Totals => toTotals(sumTotals(some));
  const target = rule.entityId ?? rule.overhead;
  const moved = outcomes.filter(({ before, after }) => after === target && before !== after);
  return {
    moved: totalsOf(moved),
    moved_from_others: totalsOf(moved.filter(({ before }) => before !== null)),
    overruled: totalsOf(outcomes.filter(({ after }) => after !== target)),
  };
}
