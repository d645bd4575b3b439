import { z } from 'zod';
import { toDuration } from '../../core/durations.js';
import { durationShape, rangeShape } from '../../engine/reports/shapes.js';
import { PERS, type Budget } from './budget.js';

const text = z.string().nullable();
const moneySchema = z.object({ cents: z.int(), currency: z.string() });

const quantitySchema = z.union([z.object(durationShape), moneySchema]);
/** Hours or money. */
export type Quantity = z.output<typeof quantitySchema>;

export const toQuantity = (value: number, currency: string | null): Quantity =>
  currency === null ? toDuration(value) : { cents: value, currency };

/** Seconds or cents. */
export const valueOf = (quantity: Quantity): number =>
  'cents' in quantity ? quantity.cents : quantity.duration_seconds;

export const currencyOf = (quantity: Quantity): string | null => ('cents' in quantity ? quantity.currency : null);

export const budgetSchema = z.object({
  id: z.string().describe("For an estimate, its entity's key"),
  name: z.string(),
  is_estimate: z.boolean(),
  entity: z.object({ key: z.string(), title: text, done: z.boolean().nullable() }).nullable(),
  toggl_project: z.object({ id: z.string(), name: z.string() }).nullable(),
  client: text,
  per: z.enum(PERS),
  counts_from: text.describe('Null when all time counts'),
  budget: quantitySchema,
});
export type NamedBudget = z.output<typeof budgetSchema>;

export function toNamedBudget(budget: Budget, label?: string): NamedBudget {
  const { id, entity, project, client, per, size, currency, startDay, setAt } = budget;
  return {
    id,
    name: [entity?.title, label, entity?.key, project?.name, client].find(Boolean) ?? '',
    is_estimate: setAt === null,
    entity: entity && { key: entity.key, title: entity.title, done: entity.done === null ? null : entity.done === 1 },
    toggl_project: project && { id: String(project.id), name: project.name },
    client,
    per,
    counts_from: startDay,
    budget: toQuantity(size, currency),
  };
}

/** The most pressing first. */
export const STATUSES = ['over', 'at_risk', 'unknown', 'on_track'] as const;

export const standingSchema = budgetSchema.extend({
  ...rangeShape,
  used: quantitySchema,
  left: quantitySchema.describe('Negative when it is overrun'),
  percent: z.int().describe('Rounded down, so that 100 means reached'),
  weekly_pace: quantitySchema.describe('Over the last four weeks, or since the work began'),
  status: z.enum(STATUSES).describe('unknown when an incomplete figure shows no risk'),
  runs_out_on: text.describe('At that pace. Null if it will not, or if the figure is incomplete'),
  reached_on: text,
  last_used_on: text,
  uncounted: z
    .object({ unrated_seconds: z.number(), other_currencies: z.array(moneySchema) })
    .optional()
    .describe('For money: billable time that cannot be set against it'),
  complete: z.boolean(),
  stale: z.boolean(),
  warnings: z.array(z.string()).describe("Its own. The answer's metadata has those about the data"),
  burn_up: z
    .array(z.object({ day: z.string(), used: z.number() }))
    .optional()
    .describe('The running total in seconds or cents, for each day that has time'),
});
/** A budget, and how far it has been used. */
export type Standing = z.output<typeof standingSchema>;
