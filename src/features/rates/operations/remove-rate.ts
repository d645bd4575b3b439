import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import { deleteRate } from '../../../store/rates.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { warningsIfNotKept } from '../../../surfaces/operations/reporting.js';
import { namedRates, rateSchema } from '../rate-shape.js';

export const removeRate = defineOperation({
  name: 'remove_rate',
  title: 'Remove a rate',
  description: 'Removes a rate, from past time too. Needs the right to see money.',
  input: z.strictObject({ id: id.describe("The rate's id") }),
  output: rateSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/rates/{id}' },

  run(input, { services, caller }) {
    const { db } = services;
    requireMoney(caller);
    return db.write(() => {
      const rate = namedRates(db).find((saved) => saved.id === input.id);
      if (!rate) throw new AppError('NOT_FOUND', 'No rate has that id. List the rates to see their ids.');
      deleteRate(db, Number(rate.id));
      return { data: rate, metadata: { warnings: warningsIfNotKept(services) } };
    });
  },
});
