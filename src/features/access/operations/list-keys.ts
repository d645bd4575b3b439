import { z } from 'zod';
import { storedKeys } from '../sql/keys.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { keySchema, toKey } from './key-shape.js';

export const listKeys = defineOperation({
  name: 'list_keys',
  title: 'List access keys',
  description: 'The stored keys, oldest first, revoked ones too. The keys themselves are not kept.',
  input: z.strictObject({}),
  output: z.array(keySchema),
  access: 'admin',
  route: { method: 'GET', path: '/api/v1/keys' },
  run: (_input, { services }) => ({ data: storedKeys(services.db).map(toKey) }),
});
