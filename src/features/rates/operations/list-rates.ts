import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { compareText } from '../../../core/text.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { describeScope, kindSchema, namedRates, rateSchema, type NamedRate } from '../rate-shape.js';

const specificity = ({ user, toggl_project: project, client }: NamedRate): number =>
  (user ? 4 : 0) + (project ? 2 : 0) + (client === null ? 0 : 1);

const compareRates = (a: NamedRate, b: NamedRate): number =>
  compareText(a.kind, b.kind) ||
  specificity(a) - specificity(b) ||
  compareText(describeScope(a), describeScope(b)) ||
  compareText(a.start_date ?? '', b.start_date ?? '');

export const listRates = defineOperation({
  name: 'list_rates',
  title: 'List rates',
  description: 'The hourly billing and cost rates, the least specific first. Needs the right to see money.',
  input: z.strictObject({ kind: kindSchema.optional().describe('Only rates of this kind') }),
  output: z.array(rateSchema),
  access: 'read',
  route: { method: 'GET', path: '/api/v1/rates' },

  async run({ kind }, { services: { db, mirror }, caller, wait }) {
    requireMoney(caller);
    // The demo's rates are stored before its people are.
    if (mirror.source.kind === 'demo') await mirror.roster.ensure(Infinity, wait);
    return {
      data: namedRates(db)
        .filter((rate) => kind === undefined || rate.kind === kind)
        .sort(compareRates),
    };
  },
});
