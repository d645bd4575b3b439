import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import { quoted } from '../../../core/names.js';
import { flag, id } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context } from '../../../surfaces/operations/operation.js';
import { findEntityNamed } from '../find-entity.js';
import { chosenBudgets, measure, type Choice } from '../measure.js';
import { standingSchema } from '../shapes.js';
import { endDayOf, endInput, metadataFor } from './answer.js';

async function choose(asked: string, amounts: boolean, context: Context): Promise<{ choice: Choice; notes: string[] }> {
  if (!/^\d+$/.test(asked)) {
    const { row, warnings } = await findEntityNamed(asked, context);
    return { choice: { kinds: amounts ? ['money'] : ['hours', 'estimates'], entityId: row?.id ?? 0 }, notes: warnings };
  }
  const choice: Choice = { kinds: amounts ? ['hours', 'money'] : ['hours'], only: (budget) => budget.id === asked };
  // To anyone else it does not exist.
  if (!amounts && context.caller.seesMoney && chosenBudgets(context, { ...choice, kinds: ['money'] }).length > 0)
    throw new AppError('INVALID_PARAMS', `Budget ${asked} is in money. Ask for amounts to show it.`);
  return { choice, notes: [] };
}

export const getBudget = defineOperation({
  name: 'get_budget',
  title: 'One budget',
  description: 'One budget with its running total by day.',
  input: z.strictObject({
    id: id.describe("A budget's id, or an entity for its budget or estimate. A total comes before a monthly one"),
    amounts: flag.optional().describe('Needed for a budget in money'),
    ...endInput,
  }),
  output: standingSchema,
  access: 'read',
  route: { method: 'GET', path: '/api/v1/budgets/{id*}' },
  async run({ id: asked, amounts = false, end_date: end }, context) {
    if (amounts) requireMoney(context.caller);
    const endDay = endDayOf(end);
    const { choice, notes } = await choose(asked, amounts, context);
    const all = chosenBudgets(context, choice);
    const wanted = all.find(({ per }) => per === 'total') ?? all[0];
    const { measured, freshness } = await measure(context, { ...choice, endDay, only: (one) => one.id === wanted?.id });
    const standing = measured[0]?.standing;
    if (!standing) {
      const message = `There is no budget ${amounts ? 'in money ' : ''}for ${quoted(asked)}. List the budgets to see their ids.`;
      throw new AppError('NOT_FOUND', [message, ...notes].join(' '));
    }
    return { data: standing, metadata: metadataFor([standing], freshness, notes) };
  },
});
