import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { parseDay } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { saveTogglProject } from '../../../store/entries.js';
import { id, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context } from '../../../surfaces/operations/operation.js';
import { warningsIfNotKept } from '../../../surfaces/operations/reporting.js';
import { loadRateInputs } from '../../rates/index.js';
import { PERS, type Terms } from '../budget.js';
import { findEntityNamed } from '../find-entity.js';
import { budgetSchema, toNamedBudget } from '../shapes.js';
import { saveBudget, storedBudgets, type Scope } from '../sql.js';
import { termsText } from '../wording.js';

// `1.500` and `1,500` mean different things in different countries, so neither is guessed at.
const size = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z
    .string()
    .regex(
      /^(?=.*[1-9])\d{1,9}(\.\d{1,2})?$/,
      'must be a number above zero such as 120 or 37.5, with at most two decimals and no thousands marks',
    ),
);

const input = z.strictObject({
  entity: text.optional().describe('For an entity and all below it, by title, key, reference or URL'),
  toggl_project: id.optional().describe('For a Toggl project, by name or id'),
  client: text.optional().describe('For a Toggl client, by name'),
  hours: size.optional().describe('A budget in hours'),
  amount: size.optional().describe('Or one in money, set against what is billable'),
  currency: text.optional().describe("The amount's, such as EUR"),
  per: z.enum(PERS, 'must be total or month').default('total').describe('total (default), or each calendar month'),
  start_date: z.string().optional().describe('For a total: the first day that counts. Default: all time'),
});
type Input = z.output<typeof input>;

const invalid = (message: string): AppError => new AppError('INVALID_PARAMS', message);

async function termsOf({ hours, amount, currency, per, start_date: start }: Input, context: Context): Promise<Terms> {
  if (per === 'month' && start !== undefined) throw invalid('start_date goes with a total. A month starts afresh.');
  const span = { per, startDay: start === undefined ? null : parseDay(start, 'start_date') };
  if (hours !== undefined && (amount ?? currency) === undefined)
    return { ...span, size: Math.round(Number(hours) * 3600), currency: null };
  if (hours !== undefined || amount === undefined || currency === undefined)
    throw invalid('Give either hours, or amount and currency.');
  requireMoney(context.caller);
  const price = (await loadRateInputs()).readPrice(context.services.db, amount, currency);
  return { ...span, size: price.hourlyCents, currency: price.currency };
}

/** `save` is for the transaction that stores the budget. */
async function findScope(given: Input, context: Context): Promise<{ save(): Scope; warnings: string[] }> {
  const { entity, toggl_project, client } = given;
  if ([entity, toggl_project, client].filter((one) => one !== undefined).length !== 1)
    throw invalid('Give exactly one of entity, toggl_project and client.');
  if (entity === undefined) {
    const { findProjectOf } = await loadRateInputs();
    const ofClient = client !== undefined;
    const project = await findProjectOf(ofClient ? 'client' : 'project', client ?? toggl_project ?? '', context);
    const save = (): Scope => {
      // One that has no time yet is not stored, and its client would seem to have gone.
      saveTogglProject(context.services.db, project);
      return { entityId: null, projectId: ofClient ? null : project.id, client: ofClient ? project.client : null };
    };
    return { save, warnings: [] };
  }
  const found = await findEntityNamed(entity, context);
  if (found.row?.ambiguous)
    throw invalid(
      `${found.row.key} is ambiguous. Give one of ${(JSON.parse(found.row.ambiguous) as string[]).join(', ')}.`,
    );
  if (found.row?.found === 0) throw new AppError('NOT_FOUND', `${found.row.key} was not found. Check the key.`);
  const unknown = found.row ? [] : ['No entry fetched so far refers to that entity. Check the key.'];
  return {
    save: () => ({ entityId: found.save(), projectId: null, client: null }),
    warnings: [...found.warnings, ...unknown],
  };
}

export const setBudget = defineOperation({
  name: 'set_budget',
  title: 'Set a budget',
  description:
    'Sets a budget in hours or money, in total or per month. It changes one that is for the same work, span and ' +
    'unit. Money needs the right to see it. Nothing is changed in Toggl, Fibery or Todoist.',
  input,
  output: budgetSchema,
  access: 'write',
  changes: { where: 'store', destructive: true, idempotent: true },
  route: { method: 'POST', path: '/api/v1/budgets' },
  async run(given, context) {
    const { services } = context;
    const { db, clock } = services;
    const terms = await termsOf(given, context);
    const scope = await findScope(given, context);
    return db.write(() => {
      const before = storedBudgets(db);
      const savedId = saveBudget(db, { ...scope.save(), ...terms }, clock.now());
      const [old, saved] = [before, storedBudgets(db)].map((all) => all.find((one) => one.id === savedId));
      if (!saved) throw new Error('A budget vanished within its transaction.');
      const replaced = old ? [`Budget ${savedId} was ${termsText(toNamedBudget(old))} until now.`] : [];
      const warnings = [...scope.warnings, ...replaced, ...warningsIfNotKept(services)];
      return { data: toNamedBudget(saved), metadata: { warnings } };
    });
  },
});
