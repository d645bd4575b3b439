import { z } from 'zod';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { linkSchema } from '../shapes.js';
import { allLinks } from '../sql.js';

export const listStatementLinks = defineOperation({
  name: 'list_statement_links',
  title: 'List shared statements',
  description: 'The statements that have been shared, newest first, without their addresses or figures.',
  input: z.strictObject({}),
  output: z.array(linkSchema),
  access: 'write',
  offline: true,
  route: { method: 'GET', path: '/api/v1/statements/links' },
  run: (_input, { services: { db, clock } }) => ({ data: allLinks(db, clock.now()) }),
});
