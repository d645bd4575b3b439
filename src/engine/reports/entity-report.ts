import { z } from 'zod';
import { groupBy } from '../../core/collections.js';
import type { Range } from '../../core/days.js';
import { compareText } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { subtreeOf } from '../../store/entity-tree.js';
import { describeEntities } from './entities.js';
import { noTotal, pricedTotalsSchema, sumTotals, toTotals, type Total } from './measures.js';
import { entitySchema, userSchema } from './shapes.js';
import { totalsBelow } from './sql/all-time.js';
import type { Selection } from './sql/selection.js';
import { groupTotals } from './sql/totals.js';
import { summarize, type SummaryRow } from './summary.js';

const timeShape = { entity: entitySchema, totals: pricedTotalsSchema, totals_with_descendants: pricedTotalsSchema };

const byUser = z.array(z.object({ user: userSchema, ...pricedTotalsSchema.shape }));
const byDay = z.array(z.object({ day: z.string(), ...pricedTotalsSchema.shape }));

export const entityReportSchema = z.object({
  ...timeShape,
  stored_totals: pricedTotalsSchema.describe(
    'With descendants, over the whole history: compare this with the estimate',
  ),
  by_user: byUser,
  by_day: byDay,
  by_user_with_descendants: byUser,
  by_day_with_descendants: byDay,
  children: z
    .array(z.object({ ...timeShape, depth: z.number() }))
    .describe('The tree, depth first; depth 1 is a child'),
});
export type EntityReport = z.output<typeof entityReportSchema>;

export interface EntityQuery {
  selection: Selection;
  entityId: number;
  history: Range;
  /** Whether `by_user` and `by_day` count the descendants' time too. */
  withDescendants: boolean;
}

export function reportOnEntity(
  db: Database,
  { selection, entityId, history, withDescendants }: EntityQuery,
): EntityReport {
  const nothing = noTotal(selection);
  const tree = subtreeOf(db, entityId);
  const entityIds = tree.map(({ id }) => id);
  const whole = { ...selection, entityIds };
  const groups = groupTotals(db, whole, { groupBy: ['entity'], weekStart: 1, longestFirst: false });
  const own = new Map<unknown, Total>(groups.map((group) => [group.entity, group]));

  const rolledUp = new Map(own);
  for (const { id, parentId } of tree.slice(1).reverse()) {
    const [child, parent = nothing] = [rolledUp.get(id), rolledUp.get(parentId)];
    if (child) rolledUp.set(parentId, sumTotals([parent, child]));
  }

  const active = tree.slice(1).filter(({ id }) => rolledUp.has(id));
  const entityOf = describeEntities(db, [entityId, ...active.map(({ id }) => id)], whole);
  const timeOf = (id: number): Pick<EntityReport, keyof typeof timeShape> => ({
    entity: entityOf(id),
    totals: toTotals(own.get(id) ?? nothing),
    totals_with_descendants: toTotals(rolledUp.get(id) ?? nothing),
  });

  // Shortest first, because the stack below hands them back in reverse.
  const secondsOf = (id: number): number => rolledUp.get(id)?.seconds ?? 0;
  active.sort((a, b) => secondsOf(a.id) - secondsOf(b.id) || compareText(entityOf(b.id).key, entityOf(a.id).key));
  const byParent = groupBy(active, ({ parentId }) => parentId);
  const children: EntityReport['children'] = [];
  const stack = [{ id: entityId, depth: 0 }];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (node.depth > 0) children.push({ ...timeOf(node.id), depth: node.depth });
    for (const { id } of byParent.get(node.id) ?? []) stack.push({ id, depth: node.depth + 1 });
  }

  const breakDown = (part: Selection): Pick<EntityReport, 'by_user' | 'by_day'> => {
    const rowsBy = (dimension: 'user' | 'day', order: 'longest' | 'natural'): SummaryRow[] =>
      summarize(db, { selection: part, groupBy: [dimension], weekStart: 1, order }).rows;
    return {
      by_user: rowsBy('user', 'longest') as EntityReport['by_user'],
      by_day: rowsBy('day', 'natural') as EntityReport['by_day'],
    };
  };
  const all = breakDown(whole);
  return {
    ...timeOf(entityId),
    stored_totals: toTotals(
      totalsBelow(db, [entityId], { range: history, userIds: selection.userIds, amounts: selection.amounts }).get(
        entityId,
      )?.withDescendants ?? nothing,
    ),
    ...(withDescendants ? all : breakDown({ ...selection, entityIds: [entityId] })),
    by_user_with_descendants: all.by_user,
    by_day_with_descendants: all.by_day,
    children,
  };
}
