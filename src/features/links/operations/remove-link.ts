import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { deleteRule, listRules } from '../../../store/link-rules.js';
import { id } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { linkSchema, toLink } from './link-shape.js';

export const removeLink = defineOperation({
  name: 'remove_link',
  title: 'Remove a link rule',
  description: 'Removes a rule. Its entries go back to their reference or title, or to unmatched.',
  input: z.strictObject({ id: id.describe("The rule's id") }),
  output: linkSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'DELETE', path: '/api/v1/links/{id}' },
  tool: true,

  run: (input, { services: { db, linker } }) =>
    db.write(() => {
      const rule = listRules(db).find((saved) => String(saved.id) === input.id);
      if (!rule) throw new AppError('NOT_FOUND', 'No link rule has that id. List the rules to see their ids.');

      deleteRule(db, rule.id);
      linker.applyRules(rule);
      return { data: toLink(rule) };
    }),
});
