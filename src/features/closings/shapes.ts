import { z } from 'zod';
import { isoSeconds } from '../../core/clock.js';
import { asRangeInput } from '../../core/periods.js';
import { entrySchema } from '../../engine/reports/entry-list.js';
import { rangeShape } from '../../engine/reports/shapes.js';
import { filterInput } from '../../surfaces/operations/inputs.js';
import { amountsSchema, billedMoneyShape, billedTotalsSchema, moneyOf, type BilledEntry } from './billed.js';
import type { Closing } from './sql/closings.js';

const filtersSchema = z.object(filterInput);
export type Filters = z.output<typeof filtersSchema>;

export const closingSchema = z.object({
  id: z.string(),
  ...rangeShape,
  note: z.string().nullable(),
  filters: filtersSchema,
  closed_at: z.string(),
  totals: billedTotalsSchema,
});
export type ClosingShape = z.output<typeof closingSchema>;

const closedEntrySchema = entrySchema.extend(billedMoneyShape);
export type ClosedEntry = z.output<typeof closedEntrySchema>;

export const FIELDS = [
  'day',
  'start',
  'duration_seconds',
  'user',
  'description',
  'billable',
  'toggl_project',
  'toggl_task',
  'tags',
  'amounts',
] as const;
export type Field = (typeof FIELDS)[number];

const changeSchema = z.object({
  kind: z.enum(['added', 'removed', 'changed']),
  id: z.string(),
  fields: z.array(z.enum(FIELDS)).describe('What differs in a changed entry'),
  difference_seconds: z.number(),
  before: closedEntrySchema.nullable(),
  after: closedEntrySchema.nullable(),
});
export type Change = z.output<typeof changeSchema>;

export const differenceSchema = z.object({
  current_totals: billedTotalsSchema,
  difference_seconds: z.number().describe('Now, less what was recorded'),
  difference_amounts: amountsSchema.optional(),
  changes: z.array(changeSchema),
});
export type Difference = z.output<typeof differenceSchema>;

export const comparedClosingSchema = closingSchema.extend({
  ...differenceSchema.shape,
  entries: z.array(closedEntrySchema),
});
export type ComparedClosing = z.output<typeof comparedClosingSchema>;

export function toClosingShape(
  { id, range, note, filters, createdAt, totals }: Closing,
  withMoney = false,
): ClosingShape {
  const { amounts, unrated_seconds, ...time } = totals;
  return {
    id: String(id),
    ...asRangeInput(range),
    note,
    filters,
    closed_at: isoSeconds(createdAt),
    totals: withMoney ? totals : time,
  };
}

export function toClosedEntry(billed: BilledEntry, withMoney: boolean): ClosedEntry {
  return { ...billed.entry, ...(withMoney && moneyOf([billed])) };
}
