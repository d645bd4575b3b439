import { z } from 'zod';

const subscriptionSchema = z.object({
  id: z.string(),
  url: z.string(),
  enabled: z.boolean(),
  validated: z.boolean(),
  has_pending_events: z.boolean(),
  /** Empty when it works. `webhook install` mends them. */
  problems: z.array(z.string()),
});
export type ShownSubscription = z.output<typeof subscriptionSchema>;

export const webhookStatusSchema = z.object({
  subscription: subscriptionSchema.nullable(),
  last_event_at: z.string().nullable(),
});
export type WebhookStatus = z.output<typeof webhookStatusSchema>;

export const installedSchema = z.object({
  action: z.enum(['created', 'updated', 'unchanged']),
  url: z.string(),
  /** As it stood before, in a dry run. */
  subscription: subscriptionSchema.nullable(),
  dry_run: z.boolean(),
});
export type Installed = z.output<typeof installedSchema>;

export const removedSchema = z.object({ removed: subscriptionSchema.nullable(), dry_run: z.boolean() });
export type Removed = z.output<typeof removedSchema>;
