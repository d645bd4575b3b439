import { entityPath } from '../../surfaces/web/view.js';
import { currencyOf, type NamedBudget } from './shapes.js';

export const anchorOf = ({ id, is_estimate: isEstimate }: NamedBudget): string =>
  isEstimate ? 'estimate' : `budget-${id}`;

/** Where its chart is. */
export function pathOf(budget: NamedBudget): string {
  const list = currencyOf(budget.budget) === null ? '/budgets' : '/budgets?amounts=true';
  return `${budget.is_estimate ? entityPath(budget.id) : list}#${anchorOf(budget)}`;
}
