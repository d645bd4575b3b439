import { z } from 'zod';
import { LEVELS } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import { truncate } from '../../../core/text.js';
import { findPersonIds } from '../../../store/people.js';
import { flag, id } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context } from '../../../surfaces/operations/operation.js';
import { keySchema, toKey } from './key-shape.js';

async function requirePerson(person: string, { services: { db, mirror }, wait }: Context): Promise<void> {
  if (findPersonIds(db, person).length > 0) return;
  const { problem } = await mirror.roster.ensure(mirror.ttlMs, wait);
  if (findPersonIds(db, person).length > 0) return;
  const given = JSON.stringify(truncate(person, 80));
  throw (
    problem ??
    new AppError('USER_NOT_FOUND', `Nobody in the workspace has the id or email ${given}, so no key was created.`)
  );
}

export const createKey = defineOperation({
  name: 'create_key',
  title: 'Create an access key',
  description: 'Creates a key and shows it, this once. From the first key on, every caller needs one.',
  input: z.strictObject({
    name: z.string().trim().min(1, 'must not be empty').max(100).describe('Who or what it is for'),
    level: z.enum(LEVELS).default('read').describe('What it may do. Default read'),
    user_id: id.optional().describe("Limit it to one person's time, by id or email"),
    money: flag.optional().describe('Let it see amounts and rates. An admin key always does'),
  }),
  output: keySchema.extend({ key: z.string() }),
  access: 'admin',
  changes: { where: 'store', destructive: false, idempotent: false },
  route: { method: 'POST', path: '/api/v1/keys' },

  async run({ name, level, user_id: given, money }, context) {
    const { access } = context.services;
    const person = given?.trim();
    if (person !== undefined && level === 'admin') {
      throw new AppError('INVALID_PARAMS', 'An admin key cannot be limited to one person. Use level read or write.');
    }
    if (person !== undefined) await requirePerson(person, context);

    const warnings = access.isOn() ? [] : ['This is the first key: from now on the server asks everyone for one.'];
    const created = access.createKey({ name, level, person, money });
    return { data: { ...toKey(created), key: created.key }, metadata: { warnings } };
  },
});
