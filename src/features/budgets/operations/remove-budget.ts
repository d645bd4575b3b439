import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { warningsIfNotKept } from '../../../surfaces/operations/reporting.js';
import { budgetSchema, toNamedBudget } from '../shapes.js';
import { deleteBudget, storedBudgets } from '../sql.js';

export const removeBudget = defineOperation({
  name: 'remove_budget',
  title: 'Remove a budget',
  description: "Removes a budget. An entity's estimate then serves again. One in money needs the right to see it.",
  input: z.strictObject({ id: id.describe("The budget's id") }),
  output: budgetSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/budgets/{id}' },
  run: (input, { services, caller }) =>
    services.db.write(() => {
      const budget = storedBudgets(services.db).find((one) => one.id === input.id);
      if (!budget || (budget.currency !== null && !caller.seesMoney))
        throw new AppError('NOT_FOUND', 'No budget has that id. List the budgets to see their ids.');
      deleteBudget(services.db, budget.id);
      return { data: toNamedBudget(budget), metadata: { warnings: warningsIfNotKept(services) } };
    }),
});
