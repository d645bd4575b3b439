import { z } from 'zod';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { closingSchema, toClosingShape } from '../shapes.js';
import { closingById, deleteClosing } from '../sql/closings.js';
import { readyDatabase } from '../stored.js';

export const removeClosing = defineOperation({
  name: 'remove_closing',
  title: 'Remove a closing',
  description: 'Deletes a closing and its record for good. Toggl is not touched.',
  input: z.strictObject({ id: id.describe("The closing's id") }),
  output: closingSchema,
  access: 'write',
  offline: true,
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/closings/{id}' },

  async run(input, { services }) {
    const db = await readyDatabase(services);
    const closing = closingById(db, input.id);
    deleteClosing(db, closing.id);
    return { data: toClosingShape(closing) };
  },
});
