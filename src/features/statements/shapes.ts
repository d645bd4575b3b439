import { z } from 'zod';
import { durationShape, rangeShape } from '../../engine/reports/shapes.js';
import { amountsInput, count, filterInput, flag, id, rangeInput, text } from '../../surfaces/operations/inputs.js';
import { billedMoneyShape, billedTotalsSchema } from '../closings/index.js';

export const LEVELS = ['entity', 'parent', 'root'] as const;
export const DEFAULT_ROUND_MINUTES = 15;
export const MAX_ROUND_MINUTES = 480;

const oneOf = <const Names extends readonly string[]>(names: Names): z.ZodEnum<{ [Name in Names[number]]: Name }> =>
  z.enum(names, `must be one of ${names.join(', ')}`);

const roundingSchema = z.object({
  direction: oneOf(['up', 'nearest']),
  minutes: z.number(),
  per: oneOf(['entry', 'day']),
});
export type Rounding = z.output<typeof roundingSchema>;

export const statementInput = z.strictObject({
  ...rangeInput,
  period: rangeInput.period.describe('Instead of dates, such as 2026-10. Default last-month'),
  ...filterInput,
  client: text.optional().describe('Toggl client name. Required unless the closing has only one'),
  closing: id.optional().describe("A closing's id, instead of a period: its record is used, not live data"),
  level: oneOf(LEVELS).default('entity').describe('What work is rolled up to. Default entity'),
  entries: flag.optional().describe('Lists every entry too'),
  ...amountsInput,
  round: roundingSchema.shape.direction.optional().describe('Rounds the hours. Amounts stay those of the exact time'),
  round_minutes: count(MAX_ROUND_MINUTES).optional().describe(`With round. Default ${DEFAULT_ROUND_MINUTES}`),
  round_per: roundingSchema.shape.per.optional().describe('With round: each entry (default), or each day and entity'),
});
export type StatementInput = z.output<typeof statementInput>;

/** With rounding. The duration beside it is always the exact one. */
const roundedShape = { rounded_seconds: z.number().optional(), rounded_hours: z.number().optional() };

const figuresSchema = billedTotalsSchema.extend(roundedShape);
export type Figures = z.output<typeof figuresSchema>;

/** All that the client is shown. Shared links store it as JSON, so fields may only be added. */
export const statementSchema = z.object({
  client: z.string(),
  ...rangeShape,
  as_of: z.string().describe('When the entries were read, or recorded by the closing'),
  as_of_day: z.string().describe("The day of as_of in the team's time zone"),
  closing: z.string().nullable(),
  level: oneOf(LEVELS),
  rounding: roundingSchema.nullable(),
  lines: z.array(figuresSchema.extend({ title: z.string(), keys: z.array(z.string()) })),
  totals: figuresSchema,
  entries: z
    .array(
      z.object({
        day: z.string(),
        person: z.string(),
        work: z.string(),
        description: z.string(),
        billable: z.boolean(),
        ...durationShape,
        ...roundedShape,
        ...billedMoneyShape,
      }),
    )
    .optional(),
  notes: z.array(z.string()).describe('Sentences for the reader, such as the rule of rounding'),
  doubt: z.string().nullable().describe('Set when the data was incomplete or stale'),
});
export type Statement = z.output<typeof statementSchema>;

export const linkSchema = z.object({
  id: z.string(),
  client: z.string(),
  ...rangeShape,
  has_amounts: z.boolean(),
  created_at: z.string(),
  expires_at: z.string(),
  expired: z.boolean(),
});
export type LinkShape = z.output<typeof linkSchema>;
