import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { parseEntityInput } from '../../../core/references.js';
import { foldText } from '../../../core/text.js';
import { saveEntity } from '../../../store/entities.js';
import { listRules, saveRule } from '../../../store/link-rules.js';
import { flag, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { linkSchema, toLink } from './link-shape.js';

export const addLink = defineOperation({
  name: 'add_link',
  title: 'Link a description to an entity',
  description:
    'Counts past and future entries with this description towards an entity. An exact rule beats a reference; a glob does not. ' +
    'Replaces a rule with the same pattern. Nothing is changed in Toggl.',
  input: z.strictObject({
    pattern: text.trim().min(1).describe('A description, or a glob where * is any text and ? one character'),
    entity: text.describe('A key, reference or URL'),
    exact: flag.default(false).describe('Take * and ? literally'),
  }),
  output: linkSchema,
  access: 'write',
  changes: { where: 'store', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/links' },
  tool: true,

  async run({ pattern, entity, exact }, { services: { db, linker, catalog, clock }, wait }) {
    const identity = parseEntityInput(entity, linker.referenceOptions);
    const kind = exact || (!pattern.includes('*') && !pattern.includes('?')) ? 'exact' : 'glob';

    const { row, warnings } = await catalog.lookUp(identity, wait);
    if (row?.ambiguous) {
      const options = (JSON.parse(row.ambiguous) as string[]).join(', ');
      throw new AppError('INVALID_PARAMS', `${row.key} is ambiguous. Give one of ${options}.`);
    }
    if (row?.found === 0) warnings.push(`${row.key} was not found. The rule is saved all the same.`);

    const rule = db.write(() => {
      const replaced = listRules(db).find((old) => old.kind === kind && foldText(old.pattern) === foldText(pattern));
      if (replaced) warnings.push(`This replaces rule ${replaced.id}, which linked to ${replaced.entityKey}.`);
      const id = saveRule(db, { pattern, kind, entityId: row?.id ?? saveEntity(db, identity), createdAt: clock.now() });
      linker.applyRules();
      return listRules(db).find((saved) => saved.id === id);
    });
    if (!rule) throw new Error('A rule vanished within its transaction.');
    return { data: toLink(rule), metadata: { warnings } };
  },
});
