import type { VNode } from 'preact';
import { hasLevel } from '../../../core/callers.js';
import { execute, mayUse, type Context } from '../../../surfaces/operations/operation.js';
import { currentDay } from '../frame.js';
import { getBudgets } from '../operations/get-budgets.js';
import { BudgetCard } from './card.js';

export async function entityCards(context: Context, key: string, amounts: boolean): Promise<VNode | null> {
  const { caller } = context;
  if (!mayUse(getBudgets, caller)) return null;
  const { data } = await execute(getBudgets, { entity: key, amounts, burn_up: true }, context);
  if (data.budgets.length === 0) {
    const href = `/budgets/set?${new URLSearchParams({ entity: key }).toString()}`;
    return hasLevel(caller, 'write') ? (
      <p class="hint">
        It has no budget in hours and no estimate. <a href={href}>Set a budget</a>
      </p>
    ) : null;
  }
  const day = await currentDay(context);
  return (
    <div class="columns even">
      {data.budgets.map((standing) => (
        <BudgetCard
          standing={standing}
          day={day}
          caller={caller}
          heading={standing.is_estimate ? 'The estimate as a budget' : 'Budget'}
          scope="Everyone's time, whatever the period"
        />
      ))}
    </div>
  );
}
