import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { parseDay } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { compareText, foldText } from '../../../core/text.js';
import { saveTogglProject } from '../../../store/entries.js';
import { saveRate } from '../../../store/rates.js';
import { flag, id, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { warningsIfNotKept } from '../../../surfaces/operations/reporting.js';
import { priceInput, readPrice } from '../price.js';
import { describeRate, kindSchema, namedRates, rateSchema, type NamedRate } from '../rate-shape.js';
import { resolveScope } from '../scope.js';

/** Someone who raises a rate may forget the flag, and on the Free plan nothing would then be billed. */
function warningsIfNarrower(saved: NamedRate, all: NamedRate[]): string[] {
  const scopeOf = ({ kind, client, toggl_project: project, user }: NamedRate): string =>
    JSON.stringify([kind, client && foldText(client), project?.id, user?.id]);
  const previous = all
    .filter((rate) => scopeOf(rate) === scopeOf(saved) && (rate.start_date ?? '') <= (saved.start_date ?? ''))
    .sort((a, b) => compareText(a.start_date ?? '', b.start_date ?? ''))
    .at(-1);
  return previous?.include_non_billable && !saved.include_non_billable
    ? [
        `Rate ${previous.id} billed time that is not marked billable, and this one does not. To go on billing it, set this one again with --include-non-billable.`,
      ]
    : [];
}

export const setRate = defineOperation({
  name: 'set_rate',
  title: 'Set a rate',
  description:
    'Sets an hourly rate for the workspace, a client, a project, a person, or a person on a project. It replaces one ' +
    'of the same kind, for the same, with the same start. Needs the right to see money. Nothing is changed in Toggl.',
  input: z.strictObject({
    ...priceInput,
    kind: kindSchema.default('billing').describe('billing (default), for time that Toggl gives no amount, or cost'),
    client: text.optional().describe('For one Toggl client, by name'),
    toggl_project: id.optional().describe('For one Toggl project, by name or id'),
    user_id: id.optional().describe('For one person, by name, email or id'),
    start_date: z.string().optional().describe('Its first day, YYYY-MM-DD. Without it, past time gets the rate too'),
    include_non_billable: flag
      .default(false)
      .describe("Bill time that is not marked billable too, as on Toggl's Free plan"),
  }),
  output: rateSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'POST', path: '/api/v1/rates' },

  async run(input, context) {
    const { services, caller } = context;
    const { db, clock } = services;
    requireMoney(caller);
    if (input.include_non_billable && input.kind === 'cost')
      throw new AppError('INVALID_PARAMS', 'include_non_billable is for billing rates. All time has a cost.');
    const price = readPrice(db, input.amount, input.currency);
    const startDay = input.start_date === undefined ? null : parseDay(input.start_date, 'start_date');
    const { project, ...scope } = await resolveScope(input, context);

    return db.write(() => {
      if (project) saveTogglProject(db, project);
      const before = namedRates(db);
      const rate = { kind: input.kind, ...scope, projectId: project?.id ?? null, startDay, ...price };
      const savedId = String(
        saveRate(db, { ...rate, includesNonBillable: Number(input.include_non_billable), createdAt: clock.now() }),
      );
      const after = new Map(namedRates(db).map((named) => [named.id, named]));
      const saved = after.get(savedId);
      if (!saved) throw new Error('A rate vanished within its transaction.');
      const replaced = before
        .filter((old) => !after.has(old.id))
        .map((old) => `This replaces rate ${old.id}, which was ${describeRate(old)}.`);
      const warnings = [...replaced, ...warningsIfNarrower(saved, before), ...warningsIfNotKept(services)];
      return { data: saved, metadata: { warnings } };
    });
  },
});
