import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { toEmbed } from '../embed.js';
import { deleteEmbed } from '../sql.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { embedSchema, toEmbedShape } from './embed-shape.js';

export const revokeEmbed = defineOperation({
  name: 'revoke_embed',
  title: 'Revoke an embed',
  description: 'Ends an embed at once and for good, wherever it has been pasted.',
  input: z.strictObject({ id: id.describe("The embed's id") }),
  output: embedSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/embeds/{id}' },

  run(input, { services: { db, clock } }) {
    const row = deleteEmbed(db, input.id);
    if (!row) throw new AppError('NOT_FOUND', 'No embed has that id. List the embeds to see their ids.');
    return { data: toEmbedShape(toEmbed(row), clock.now()) };
  },
});
