import { z } from 'zod';
import { requireMoney } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import { advice, quoted } from '../../../core/names.js';
import { foldText } from '../../../core/text.js';
import { amountsInput, count, flag, id, MAX_PAGE_SIZE, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context } from '../../../surfaces/operations/operation.js';
import type { Budget } from '../budget.js';
import { findEntityNamed } from '../find-entity.js';
import { chosenBudgets, measure, type Choice } from '../measure.js';
import { KINDS } from '../settings.js';
import { standingSchema } from '../shapes.js';
import { endDayOf, endInput, metadataFor } from './answer.js';

const DEFAULT_LIMIT = 200;
export const MONEY_LEFT_OUT = 'Budgets in money are left out. Ask for amounts to see them.';

const input = z.strictObject({
  entity: text.optional().describe('Title, key or URL'),
  toggl_project: id.optional().describe('Name or id'),
  client: text.optional().describe('Name'),
  at_risk: flag.optional().describe('Only at risk or over'),
  ...amountsInput,
  no_estimates: flag.optional().describe('Only budgets that were set'),
  ...endInput,
  burn_up: flag.optional().describe("Adds each budget's running total by day"),
  limit: count(MAX_PAGE_SIZE).optional().describe(`The most budgets to give. Default ${DEFAULT_LIMIT}`),
});

const namesOf = ({ project, client }: Budget, ofClient: boolean): string[] =>
  ofClient ? (client === null ? [] : [client]) : project ? [project.name, String(project.id)] : [];

async function choose(given: z.output<typeof input>, context: Context): Promise<{ choice: Choice; notes: string[] }> {
  const { entity, toggl_project: project, client } = given;
  if ([entity, project, client].filter((one) => one !== undefined).length > 1)
    throw new AppError('INVALID_PARAMS', 'Give at most one of entity, toggl_project and client.');
  const name = project ?? client;
  const leftOut = { hours: false, money: !given.amounts, estimates: given.no_estimates ?? name !== undefined };
  const shared = { kinds: KINDS.filter((kind) => !leftOut[kind]), endDay: endDayOf(given.end_date) };
  if (entity !== undefined) {
    const { row, warnings } = await findEntityNamed(entity, context);
    return { choice: { ...shared, entityId: row?.id ?? 0 }, notes: warnings };
  }
  if (name === undefined) return { choice: shared, notes: [] };

  const ofClient = client !== undefined;
  const only = (budget: Budget): boolean => namesOf(budget, ofClient).some((one) => foldText(one) === foldText(name));
  const all = chosenBudgets(context, shared);
  const known = [...new Set(all.flatMap((budget) => namesOf(budget, ofClient).slice(0, 1)))];
  const notes = all.some(only) ? [] : [`There is no such budget for ${quoted(name)}. ${advice(name, known)}`];
  return { choice: { ...shared, only }, notes };
}

export const getBudgets = defineOperation({
  name: 'get_budgets',
  title: 'Budgets',
  description: 'Budgets and open estimates: used, left and the run-out date.',
  input,
  output: z.object({
    budgets: z.array(standingSchema).describe('Those that were set, then estimates. The most pressing first'),
    total_budgets: z.number(),
  }),
  access: 'read',
  route: { method: 'GET', path: '/api/v1/budgets' },
  tool: true,
  unlisted: ['toggl_project', 'client', 'no_estimates', 'end_date', 'burn_up', 'limit'],
  overflow: { advice: 'The most pressing come first. Narrow it by at_risk, entity, toggl_project or client.' },
  async run(given, context) {
    if (given.amounts) requireMoney(context.caller);
    const { choice, notes } = await choose(given, context);
    const { measured, freshness } = await measure(context, choice);
    if (
      !given.amounts &&
      context.caller.seesMoney &&
      chosenBudgets(context, { ...choice, kinds: ['money'] }).length > 0
    )
      notes.push(MONEY_LEFT_OUT);

    const all = measured.map(({ standing }) => standing);
    const wanted = all.filter(({ status }) => !given.at_risk || status === 'over' || status === 'at_risk');
    const budgets = wanted
      .slice(0, given.limit ?? DEFAULT_LIMIT)
      .map(({ burn_up, ...rest }) => (given.burn_up ? { ...rest, burn_up } : rest));
    return { data: { budgets, total_budgets: wanted.length }, metadata: metadataFor(all, freshness, notes) };
  },
});
