import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { deleteGrant } from '../sql/grants.js';
import { grantSchema, toGrantShape } from './grant-shape.js';
import { grantsOfCaller } from './list-grants.js';

export const revokeGrant = defineOperation({
  name: 'revoke_grant',
  title: 'Revoke an OAuth grant',
  description: "Disconnects an assistant at once. An admin may revoke anyone's grant, and others their own.",
  input: z.strictObject({ id: id.describe("The grant's id") }),
  output: grantSchema,
  // Whoever may approve an assistant must be able to take that back.
  access: 'read',
  personal: true,
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/grants/{id}' },

  run(input, context) {
    const grant = grantsOfCaller(context).find((one) => String(one.id) === input.id);
    if (!grant) throw new AppError('NOT_FOUND', 'No grant has that id. List the grants to see their ids.');
    deleteGrant(context.services.db, grant.id);
    return { data: toGrantShape(grant) };
  },
});
