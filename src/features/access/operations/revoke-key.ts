import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { markRevoked, storedKeys } from '../sql/keys.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { keySchema, toKey } from './key-shape.js';

const NONE_LEFT = 'No key is left, and the server still asks for one. Create another with `hourbridge keys create`.';

export const revokeKey = defineOperation({
  name: 'revoke_key',
  title: 'Revoke an access key',
  description: 'Ends a key at once, and signs out every browser that signed in with it.',
  input: z.strictObject({ id: id.describe("The key's id") }),
  output: keySchema,
  access: 'admin',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/keys/{id}' },

  run(input, { services: { db, clock, settings, access } }) {
    const key = markRevoked(db, input.id, clock.now());
    if (!key) throw new AppError('NOT_FOUND', 'No key has that id. List the keys to see their ids.');
    const hasOtherWay = settings.HOURBRIDGE_API_KEY ?? access.members.signInMethod;
    const isLockedOut = !hasOtherWay && storedKeys(db).every(({ revokedAt }) => revokedAt !== null);
    return { data: toKey(key), metadata: { warnings: isLockedOut ? [NONE_LEFT] : [] } };
  },
});
