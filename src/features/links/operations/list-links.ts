import { z } from 'zod';
import { listRules } from '../../../store/link-rules.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { linkSchema, toLink } from './link-shape.js';

export const listLinks = defineOperation({
  name: 'list_links',
  title: 'List link rules',
  description: 'The rules that tie descriptions to entities, oldest first.',
  input: z.strictObject({}),
  output: z.array(linkSchema),
  access: 'read',
  route: { method: 'GET', path: '/api/v1/links' },
  tool: true,
  offline: true,
  run: (_input, { services }) => ({ data: listRules(services.db).map(toLink) }),
});
