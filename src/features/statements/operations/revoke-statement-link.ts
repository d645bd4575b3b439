import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { linkSchema } from '../shapes.js';
import { deleteLink } from '../sql.js';

export const revokeStatementLink = defineOperation({
  name: 'revoke_statement_link',
  title: 'Revoke a shared statement',
  description: 'Ends a link at once and for good, and deletes its copy of the statement.',
  input: z.strictObject({ id: id.describe("The link's id") }),
  output: linkSchema,
  access: 'write',
  offline: true,
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/statements/links/{id}' },

  run(input, { services: { db, clock } }) {
    const link = deleteLink(db, input.id, clock.now());
    if (!link) throw new AppError('NOT_FOUND', 'No shared statement has that id. List the links to see their ids.');
    return { data: link };
  },
});
