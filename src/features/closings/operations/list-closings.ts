import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { ALL_DAYS } from '../../../store/days.js';
import { amountsInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { closingSchema, toClosingShape } from '../shapes.js';
import { closingsIn } from '../sql/closings.js';
import { readyDatabase } from '../stored.js';

export const listClosings = defineOperation({
  name: 'list_closings',
  title: 'List closed periods',
  description: 'Every closing with the totals that it recorded, the latest period first. It costs no request to Toggl.',
  input: z.strictObject(amountsInput),
  output: z.array(closingSchema),
  access: 'read',
  offline: true,
  route: { method: 'GET', path: '/api/v1/closings' },

  async run({ amounts }, { services, caller }) {
    if (amounts) requireMoney(caller);
    return { data: closingsIn(await readyDatabase(services), ALL_DAYS).map((one) => toClosingShape(one, amounts)) };
  },
});
