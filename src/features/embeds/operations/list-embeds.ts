import { z } from 'zod';
import { toEmbed } from '../embed.js';
import { allEmbeds } from '../sql.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { embedSchema, toEmbedShape } from './embed-shape.js';

export const listEmbeds = defineOperation({
  name: 'list_embeds',
  title: 'List embeds',
  description: 'What has been published, oldest first, expired embeds too. Their addresses are not kept.',
  input: z.strictObject({}),
  output: z.array(embedSchema),
  access: 'write',
  route: { method: 'GET', path: '/api/v1/embeds' },

  run: (_input, { services: { db, clock } }) => ({
    data: allEmbeds(db).map((row) => toEmbedShape(toEmbed(row), clock.now())),
  }),
});
