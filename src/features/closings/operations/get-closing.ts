import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { amountsInput, id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { metadataOf } from '../../../surfaces/operations/reporting.js';
import { comparedClosingSchema, toClosedEntry, toClosingShape, type Difference } from '../shapes.js';
import { closingById, recordOf } from '../sql/closings.js';
import { readyDatabase } from '../stored.js';

export const getClosing = defineOperation({
  name: 'get_closing',
  title: 'What changed since a closing',
  description:
    'The entries that a closing recorded, how far the same days differ now, and each entry that was added, removed or ' +
    'changed since. complete and stale say how far the difference can be trusted; the record is always whole.',
  input: z.strictObject({ id: id.describe("The closing's id"), ...amountsInput }),
  output: comparedClosingSchema,
  access: 'read',
  route: { method: 'GET', path: '/api/v1/closings/{id}' },

  async run({ id: asked, amounts = false }, { services, caller, wait }) {
    if (amounts) requireMoney(caller);
    const db = await readyDatabase(services);
    const closing = closingById(db, asked);
    const entries = recordOf(db, closing.id).map((one) => toClosedEntry(one, amounts));
    const { compareClosings } = await import('../compare.js');
    const options = { wait, amounts, showsEntities: true };
    const { differences, freshness } = await compareClosings(services, closing.range, [closing], options);
    const difference = differences[0] as Difference;
    return {
      data: { ...toClosingShape(closing, amounts), ...difference, entries },
      metadata: metadataOf(freshness, difference.current_totals.entries),
    };
  },
});
