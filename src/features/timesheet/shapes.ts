import { z } from 'zod';
import { rangeShape, userSchema } from '../../engine/reports/shapes.js';

/** Why a day's time is missing, or why it is not. A week or a month has the first of these that any of its days has. */
export const STATUSES = [
  'not_fetched',
  'unknown',
  'missing',
  'open',
  'met',
  'before_first_entry',
  'after_last_entry',
  'day_off',
  'none_expected',
] as const;

export type Status = (typeof STATUSES)[number];

export const figuresSchema = z.object({
  duration_seconds: z.number(),
  expected_seconds: z.number(),
  missing_seconds: z.number(),
});

export type Figures = z.output<typeof figuresSchema>;

const daySchema = z.object({
  /** The first day, when the days are grouped into weeks or months. */
  day: z.string(),
  ...figuresSchema.shape,
  status: z.enum(STATUSES),
  /** Its name, such as that of a holiday. */
  day_off: z.string().nullable(),
});

export type TimesheetDay = z.output<typeof daySchema>;

const rowSchema = z.object({ user: userSchema, ...figuresSchema.shape, days: z.array(daySchema) });

export type TimesheetRow = z.output<typeof rowSchema>;

export const timesheetSchema = z.object({
  people: z.array(rowSchema),
  /** Of everyone, on whichever page. */
  totals: figuresSchema.extend({ days: z.array(z.object({ day: z.string(), ...figuresSchema.shape })) }),
  total_rows: z.number(),
  next_cursor: z.string().nullable(),
});

export type Timesheet = z.output<typeof timesheetSchema>;

export const scheduleSchema = z.object({
  id: z.string(),
  user: userSchema,
  start_date: z.string(),
  /** Monday first. */
  hours: z.array(z.number()),
  weekly_hours: z.number(),
});

export const MAX_NAME_LENGTH = 200;

export const dayOffSchema = z.object({
  id: z.string(),
  /** Null for everyone. */
  user: userSchema.nullable(),
  ...rangeShape,
  name: z.string(),
  calendar: z.string().nullable(),
});
