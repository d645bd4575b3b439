import { groupBy } from '../../core/collections.js';
import { earlierOf, laterOf, type Day } from '../../core/days.js';
import { compareText } from '../../core/text.js';
import { withCatalog } from '../../engine/catalog/catalog.js';
import { withHistory, type Freshness } from '../../engine/mirror/freshness.js';
import { entitiesById, fullFormOf } from '../../store/entities.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { estimatesOf, kindOf, type Budget } from './budget.js';
import { fetchFrame, type Needs } from './frame.js';
import { QUERIES } from './queries.js';
import type { Kind } from './settings.js';
import { STATUSES, type Standing } from './shapes.js';
import { openEstimatedEntities, storedBudgets } from './sql.js';
import { standingOf } from './standing.js';

export interface Choice {
  kinds: readonly Kind[];
  /** Only this entity's. Its estimate then counts even if the work is done or has no time. */
  entityId?: number | undefined;
  only?: ((budget: Budget) => boolean) | undefined;
  /** As they stood at the end of this day. */
  endDay?: Day | undefined;
}

export interface Measured {
  budget: Budget;
  standing: Standing;
}

const ESTIMATE: Needs = { isMonthly: false, isOnEntity: true, isMoney: false };

const needsOf = ({ per, entity, currency }: Budget): Needs => ({
  isMonthly: per === 'month',
  isOnEntity: entity !== null,
  isMoney: currency !== null,
});

export function chosenBudgets({ services: { db } }: Context, { kinds, entityId, only }: Choice): Budget[] {
  const id = entityId === undefined ? undefined : fullFormOf(db, entityId);
  const set = storedBudgets(db);
  const estimated = !kinds.includes('estimates')
    ? []
    : id === undefined
      ? openEstimatedEntities(db)
      : entitiesById(db, [id]);
  return [...set, ...estimatesOf(estimated, set)].filter(
    (budget) =>
      kinds.includes(kindOf(budget)) && (id === undefined || budget.entity?.id === id) && (only?.(budget) ?? true),
  );
}

function joined(a: Freshness, b: Freshness): Freshness {
  return {
    ...withHistory(a, b),
    start_date: earlierOf(a.start_date, b.start_date),
    end_date: laterOf(a.end_date, b.end_date),
    missing_days: [...new Set([...a.missing_days, ...b.missing_days])].sort(),
  };
}

const mostPressing = ({ standing: a }: Measured, { standing: b }: Measured): number =>
  Number(a.is_estimate) - Number(b.is_estimate) ||
  Number(a.entity?.done === true) - Number(b.entity?.done === true) ||
  STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status) ||
  b.percent - a.percent ||
  compareText(a.name, b.name) ||
  compareText(a.id, b.id);

/**
 * Every surface gets its figures from here. Budgets with the same needs share their fetch and their query, so the cost
 * does not grow with their number. `freshness` is undefined when there was nothing to measure.
 */
export async function measure(
  context: Context,
  choice: Choice,
): Promise<{ measured: Measured[]; freshness: Freshness | undefined }> {
  const { catalog, reports, settings } = context.services;
  const frames = new Map<string, Awaited<ReturnType<typeof fetchFrame>>>();
  async function frameFor(needs: Needs): ReturnType<typeof fetchFrame> {
    const key = JSON.stringify(needs);
    const frame = frames.get(key) ?? (await fetchFrame(context, needs, choice.endDay));
    frames.set(key, frame);
    return frame;
  }

  // The month comes before the history, which may take all of the wait.
  const first = chosenBudgets(context, choice);
  const findsEstimates = choice.kinds.includes('estimates') && choice.entityId === undefined;
  const needed = [...first.map(needsOf), ...(findsEstimates && catalog.planners.length > 0 ? [ESTIMATE] : [])];
  for (const needs of needed.sort((a, b) => Number(b.isMonthly) - Number(a.isMonthly))) await frameFor(needs);
  // An entity that has no time yet can be renamed or deleted too.
  const ids = first.flatMap(({ entity, setAt }) => (setAt === null ? [] : (entity?.id ?? [])));
  const state = needed.some(({ isOnEntity }) => isOnEntity)
    ? await catalog.refresh(() => ids, context.wait)
    : undefined;

  // They are read again, since the look-ups may have moved a budget or brought an estimate.
  const measured: Measured[] = [];
  for (const budgets of groupBy(chosenBudgets(context, choice), (one) => JSON.stringify(needsOf(one))).values()) {
    const needs = needsOf(budgets[0] as Budget);
    const frame = await frameFor(needs);
    if (state && needs.isOnEntity) {
      frame.freshness = withCatalog(frame.freshness, state);
      frame.selection.stamps = state.stamps;
    }
    const query = needs.isOnEntity ? QUERIES.useOfEntities : QUERIES.useOfProjects;
    const uses = await reports.run(query, { selection: frame.selection, budgets });
    for (const [index, budget] of budgets.entries()) {
      const standing = standingOf(budget, uses[index] ?? { days: [] }, frame, settings);
      // Whether an estimate without time is known at all depends on what was asked before.
      if (!findsEstimates || !standing.is_estimate || standing.last_used_on) measured.push({ budget, standing });
    }
  }
  const all = [...frames.values()].map(({ freshness }) => freshness);
  return { measured: measured.sort(mostPressing), freshness: all.length > 0 ? all.reduce(joined) : undefined };
}
