import { z } from 'zod';
import { attentionSchema } from '../../engine/reports/attention.js';
import { totalsSchema } from '../../engine/reports/measures.js';
import { durationShape, rangeShape, userSchema } from '../../engine/reports/shapes.js';
import { CHANNELS, DELIVERY_STATES } from './sql/deliveries.js';

const text = z.string().nullable();

/** `key` is null for what is no entity, such as an unmatched description. */
const itemSchema = z.object({ key: text, name: z.string(), url: text, ...durationShape });
export type DigestItem = z.output<typeof itemSchema>;

const figuresSchema = totalsSchema.extend({
  matched_seconds: z.number(),
  overhead_seconds: z.number(),
  unreviewed_seconds: z.number(),
  people: z.number(),
});
export type Figures = z.output<typeof figuresSchema>;

export const digestSchema = z.object({
  ...rangeShape,
  /** `2026-W41` or `2026-10`, if the days are exactly that. */
  period: text,
  /** Set when the digest holds one person's time only. */
  user: userSchema.nullable(),
  totals: figuresSchema,
  previous: figuresSchema.extend(rangeShape).nullable(),
  /** In a period that is still running, what `previous` is compared with. */
  finished_days: figuresSchema.extend(rangeShape).optional(),
  people: z.array(z.object({ user: userSchema, ...durationShape, top_work: z.array(itemSchema) })),
  entities: z.array(itemSchema.extend({ includes: z.array(itemSchema) })),
  total_entities: z.number(),
  /** Null without Fibery and Todoist. The hours of an item run from `hours_since` to the end of the period. */
  changes: z
    .object({
      items: z.array(itemSchema.extend({ finished: z.boolean(), from: text, to: text })),
      finished: z.number(),
      moved: z.number(),
      hours_since: z.string(),
      problems: z.array(z.string()),
    })
    .nullable(),
  attention: z.array(
    z.object({ kind: z.keyof(attentionSchema.omit({ counts: true })), count: z.number(), items: z.array(itemSchema) }),
  ),
  /** What other features add, such as budgets at risk. Left out when there is none. */
  sections: z
    .array(
      z.object({
        heading: z.string(),
        items: z.array(z.object({ name: z.string(), detail: z.string(), path: text })),
        remarks: z.array(z.string()),
        complete: z.boolean().optional(),
        stale: z.boolean().optional(),
      }),
    )
    .optional(),
  /** Null where it cannot be known or is nobody's business: with a token that sees part of the team, and for one person. */
  tracked_nothing: z.array(userSchema).nullable(),
  notes: z.array(z.string()),
});
export type Digest = z.output<typeof digestSchema>;

const destinationShape = { channel: z.enum(CHANNELS), recipient: z.string() };

export const deliverySchema = z.object({
  topic: z.string(),
  ...rangeShape,
  ...destinationShape,
  state: z.enum(DELIVERY_STATES),
  attempts: z.number(),
  at: z.string(),
  error: text,
});
export type ListedDelivery = z.output<typeof deliverySchema>;

const resultSchema = z.object({
  ...destinationShape,
  outcome: z.enum(['sent', 'already_sent', 'would_send', 'failed', 'unknown']),
  error: text,
});
export type SendResult = z.output<typeof resultSchema>;

export const sendingSchema = z.object({ ...rangeShape, dry_run: z.boolean(), deliveries: z.array(resultSchema) });

/** It names no recipient, since any key may read it. */
export const digestStatusSchema = z.object({
  schedule: z.string(),
  period: z.string(),
  channels: z.array(z.enum(CHANNELS)),
  next_run_at: text,
  waiting: z.object({ ...rangeShape, reason: z.string(), retry_at: z.string() }).nullable(),
  latest: z.object({ ...rangeShape, counts: z.record(z.enum(DELIVERY_STATES), z.number()) }).nullable(),
});
export type DigestStatus = z.output<typeof digestStatusSchema>;
