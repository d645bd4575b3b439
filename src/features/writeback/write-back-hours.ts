import { z } from 'zod';
import { changeSchema, overwriteWarnings } from './target.js';
import { AppError } from '../../core/errors.js';
import { flag } from '../../surfaces/operations/inputs.js';
import { defineOperation } from '../../surfaces/operations/operation.js';

export const writeBackHours = defineOperation({
  name: 'write_back_hours',
  title: 'Write hours to Fibery and Todoist',
  description: "Shows which entities' all-time hours have changed and, with apply, writes them.",
  input: z.strictObject({
    apply: flag.default(false).describe('Carry the plan out'),
    create_field: flag.default(false).describe('Add FIBERY_HOURS_FIELD to the databases that lack it'),
    restore: flag.default(false).describe('Instead, put back what write-back replaced in Fibery'),
  }),
  output: z.object({ applied: z.boolean(), changes: z.array(changeSchema), unchanged: z.number() }),
  access: 'write',
  accessFor: (input) => (input.create_field ? 'admin' : 'write'),
  changes: { where: 'outside', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/writeback' },

  async run({ apply, create_field: createField, restore }, { services, wait }) {
    if (restore) {
      if (createField) throw new AppError('INVALID_PARAMS', 'Give restore or create_field, not both.');
      const { warnings, ...result } = await (await import('./fibery/restore.js')).restore(services, apply);
      return { data: { applied: apply, ...result }, metadata: { warnings } };
    }
    const { writeBack } = await import('./writeback.js');
    const { freshness, ...result } = await writeBack(services, { apply, createField }, wait);
    const warnings = [...freshness.warnings, ...overwriteWarnings(result.changes)];
    return { data: { applied: apply, ...result }, metadata: { ...freshness, warnings } };
  },
});
